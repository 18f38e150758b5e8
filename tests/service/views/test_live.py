"""The live page in a browser, against a server whose answers the test chooses."""

import io
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest
import segno
from playwright.sync_api import expect
from pypdf import PdfReader

from stowline_schemas.events import ContainerLoaded, ContainerLoading
from stowline_service.views import page_policy
from stowline_service.views.live import Edition, live_page, live_view
from tests.service.views.plans import MARKUP, box, cartons, container, cuboid, revision
from tests.service.views.test_browser import NO_WEBGL

expect.set_options(timeout=30_000)

READ_URL = "https://stowline.example/links/read-only"
QUICK_POLLS = "const wait = setTimeout; setTimeout = (act, ms) => wait(act, ms && 100);"
EVENTS = {event.event_type: event for event in (ContainerLoading, ContainerLoaded)}


def crate(name, x, y=0, weight=100):
    return box(name, (x, y, 0), order_id="SO-1", weight=weight)


PUMP, MOTOR, VALVE = crate("pump", 0), crate("motor", 1200), crate("valve", 2400)
FIRST = revision(1, container([PUMP, MOTOR, VALVE]))


class Service(BaseHTTPRequestHandler):
    """While it `is_down`, it hangs up on polls and events.

    Blocking them in the browser would let through what a page sends as it unloads.
    """

    def do_GET(self):
        state, address = self.server, urlsplit(self.path)
        if state.is_down and address.path == "/poll":
            return None
        edition = Edition(state.update, read_url=READ_URL)
        if address.path != "/poll":
            post_url = "events" if address.path == "/dock-key" else None
            page = live_page(edition, poll_url="poll", post_url=post_url)
            return self.answer(200, page, "text/html; charset=utf-8")
        news = {"steps_done": state.steps_done, "container_number": state.number}
        if parse_qs(address.query)["revision"] != [str(state.update.revision)]:
            news["view"] = live_view(edition)
        self.answer(200, json.dumps(news))

    def do_POST(self):
        event = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if self.server.is_down:
            return None
        self.server.ids.append(event["id"])
        if self.server.refusals:
            return self.answer(*self.server.refusals.pop(0))
        data = EVENTS[event["type"]].model_validate(event["data"])
        self.server.events.append(data)
        self.server.number = getattr(data, "container_number", None)
        self.answer(202, '{"outcome": "applied"}')

    def answer(self, status, body, kind="application/json"):
        self.send_response(status)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Security-Policy", page_policy())
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def service(page):
    with ThreadingHTTPServer(("127.0.0.1", 0), Service) as server:
        vars(server).update(
            steps_done=0, number=None, events=[], ids=[], refusals=[], is_down=False
        )

        def open(update, path="dock-key"):
            server.update = update
            page.goto(f"http://127.0.0.1:{server.server_port}/{path}")
            expect(page.locator("#line")).to_have_text("Live")

        server.open = open
        page.add_init_script(NO_WEBGL + QUICK_POLLS)
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        page.goto("about:blank")
        server.shutdown()


def sent(page, service):
    """The events received, once the page has no more to send."""
    page.wait_for_function("() => !JSON.parse(localStorage['stowline:plan-1']).queue.length")
    return service.events


def press(page, *names):
    for name in names:
        page.get_by_role("button", name=name).last.tap()


def scan(page, label):
    page.keyboard.type(f"{label}\n")


def test_a_reader_hears_of_a_revision_and_stays_with_his_package(page, service):
    service.open(FIRST, "read-key#1-3")
    expect(page.get_by_text("It does not fit")).to_have_count(0)
    moved = container([PUMP, crate("valve", 1200), crate(MARKUP, 2400)])
    service.update = revision(2, moved, steps_done=1, take_out=[MOTOR])
    expect(page.locator("#notices li")).to_contain_text("motor of order SO-1: 1.20")
    expect(page.locator("#notices p")).to_have_text(
        [
            "No longer in the plan: 1 × motor of order SO-1",
            f"Added: 1 × {MARKUP} of order SO-1",
            "1 package in a new place",
        ]
    )
    expect(page.locator("#card h2")).to_have_text("1 × valve")
    expect(page.locator("#flats .top .outgoing")).to_have_count(1)
    assert page.title() == "USDAL → CLVAP · revision 2"
    press(page, "Taken out")
    expect(page.locator("#notices section, .outgoing")).to_have_count(0)

    service.update = revision(3, status="withdrawn", take_out=[PUMP])
    expect(page.locator("#notices")).to_contain_text("withdrawn. Do not load it")
    expect(page.locator("#notices li")).to_contain_text("pump")
    assert service.ids == []


