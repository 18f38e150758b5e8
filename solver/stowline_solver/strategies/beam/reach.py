"""How much of a length the packages' sides can use, along each axis.

A knapsack table of the packages that are left says what is possible. With many sizes nearly every
length is, but only by a few packages that may be gone or may not fit the other two ways. So the
table is capped by what is likely.
"""

import numpy as np

from stowline_solver.kernels import Floats, inlined, inner, kernel
from stowline_solver.kernels.bits import has
from stowline_solver.placing.job import Job
from stowline_solver.strategies.beam.state import NOW, Tables, Work

_CELLS = 128
"""Lengths are rounded so that the longest side has at most this many cells."""
_HORIZON = 4
"""In longest sides. No more of a greater length is likely to be lost."""


def likely_reach(job: Job, choices: float) -> Floats:
    """(3, longest side + 1), if a gap is offered that many `choices` of package at random."""
    types = job.orientations["type"]
    shares = np.sqrt(job.counts[types]) / np.bincount(types)[types]
    reach = np.empty((3, max(job.room) + 1), np.float32)
    for axis, row in enumerate(reach):
        sides = job.orientations["d" + "xyz"[axis]]
        cell, lengths = -(-int(sides.max()) // _CELLS), np.arange(len(row))
        offered = np.bincount(sides // cell, shares) * (choices / shares.sum())
        losses = np.zeros(min(_HORIZON * len(offered), job.room[axis] // cell + 1))
        _expect_losses(offered, np.zeros(len(losses) + len(offered)), losses)
        beyond_the_usual = cell * np.maximum(losses - losses[-1], 0)
        row[:] = lengths - beyond_the_usual.take(lengths // cell, mode="clip")
    return reach


@kernel
def _expect_losses(offered: Floats, ways: Floats, losses: Floats) -> None:
    """`ways`, 0 at first, becomes the expected number of ways to fill each length exactly."""
    loss = 0.0
    for length in range(len(losses)):
        chance = 1 - np.exp(-ways[length]) if length else 1.0
        losses[length] = loss = (1 - chance) * (loss + 1)
        for side in range(len(offered)):
            ways[length + side] += chance * offered[side]


@inner
def update_reach(tables: Tables, work: Work, room: tuple[int, int, int]) -> None:
    for axis in range(3):
        words, sums = room[axis] // 64 + 1, work.sums
        for word in range(words):
            sums[word] = 0
        sums[0] = 1
        for orientation in tables.orientations:
            side = (orientation.dx, orientation.dy, orientation.dz)[axis]
            copies, step = min(work.left[NOW, orientation.type], room[axis] // side), 1
            while copies > 0:  # Lots of 1, 2, 4, ... add up to any number of copies.
                lot = min(step, copies)
                _add_shifted(work, words, lot * side)
                copies -= lot
                step *= 2
        best = 0
        for length in range(room[axis] + 1):
            best = length if has(sums, length) else best
            work.reach[axis, length] = min(np.float32(best), tables.likely[axis, length])


@inlined
def _add_shifted(work: Work, words: int, shift: int) -> None:
    whole, part, sums = shift >> 6, shift & 63, work.sums
    for word in range(words - 1, whole, -1):
        carried = (np.uint64(sums[word - whole - 1]) >> np.uint64(1)) >> np.uint64(63 - part)
        sums[word] |= (sums[word - whole] << part) | np.int64(carried)
    sums[whole] |= sums[0] << part
