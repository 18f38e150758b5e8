"""When containers are ordered, which ones, and for whom."""

from datetime import UTC, datetime

import pytest

from tests.service.harness import BIG, HOUR, SMALL, START, CountedSolver, cubes, expedited, ready

pytestmark = pytest.mark.both_stores


def test_a_small_container_that_is_full_waits_for_the_target(plant):
    plant.send(ready("a", 4))
    (draft,) = plant.ledger.current("draft")
    assert [load.type for load in draft.plan.containers] == ["SMALL"]
    assert plant.ordered == []


def test_full_by_volume_withdraws_the_draft(plant):
    plant.send(ready("a", 4))
    plant.send(ready("b", 4))
    assert plant.ordered == []
    plant.send(ready("c", 1))
    assert plant.ordered == [("BIG", "full", ("a", "b", "c"))]
    assert (plant.shipped, plant.waiting) == ({"a": 4, "b": 4, "c": 1}, {})


def test_heavy_cargo_targets_the_cheapest_payload(plant):
    plant.send(ready("a", cubes(1, weight=4400)), ready("b", cubes(1, weight=4400)))
    assert plant.ordered == [("SMALL", "full", ("a", "b"))]


def test_heavy_cargo_that_runs_out_of_floor_waits_for_the_larger_container(plant):
    crates = {"height": 400, "weight": 900, "carries": "nothing"}
    plant.send(ready("a", cubes(4, **crates)), ready("b", cubes(1, **crates)))
    assert plant.ordered == []
    plant.send(ready("c", cubes(5, **crates)), ready("d", cubes(1, **crates)))
    assert plant.ordered == [("BIG", "overflow", ("a", "b", "c"))]


def test_heavy_cargo_that_runs_out_of_payload_keeps_its_target(plant):
    plant.send(ready("a", cubes(1, weight=5500)), ready("b", cubes(1, weight=4000)))
    assert plant.ordered == [("SMALL", "overflow", ("a",))]


def test_a_lanes_road_limit_counts_as_its_payload(plant):
    plant.configure(lanes=[{"destination": "USNYC", "rules": {"max_gross_kg": 2000}}])
    heavy = cubes(2, weight=980)
    plant.send(ready("a", heavy), ready("b", heavy, destination="USNYC"))
    assert plant.ordered == [("SMALL", "full", ("b",))]


def test_overflow_when_the_floor_is_full_of_unstackable_cargo(plant):
    flat = {"height": 400, "carries": "nothing"}
    plant.send(ready("a", cubes(5, **flat)), ready("b", cubes(5, **flat)))
    assert plant.ordered == []
    plant.send(ready("c", cubes(1, **flat)))
    assert plant.ordered == [("BIG", "overflow", ("a", "b"))]
    assert plant.waiting == {"c": 1}


def test_small_incompatible_orders_are_no_overflow_and_block_nothing(plant):
    plant.configure(rules={"incompatible": [["acid", "food"]]})
    plant.send(ready("a", cubes(1, segregation="acid")), ready("b", cubes(1, segregation="food")))
    assert plant.ordered == []
    plant.send(ready("c", cubes(8, segregation="food")))
    assert plant.ordered == [("BIG", "full", ("b", "c"))]
    assert plant.waiting == {"a": 1}


def test_a_small_order_does_not_leave_in_a_nearly_empty_container(plant):
    plant.send(ready("small", 3), ready("large", 8))
    assert plant.ordered == [("BIG", "overflow", ("large",))]
    assert plant.waiting == {"small": 3}


def test_the_oldest_orders_go_first(plant):
    plant.send(*(ready(f"SO-{number}", 5) for number in (9, 10, 11)))
    assert plant.ordered == [("BIG", "full", ("SO-10", "SO-9"))]


def test_an_order_due_sooner_passes_an_older_one(plant):
    soon = datetime.fromtimestamp(START + 60 * HOUR, UTC).isoformat()
    plant.send(ready("a", 5), ready("b", 5), ready("c", 5, ship_by=soon))
    assert plant.ordered == [("BIG", "full", ("a", "c"))]


def test_an_order_larger_than_a_container_leaves_whole(plant):
    plant.send(ready("a", 1), ready("huge", 13))
    assert sorted(kind for kind, _, _ in plant.ordered) == ["BIG", "SMALL"]
    assert (plant.shipped, plant.waiting) == ({"a": 1, "huge": 13}, {})