def test_a_driver_scans_taps_and_closes_the_doors(page, service):
    labels = [crate(f"{n:018}", 1200, 800 * n) for n in range(2)]
    airbag = cuboid((0, 800, 0), (1200, 200, 1000), kind="airbag", after_step=1)
    service.open(revision(1, container([PUMP, *labels, VALVE], securing=[airbag])))
    notices = page.locator("#notices")
    for label, warning in (
        ("valve", "Wrong packagevalve goes in at step 4. Next is step 1: pump."),
        ("stray", "stray is not in this container's plan"),
    ):
        scan(page, label)
        expect(notices).to_contain_text(warning)
    assert service.ids == []

    scan(page, "PUMP")
    scan(page, "pump")
    expect(notices).to_contain_text("Already loaded")
    scan(page, f"{1:018}")
    expect(notices).to_contain_text("Secure first")
    press(page, "✓ Fitted")
    scan(page, f"]C100{1:018}")
    expect(page.locator(".done")).to_have_text("1 of 2 loaded")
    assert sent(page, service)[-1].steps_done == 1
    scan(page, f"{0:018}")
    assert sent(page, service)[-1].steps_done == 3

    press(page, "✓ Loaded", "Close the doors")
    scan(page, "CSQU3054384")
    expect(page.locator("dialog")).to_contain_text("fails its check digit")
    page.fill("dialog input", "csqu 305438-3")
    press(page, "Close the doors")
    expect(notices).to_have_text("Doors closed: CSQU3054383")
    closed = service.events[-1]
    assert closed.container_order_id == "co-4711"
    assert [each.package_id for each in closed.scanned] == ["pump", f"{0:018}", f"{1:018}", "valve"]


def test_a_misfit_is_reported_with_the_part_of_its_step_that_is_in(page, service):
    row = [crate("pump", 0, y) for y in (0, 800, 1600)]
    service.open(revision(1, container([*row, VALVE])))
    press(page, "Start", "It does not fit")
    page.get_by_label("are in").fill("2")
    press(page, "Report it")
    expect(page.locator("#notices")).to_contain_text("Wait for the new plan")
    expect(page.locator("#next")).to_be_disabled()
    left_out = [{"order_id": "SO-1", "package_id": "pump"}]
    assert service.events == [
        ContainerLoading(
            container_order_id="co-4711", plan_revision=1, steps_done=2, left_out=left_out
        )
    ]
    service.update = revision(2, container([*row[:2], crate("valve", 0, 1600)]), steps_done=2)
    expect(page.locator("#notices")).to_contain_text("No longer in the plan: 1 × pump")
    scan(page, "valve")
    expect(page.locator("#notices")).to_contain_text("Not counted")
    press(page, "Understood", "✓ Loaded")
    last = sent(page, service)[-1]
    assert (last.plan_revision, last.steps_done) == (2, 3)


def test_work_done_without_a_connection_is_sent_afterwards_even_after_a_reload(page, service):
    service.open(FIRST)
    service.is_down = True
    press(page, "Start", "✓ Loaded", "✓ Loaded")
    expect(page.locator("#line")).to_have_text("No connection · 1 to send")
    page.reload()
    expect(page.locator("#progress")).to_have_text("Step 3 of 3")

    service.update = revision(2, container([PUMP, crate("valve", 1200)]))
    service.refusals = [(503, "{}"), (200, "<h1>Log in to this network</h1>", "text/html")]
    service.is_down = False
    expect(page.locator("#notices li")).to_contain_text("motor")  # Only the page knew it was in.
    assert [(each.plan_revision, each.steps_done) for each in service.events] == [(1, 2)]
    assert service.ids == [service.ids[0]] * 3
    press(page, "Taken out")
    expect(page.locator("#card h2")).to_have_text("1 × valve")
    last = sent(page, service)[-1]
    assert (last.plan_revision, last.steps_done) == (2, 1)


def test_a_second_tablet_takes_over_undoes_a_tick_and_closes_early(page, service):
    service.steps_done = 2
    service.open(FIRST)
    expect(page.locator("#progress")).to_have_text("Step 3 of 3")
    press(page, "Back", "Undo this step")
    assert sent(page, service)[-1].steps_done == 1
    service.update = revision(2, container([PUMP, MOTOR, VALVE]), steps_done=2)
    press(page, "Understood")
    expect(page.locator("#progress")).to_have_text("Step 2 of 3")
    sent(page, service)
    page.keyboard.press("Home")
    press(page, "Close the doors early")
    expect(page.locator("dialog")).to_contain_text("left behind: 1 × motor of order SO-1, 1 × v")

    service.refusals = [(400, '{"error": "it looks wrong; if it is right, send `confirmed`"}')]
    page.get_by_label("number").fill("CSQU3054383")
    page.get_by_label("I have checked").check()
    press(page, "Close the doors", "Check and close")
    page.get_by_label("I have checked").check()
    press(page, "Close the doors")
    expect(page.locator("#notices")).to_have_text("Doors closed: CSQU3054383")
    closed = service.events[-1]
    assert (closed.confirmed, [each.package_id for each in closed.scanned]) == (True, ["pump"])


def test_every_printed_page_names_its_plan_and_none_the_dock_link(page, service):
    order = 'co-"4711"\\'
    service.open(revision(7, cartons(), container_order_id=order))
    pages = PdfReader(io.BytesIO(page.pdf(display_header_footer=True))).pages
    assert len(pages) > 2
    for number, sheet in enumerate(pages, start=1):
        text = " ".join(sheet.extract_text().split())
        assert f"Container order {order} · revision 7" in text
        assert f"Page {number} of {len(pages)}" in text
    # Other browsers print the address in the margin.
    address = "(name) => { dispatchEvent(new Event(name)); return location.pathname; }"
    assert [page.evaluate(address, name) for name in ("beforeprint", "afterprint")] == [
        "/",
        "/dock-key",
    ]

    wanted = [list(map(bool, row)) for row in segno.make_qr(READ_URL, error="m").matrix_iter()]
    page.emulate_media(media="print")
    dark = """(path, rows) => rows.map(
      (row, y) => row.map((_, x) => path.isPointInFill({ x: x + 0.5, y: y + 0.5 })))"""
    assert page.locator(".qr path").evaluate(dark, wanted) == wanted
