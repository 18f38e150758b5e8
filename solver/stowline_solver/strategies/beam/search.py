"""Runs ever wider passes of the beam until the budget is spent."""

import math
from dataclasses import replace

from stowline_solver.model import Budget, Packing
from stowline_solver.placing.job import Job
from stowline_solver.strategies.beam.beam import Beam
from stowline_solver.strategies.beam.tuning import Tuning, tuning_for, variants_of

NAME = "beam"
_GROWTH = 2
_BLOCKS_PER_SECOND = 60_000
"""Of budget. It keeps the joining of blocks to a small part of a short search."""


def fill(job: Job, budget: Budget, tuning: Tuning | None = None) -> Packing:
    """The best load found. The first greedy one is built even with no budget left."""
    tuning = tuning or tuning_for(job)
    plain = replace(tuning, blocks=0, patterns=False)
    beam = best = Beam(job, plain, budget)
    best.greedy()
    for variant in variants_of(tuning):
        if best.is_perfect or not budget.left:
            break
        if variant != plain:
            affordable = int(_BLOCKS_PER_SECOND * budget.worth)
            beam = Beam(job, replace(variant, blocks=min(variant.blocks, affordable)), budget)
            beam.greedy()
        _widen(beam, budget)
        best = max(best, beam, key=lambda each: each.grade)
    return job.packing(best.grids, NAME)


def _widen(beam: Beam, budget: Budget) -> None:
    width, forecast = 2, None
    while budget.left and not beam.is_perfect:
        done = beam.sweep(width, forecast)
        if done.exhaustive or not done.costs:
            return
        affordable = math.sqrt(budget.left / max(sum(done.costs), 1e-12))
        last = affordable < width * _GROWTH * 1.6
        width, forecast = (max(2, int(affordable)), done.costs) if last else (width * _GROWTH, None)