def test_a_splittable_order_leaves_in_full_containers_with_distinct_copies(plant):
    plant.send(ready("a", 23, splittable=True))
    assert plant.ordered == [("BIG", "full", ("a",))] * 2
    copies = [
        placed.copy_number
        for update in plant.ledger.current("draft", "final")
        for load in update.plan.containers
        for placed in load.packages()
    ]
    assert sorted(copies) == list(range(1, 24))


@pytest.mark.parametrize(
    ("fields", "config", "hours"),
    [
        ({}, {}, 168),
        ({}, {"max_wait_hours": 5}, 5),
        ({"ship_by": "2027-01-18T08:00:00Z"}, {}, 24),
        ({"ship_by": "2027-01-18T08:00:00"}, {"timezone": "America/Chicago"}, 30),
        ({"dispatch_date": "2027-01-17"}, {"booking_lead_hours": 10}, 30),
    ],
)
def test_a_deadline_fires_with_no_new_event(plant, fields, config, hours):
    assert datetime.fromtimestamp(START, UTC).isoformat() == "2027-01-15T08:00:00+00:00"
    plant.configure(**config)
    plant.send(ready("a", 2, **fields))
    plant.wait(hours - 0.1)
    assert plant.ordered == []
    plant.wait(0.2)
    assert plant.ordered == [("SMALL", "deadline", ("a",))]


def test_a_lane_with_no_longest_wait_sleeps(plant):
    plant.configure(max_wait_hours=None)
    plant.send(ready("a", 2))
    plant.wait(10_000)
    assert (plant.ordered, plant.waiting) == ([], {"a": 2})


def test_a_request_takes_the_cheapest_mix_and_whole_orders_ride(plant):
    plant.configure(containers=[SMALL, {**BIG, "cost": 145}])
    plant.send(ready("too big to ride", 4), ready("rider", 2))
    plant.send(ready("urgent", 1, ship_now=True))
    assert plant.ordered == [("SMALL", "requested", ("rider", "urgent"))]
    assert plant.waiting == {"too big to ride": 4}


@pytest.mark.parametrize(
    ("due", "waiting", "ordered"),
    [
        (2, 5, ("BIG", "deadline", ("a", "b"))),
        (4, 2, ("SMALL", "deadline", ("a",))),
        (3, 2, ("SMALL", "deadline", ("a",))),
    ],
)
def test_due_cargo_takes_a_dearer_container_only_at_a_lower_rate(plant, due, waiting, ordered):
    plant.send(ready("a", due))
    plant.wait(100)
    plant.send(ready("b", waiting))
    plant.wait(69)
    assert plant.ordered == [ordered]


def test_a_request_that_fills_the_target_takes_it(plant):
    plant.send(ready("a", 8))
    plant.send(ready("urgent", 1, ship_now=True))
    assert plant.ordered == [("BIG", "requested", ("a", "urgent"))]


@pytest.mark.parametrize("turn", [1, -1])
def test_an_expedite_works_before_or_after_its_order(plant, turn):
    for message in [ready("a", 1), expedited("a")][::turn]:
        plant.send(message)
    assert plant.ordered == [("SMALL", "requested", ("a",))]


def test_an_ordered_container_is_frozen(plant):
    plant.send(ready("a", 1, ship_now=True))
    plant.send(ready("b", 1))
    assert (plant.shipped, plant.waiting) == ({"a": 1}, {"b": 1})


def test_customers_and_dates_have_lanes_of_their_own(plant):
    plant.send(
        ready("a", 5), ready("b", 5, customer="C-2"), ready("c", 5, dispatch_date="2030-01-01")
    )
    assert plant.ordered == []
    assert len(plant.ledger.current("draft")) == 3


def test_in_a_shared_lane_only_remainders_merge(plant):
    plant.configure(share_customers=True)
    plant.send(ready("x1", 5), ready("y1", 5, customer="C-2"), ready("x2", 5), ready("x3", 4))
    assert plant.ordered == [("BIG", "full", ("x1", "x2")), ("BIG", "full", ("x3", "y1"))]
    assert {order.lane.customer for order in plant.ledger.ordered.values()} == {None}


def test_the_target_is_a_type_that_takes_the_cargo(plant):
    plant.configure(containers=[BIG, {**SMALL, "height": 1200}])
    plant.send(ready("a", cubes(2, height=1200)), ready("b", cubes(2, height=1200)))
    assert plant.ordered == [("SMALL", "full", ("a", "b"))]


