"""How full: the public sets, and large generated loads."""

import csv
import random
from collections.abc import Iterator
from statistics import mean

from solver.benchmarks import peers
from solver.benchmarks.datasets import RULES, or_library, ortec
from solver.benchmarks.runner import measure, print_table, run_all
from solver.benchmarks.settings import Settings
from stowline_schemas import Problem
from stowline_solver import Options

_BR_VOLUME = 587 * 233 * 220


def br(settings: Settings) -> None:
    """Fill on BR1 to BR15, by class; --peers adds PackingSolver and py3dbp."""
    problems = settings.br(RULES[settings.rules])
    outcomes = settings.run(problems, 1)
    rows = {f"Stowline, {settings.rules}": [outcome.fill for outcome in outcomes]}
    if settings.peers:
        tasks = [(problem, settings.seconds or 1) for problem in problems]
        rows["PackingSolver"] = [r.fill for r in run_all(peers.packingsolver, tasks, settings.jobs)]
        taken = run_all(peers.py3dbp, problems, settings.jobs)
        rows[f"py3dbp, {mean(r.seconds for r in taken):.1f} s"] = [r.fill for r in taken]
    each = len(problems) // 15
    print_table(
        ["Solver", "Mean", *(f"BR{number}" for number in range(1, 16))],
        (
            [name, mean(fills), *(f"{mean(fills[n * each :][:each]):.1f}" for n in range(15))]
            for name, fills in rows.items()
        ),
    )
    print(f"Longest solve: {max(outcome.seconds for outcome in outcomes):.3f} s.", end=" ")
    along, across = (mean(outcome.offsets[axis] for outcome in outcomes) for axis in (0, 1))
    print(f"Mean offset of the centre of gravity: {along:.2f}% along, {across:.2f}% across.")


def records(settings: Settings) -> None:
    """All 1,500 BR problems without support, at 5 s, beside the best known fills."""
    with settings.path("br/best-known.csv").open() as file:
        known = {(r["class"], int(r["problem"])): r["loaded_volume"] for r in csv.DictReader(file)}

    def row(name: str, pairs: list[tuple[float, float]]) -> list[object]:
        gains = [ours - best for ours, best in pairs]
        counts = sum(gain > 1e-3 for gain in gains), sum(abs(gain) <= 1e-3 for gain in gains)
        return [name, *map(mean, zip(*pairs, strict=True)), *counts]

    def rows() -> Iterator[list[object]]:
        every = []
        for number in range(1, 16):
            outcomes = settings.run(settings.br(RULES["none"], 100, [number]), 5)
            pairs = [
                (outcome.fill, 100 * float(known[f"BR{number}", problem]) / _BR_VOLUME)
                for problem, outcome in enumerate(outcomes, settings.first)
            ]
            every.append(pairs)
            yield row(f"BR{number}", pairs)
        yield row("All", [pair for pairs in every for pair in pairs])
        yield row("The first ten of each", [pair for pairs in every for pair in pairs[:10]])

    print_table(["Class", "Stowline", "Best known", "Records", "Ties"], rows())


def two_threads(settings: Settings) -> None:
    """Fill on BR with one thread, with two, and with one for twice as long."""
    problems, seconds = settings.br(RULES[settings.rules], count=1), settings.seconds or 1
    rows = []
    for threads, limit in (1, seconds), (2, seconds), (1, 2 * seconds):
        options = Options(time_limit=limit, threads=threads)
        rows.append([threads, limit, mean(measure((each, options)).fill for each in problems)])
    print_table(["Threads", "Seconds", "Mean fill"], rows)


def ivancic(settings: Settings) -> None:
    """Containers needed for Ivancic's 47 problems; --peers adds PackingSolver."""
    problems = list(or_library(settings.path("ivancic.txt"), RULES[settings.rules], available=None))
    counts = [outcome.containers for outcome in settings.run(problems, 5)]
    rows = [[f"Stowline, {settings.rules}", sum(counts), 0, " ".join(map(str, counts))]]
    if settings.peers:
        tasks = [(problem, settings.seconds or 5) for problem in problems]
        counts = [r.containers for r in run_all(peers.packingsolver, tasks, settings.jobs)]
        rows.append(["PackingSolver", sum(counts), counts.count(0), " ".join(map(str, counts))])
    print_table(["Solver", "Containers", "Unanswered", "By problem"], rows)


def large(settings: Settings) -> None:
    """Real ORTEC demand (if --data is given), 20,000 cartons, and problems at the size limits."""
    files = sorted(settings.path("ortec").glob("*.csv")) if settings.data else []
    problems = {file.stem: ortec(file) for file in files}
    problems |= {f"60 sizes, seed {seed}": cartons(seed, 60, 20_000) for seed in (1, 2, 3)}
    problems["5,000 sizes"] = cartons(1, 5000, 5000)
    problems["5,000 sizes, the limit"] = cartons(1, 5000, 100_000)
    print_table(
        ["Cargo", "Copies", "Left", "Containers", "Cost", "Bound", "Fill", "Seconds", "MB"],
        (
            [
                name, sum(package.quantity for package in problem.packages), o.unloaded,
                o.containers, int(o.cost), int(o.bound), o.fill, o.seconds, int(o.peak_megabytes),
            ]
            for (name, problem), o in zip(
                problems.items(), settings.run(problems.values(), 10, fresh=True), strict=True
            )
        ),
    )  # fmt: skip


def cartons(seed: int, sizes: int, copies: int) -> Problem:
    """Upright cartons of 20 to 60 cm a side, for the default containers and rules."""
    rng = random.Random(seed)
    packages = []
    for number in range(sizes):
        length, width, height = (rng.randint(200, 600) for _ in range(3))
        weight = round(length * width * height * rng.uniform(80, 250) / 1e9, 2)
        quantity = copies // sizes + (number < copies % sizes)
        packages.append(
            {"id": number, "length": length, "width": width, "height": height}
            | {"weight": weight, "quantity": quantity}
        )
    return Problem.model_validate({"packages": packages})
