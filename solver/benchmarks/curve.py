"""Fill against time on BR1 to BR15, as a table and a plot."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from statistics import mean

from solver.benchmarks import peers
from solver.benchmarks.datasets import RULES
from solver.benchmarks.runner import print_table, run_all
from solver.benchmarks.settings import Settings

_LIMITS = 0.05, 0.2, 1, 5
_PEER_LIMITS = 1, 2, 5
_LABELS = {"none": "no support", "full": "full support"}
_BSG_VCS = (1, 5), (91.02, 92.08)
"""Araya et al.'s C++ solver with full support, built and run apart on the same kind of machine."""
_LOWEST_SHOWN = 70


@dataclass(frozen=True)
class Point:
    solver: str
    limit: float | None
    fills: list[float]
    seconds: list[float]


def curve(settings: Settings) -> None:
    """Fill on BR1 to BR15 at four time limits, drawn in fill-against-time.png; takes --peers."""
    points = list(_measure(settings))
    print_table(
        ["Solver", "Limit, s", "Longest, s", "Mean fill", "Least fill", "No plan"],
        (
            [
                p.solver, str(p.limit or "–"), f"{max(p.seconds):.3f}",
                mean(p.fills), min(p.fills), p.fills.count(0),
            ]
            for p in points
        ),
    )  # fmt: skip
    longest = [point for point in points if point.limit == _LIMITS[-1]]
    each = len(points[0].fills) // 15
    print_table(
        [f"At {_LIMITS[-1]} s", *(point.solver for point in longest)],
        (
            [f"BR{n + 1}", *(f"{mean(p.fills[n * each :][:each]):.1f}" for p in longest)]
            for n in range(15)
        ),
    )
    _plot(points, Path("fill-against-time.png"))


def _measure(settings: Settings) -> Iterator[Point]:
    for rules, label in _LABELS.items():
        for limit in _LIMITS:
            outcomes = replace(settings, seconds=limit).run(settings.br(RULES[rules]), limit)
            fills, seconds = [o.fill for o in outcomes], [o.seconds for o in outcomes]
            yield Point(f"Stowline, {label}", limit, fills, seconds)
    if settings.peers:
        problems = settings.br(RULES["none"])
        for limit in _PEER_LIMITS:
            answers = run_all(peers.packingsolver, [(p, limit) for p in problems], settings.jobs)
            fills, seconds = [a.fill for a in answers], [a.seconds for a in answers]
            yield Point("PackingSolver, no support", limit, fills, seconds)
        answers = run_all(peers.py3dbp, problems, settings.jobs)
        fills, seconds = [a.fill for a in answers], [a.seconds for a in answers]
        yield Point("py3dbp, no support", None, fills, seconds)


def _plot(points: list[Point], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.8), layout="constrained")
    axes = figure.subplots()
    for solver, group in groupby(points, key=lambda point: point.solver):
        shown = [point for point in group if mean(point.fills) >= _LOWEST_SHOWN]
        seconds = [point.limit or mean(point.seconds) for point in shown]
        style = "o-" if solver.startswith("Stowline") else "s--"
        axes.plot(seconds, [mean(point.fills) for point in shown], style, label=solver)
    axes.plot(*_BSG_VCS, "s:", label="BSG-VCS, full support (run apart)")
    axes.set(xscale="log", xlabel="Seconds, one thread", ylabel="Mean fill on BR1 to BR15, %")
    axes.set_xticks(ticks := sorted({*_LIMITS, *_PEER_LIMITS}), map(str, ticks))
    axes.grid(alpha=0.3)
    axes.legend(loc="lower left")
    figure.savefig(path, dpi=110)
