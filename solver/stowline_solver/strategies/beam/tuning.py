"""The numbers that steer the beam."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from stowline_solver.placing.job import Job


@dataclass(frozen=True)
class Tuning:
    contact: float = 4
    """The power of contact in a block's score, to the nearest half."""
    loss: float = 1
    """The power of the usable share of the space, to the nearest half."""
    count: float = 0.3
    """The negative power of a block's number of packages, which saves small ones for last."""
    sides: tuple[float, float, float] = (-0.11, 0.26, 0.32)
    """The powers of its packages' sides, shortest first, which place broad ones early."""
    turns: float = 0.14
    """The negative power of the number of ways that its packages may be turned."""
    solid: float = 15
    """The power of the share of its envelope that it fills."""
    tall: float = 0
    """The power of its height over its width. What stands on a block must fit its top."""
    narrow_top: float = 0.6
    """How much of the room over a top is lost where packages are unlikely to cover it."""
    choices: float = 10
    """How many packages are thought to be on offer for a gap."""
    tolerance: float = 0.04
    """A gap of this share of a block's size still counts as contact."""
    pull: tuple[float, float, float] = (1, 1, 1)
    """What distance from a corner, along each axis, counts against a space."""
    blocks: int = 10_000
    patterns: bool = True
    """Whether four-block and pinwheel layers are among the blocks."""
    least_fill: float = 0.98
    """Of a join's envelope."""
    overhang_cost: float | None = 1
    """Score lost for each share of a package's base that overhangs; None: no overhang."""
    density: float = 1
    """How heavy, beside the cargo's mean, the load on top of a block is expected to be."""
    stop_cost: float = 2
    """A block's score falls by e to this power, times the share of the cargo it might shut in."""
    floor_cost: float = 0.6
    """By e to this power, for frail cargo on a floor that forklift cargo may yet need."""
    branching: float = 1
    """Children of a node for each node in the beam."""
    noise: float = 0.0001
    """Random spread of the blocks' merits."""


_FOR_CRATES = Tuning(
    contact=1.5,
    loss=1.8,
    count=-0.3,
    sides=(-0.25, 1.5, 1.9),
    turns=0.55,
    tall=-0.05,
    narrow_top=0.9,
    choices=3.5,
    tolerance=0.11,
    pull=(1, 0.4, 10),
    blocks=0,
    overhang_cost=1.7,
    density=1.7,
    branching=7,
)
"""Crates and plates among cartons go first, or nothing is left to fill in around them.

Fitted with support on random draws of real air cargo, for the shortest containers that take it.
"""
_SPREADS = 0.008, 0.016
"""Below the first the cargo counts as boxes, and above the second as crates."""


def tuning_for(job: Job) -> Tuning:
    """Between that for boxes and that for crates, by how much the packages differ in size."""
    if job.flat:
        return Tuning(blocks=0, patterns=False, pull=(1, 0.3, 1000), overhang_cost=None)
    boxes = _for_boxes(job)
    crates = float(np.interp(_spread(job), _SPREADS, [0, 1]))
    if not (crates and job.terms["supported"][0]):
        return boxes
    blend: dict[str, Any] = {}
    for name, value in asdict(boxes).items():
        mixed = (1 - crates) * np.array(value) + crates * np.array(getattr(_FOR_CRATES, name))
        blend[name] = tuple(mixed) if mixed.ndim else float(mixed)
    blend.update(blocks=int(blend["blocks"]), patterns=crates < 1)
    return Tuning(**blend)


def _spread(job: Job) -> float:
    """The standard deviation of the packages' shares of the room, weighted by volume."""
    shares = job.assortment.types["volume"] / math.prod(job.room)
    mean = np.average(shares, weights=job.counts * shares)
    return math.sqrt(np.average((shares - mean) ** 2, weights=job.counts * shares))


def _for_boxes(job: Job) -> Tuning:
    """Fitted on problems 11 to 100 of each BR class, by how mixed the cargo is."""
    copies = job.counts.sum() / np.count_nonzero(job.counts)

    def by_mix(mixed: float, middling: float, uniform: float) -> float:
        return float(np.interp(math.log(copies), np.log([1.5, 4, 12]), [mixed, middling, uniform]))

    if not job.terms["supported"][0]:
        return Tuning(
            contact=2.5,
            count=0.33,
            choices=8,
            blocks=int(by_mix(25_000, 18_000, 10_000)),
            loss=by_mix(2.5, 3, 4.5),
            tolerance=0.022,
            least_fill=by_mix(0.979, 0.983, 0.996),
        )
    return Tuning(
        contact=by_mix(1, 1.5, 1.5),
        loss=by_mix(3.5, 4, 6),
        count=0.16,
        tall=0.2,
        choices=12,
        tolerance=0.022,
        blocks=int(by_mix(12_000, 8000, 4000)),
        pull=(1, 0.4, by_mix(18, 9, 4)),
        least_fill=by_mix(0.97, 0.978, 0.99),
    )


def variants_of(tuning: Tuning) -> list[Tuning]:
    """The tuning, then others that open different trees, for when a search runs out of nodes."""
    x, y, z = tuning.pull
    return [
        tuning,
        replace(tuning, pull=(20 * x, y, z), least_fill=0.9),
        replace(tuning, pull=(x, 20 * y, z / 20), least_fill=0.95),
    ]
