"""Runs solves for a benchmark, checks every plan again, and prints tables."""

import multiprocessing
import resource
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import chain
from typing import TypeVar

from stowline_schemas import Plan, Problem
from stowline_solver import Options, solve, verify

T = TypeVar("T")
R = TypeVar("R")


@dataclass(frozen=True)
class Outcome:
    """What a benchmark reports of a plan."""

    fill: float
    """Percent, over all the containers used."""
    containers: int
    cost: float
    bound: float
    unloaded: int
    offsets: tuple[float, float]
    """The worst centre of gravity, in percent of length and of width."""
    seconds: float
    peak_megabytes: float
    strategy: str | None


def timed(problem: Problem, options: Options, earlier: Plan | None = None) -> tuple[Plan, float]:
    """The plan, and the wall time of the whole call once the kernels are loaded."""
    solve(
        problem.model_copy(update={"packages": (), "aboard": ()}),
        Options(strategy=options.strategy),
    )
    began = time.perf_counter()
    plan = solve(problem, options, warm_start=earlier)
    return plan, time.perf_counter() - began


def measure(task: tuple[Problem, Options]) -> Outcome:
    problem, options = task
    plan, seconds = timed(problem, options)
    if violations := verify(problem, plan):
        raise RuntimeError(str(violations[0]))
    rooms = [load.length * load.width * load.height for load in plan.containers]
    loaded = sum(
        c.volume_utilisation * room for c, room in zip(plan.containers, rooms, strict=True)
    )
    balances = [load.balance for load in plan.containers if load.balance]
    return Outcome(
        fill=100 * loaded / max(1, sum(rooms)),
        containers=len(plan.containers),
        cost=plan.cost,
        bound=plan.cost_lower_bound,
        unloaded=sum(each.quantity for each in plan.unloaded),
        offsets=(
            100 * max((abs(balance.offset_length) for balance in balances), default=0),
            100 * max((abs(balance.offset_width) for balance in balances), default=0),
        ),
        seconds=seconds,
        peak_megabytes=resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
        strategy=plan.strategy,
    )


def run_all(
    function: Callable[[T], R], tasks: Iterable[T], jobs: int, *, fresh: bool = False
) -> list[R]:
    """In `jobs` worker processes; with `fresh`, a new one for each task, to measure its memory."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(jobs, context, max_tasks_per_child=1 if fresh else None) as pool:
        return list(pool.map(function, tasks))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, each row as soon as it is known."""
    for row in chain([header, ["---"] * len(header)], rows):
        cells = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)
    print()
