"""`python -m solver.benchmarks NAME`, from the checkout. `datasets` names the public sources."""

import argparse
from pathlib import Path

from solver.benchmarks import (
    command,
    constrained,
    curve,
    dock,
    families,
    fill,
    papers,
    papers_ga,
    real_cargo,
    speed,
)
from solver.benchmarks.datasets import RULES
from solver.benchmarks.settings import Settings
from stowline_solver import STRATEGIES

BENCHMARKS = {
    function.__name__.replace("_", "-"): function
    for function in (
        *(fill.br, fill.records, curve.curve, fill.two_threads, fill.ivancic, fill.large),
        *(constrained.tight, constrained.part_loads, constrained.bortfeldt, constrained.pino),
        *(dock.air_cargo, dock.cartons, dock.aboard),
        *(real_cargo.measured, real_cargo.nesting, real_cargo.stops),
        *(speed.threads, speed.warm, speed.scaling, command.start, command.limits),
        *(papers_ga.scored, papers_ga.weighted, papers.walls, papers.layers, papers.stacks),
        families.families,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m solver.benchmarks",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="\n".join(f"{name:12}{run.__doc__}" for name, run in BENCHMARKS.items()),
    )
    parser.add_argument("name", choices=BENCHMARKS, metavar="NAME", help="one of those below")
    parser.add_argument("--data", type=Path, help="holds br/, ortec/, ivancic.txt and loh-nee.txt")
    parser.add_argument("--rules", choices=RULES, default="full", help="support, for public sets")
    parser.add_argument("--seconds", type=float, help="the time limit of each solve")
    parser.add_argument("--strategy", choices=STRATEGIES, default="auto")
    parser.add_argument("--first", type=int, default=1, help="problem or seed; tune on 11 and up")
    parser.add_argument("--count", type=int, help="problems of each class, or seeds")
    parser.add_argument("--jobs", type=int, default=1, help="solves at once, a core each")
    parser.add_argument("--peers", action="store_true", help="run the other solvers too")
    parser.add_argument(
        "--baseline", type=lambda text: Path(text).absolute(), help="another install's `stowline`"
    )
    arguments = vars(parser.parse_args())
    BENCHMARKS[arguments.pop("name")](Settings(**arguments))


if __name__ == "__main__":
    main()
