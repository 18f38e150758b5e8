"""The service's own time and memory at ten times the packages, lanes and history.

Intake, the lanes and the store run in this process on SQLite. Time inside the solver is left out,
since its budget sets it. Memory is the peak of Python's allocations, taken in a second run.
"""

import argparse
import gc
import random
import tempfile
import time
import tracemalloc
from collections.abc import Iterable
from contextlib import closing

from service.benchmarks.rig import order
from stowline_schemas import write_event
from stowline_schemas.events import EventData
from stowline_service.app.config import parse_config
from stowline_service.messages import Received
from stowline_service.roles.intake import take_in
from stowline_service.roles.planner.job import run_step
from stowline_service.store import leases, outbox
from stowline_service.store.database import Database
from stowline_service.views.terminal import table

CONFIG = parse_config({"draft_seconds": 0.005, "final_seconds": 0.005, "gather_seconds": 0})
MAX_BYTES = 900_000


def process(database: Database, events: Iterable[EventData]) -> float:
    """Take `events` all the way to a drained outbox. Returns the seconds outside the solver."""
    batch = [Received("in", 0, 0, write_event(data, source="benchmark")) for data in events]
    started, solving = time.monotonic(), 0.0
    take_in(database, CONFIG, batch, time.time(), MAX_BYTES)
    while lease := leases.claim_lane(database, time.time(), 600):
        report = run_step(database, CONFIG, lease, max_bytes=MAX_BYTES)
        solving += sum(solved.seconds for solved in report.solves)
    while unsent := outbox.oldest(database):
        outbox.settle(database, list(unsent))
    return time.monotonic() - started - solving


def trial(dimension: str, size: int) -> tuple[float, float]:
    """Seconds and megabytes."""
    dice = random.Random(0)

    def work(database: Database, run: str) -> float:
        if dimension == "packages":
            return process(database, (order(dice, f"{run}{n}", run, 10) for n in range(size // 10)))
        if dimension == "lanes":
            return process(database, (order(dice, f"{run}{n}", f"{run}{n}") for n in range(size)))
        shipments = (order(dice, f"{run}{n}", "L", ship_now=n % 2 == 1) for n in range(20))
        return sum(process(database, [shipment]) for shipment in shipments)

    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Database(f"sqlite:///{folder}/stowline.db")) as database,
    ):
        database.migrate()
        for start in range(0, size if dimension == "history" else 1, 100):
            process(
                database, (order(dice, f"{start + n}", "L", 1, ship_now=True) for n in range(100))
            )
        gc.freeze()  # As a planner's worker does once it is ready.
        seconds = work(database, "timed")
        tracemalloc.start()
        work(database, "traced")
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
    return seconds, peak / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--packages", type=int, default=500, help="in one lane")
    parser.add_argument("--lanes", type=int, default=20)
    parser.add_argument("--history", type=int, default=1000, help="orders already shipped")
    rows = []
    for dimension, size in vars(parser.parse_args()).items():
        small, large = trial(dimension, size), trial(dimension, 10 * size)
        figures = [f"{a:.2f} > {b:.2f} (x{b / a:.1f})" for a, b in zip(small, large, strict=True)]
        job = "x1" if dimension == "history" else "x10"
        rows.append((dimension, f"{size:,} > {10 * size:,}", job, *figures))
    print(table(("Ten times the", "Size", "Job", "Seconds", "MB"), rows))


if __name__ == "__main__":
    main()