def test_drafts_are_quick_and_warm_and_the_full_budget_precedes_an_order(plant):
    plant.send(ready("a", 2))
    (first,) = plant.ledger.current("draft")
    plant.send(ready("b", 2))
    assert [(effort, start) for effort, _, start in plant.solves] == [
        ("draft", None),
        ("draft", first.plan),
    ]
    plant.send(ready("c", 5))
    assert "final" in [effort for effort, _, _ in plant.solves]


def test_a_step_screens_each_order_of_a_backlog_once(plant, monkeypatch):
    screened, screen = [], CountedSolver.unloadable

    def noting(solver, problem):
        screened.extend(package.order_id for package in problem.packages)
        return screen(solver, problem)

    monkeypatch.setattr(CountedSolver, "unloadable", noting)
    names = [f"o{n:02}" for n in range(25)]
    plant.receive(*(ready(name, 2) for name in names))
    assert len(plant.step(plant.claim()).ordered) == 1
    assert sorted(screened) == names


def test_a_lane_beyond_the_solvers_limits_plans_its_most_urgent_orders(plant):
    plant.configure(max_wait_hours=None)
    lines = [cubes(1, id=f"P{n}", length=50, width=50, height=50, weight=0) for n in range(2600)]
    plant.send(ready("older", lines), ready("sooner", lines, ship_by="2030-01-01T00:00:00Z"))
    assert plant.waiting == {"sooner": 2600}
    plant.send(expedited("sooner"))
    assert (plant.shipped, plant.waiting) == ({"sooner": 2600}, {"older": 2600})


def test_an_order_is_not_forgotten_behind_a_revision_at_the_limit(plant):
    lines = [cubes(1, id=f"P{n}", length=50, width=50, height=50, weight=0) for n in range(5000)]
    plant.send(ready("a", lines, ship_now=True))
    plant.send(ready("a", lines, ship_now=True, revision=2), ready("b", 1))
    assert (plant.shipped, plant.waiting) == ({"a": 5000}, {"b": 1})


def test_a_lanes_rules_and_packagings_reach_its_plans(plant):
    tote = {"name": "tote", "length": 300, "width": 300, "height": 300}
    skid = {"id": "skid", "length": 900, "width": 900, "height": 800, "deck_height": 100}
    rules = {"clearance_mm": 20, "consolidation_pallets": [skid]}
    plant.configure(lanes=[{"origin": "USDAL", "packagings": [tote], "rules": rules}])
    plant.send(ready("a", {"id": "T", "packaging": "Tote", "weight": 2, "quantity": 18}))
    (load,) = plant.ledger.current("draft")[0].plan.containers
    assert {(p.dx, p.dy, p.dz) for p in load.packages()} == {(300, 300, 300)}
    assert {p.pallet_type for p in load.placements} == {"skid"}
    assert min(p.y for p in load.placements) >= 20


def test_overflow_fill_holds_a_gap_open_for_a_smaller_order(plant):
    plant.configure(overflow_fill=0.93)
    plant.send(ready("a", 7), ready("b", 4))
    assert plant.ordered == []
    plant.send(ready("c", 3))
    assert plant.ordered == [("BIG", "full", ("a", "c"))]


def test_overflow_fill_gives_up_once_as_much_again_is_waiting(plant):
    plant.configure(overflow_fill=0.93)
    plant.send(ready("a", 7), ready("b", 4), ready("c", 4))
    assert plant.ordered == [("BIG", "overflow", ("a",))]


@pytest.mark.parametrize("body", [{"shape": "cylinder"}, {"nesting_height": 250}])
def test_a_final_plans_bound_counts_bodies_and_not_bounding_boxes(plant, body):
    # The bounding boxes take 5 m³, the drums 3.93 and the nested bins at least 3.75. SMALL holds 4.
    plant.send(ready("a", cubes(5, **body), ship_now=True))
    (final,) = plant.ledger.current("final")
    assert (final.plan.cost, final.plan.cost_lower_bound) == (BIG["cost"], SMALL["cost"])


def test_an_orders_stop_goes_to_its_packages_that_name_none(plant):
    plant.send(ready("a", [cubes(2), cubes(1, id="B", stop=3)], stop=1), ready("b", 1, stop=2))
    (draft,) = plant.ledger.current("draft")
    (load,) = draft.plan.containers
    from_the_back = sorted(load.placements, key=lambda placed: placed.x)
    assert [(p.order_id, p.package_id, p.stop) for p in from_the_back] == [
        ("a", "B", 3),
        ("b", "A", 2),
        ("a", "A", 1),
        ("a", "A", 1),
    ]
