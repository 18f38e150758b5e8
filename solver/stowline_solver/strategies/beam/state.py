"""The arrays that the beam's kernels work on."""

from typing import Any, NamedTuple

import numpy as np

from stowline_solver.kernels import (
    F32,
    F64,
    FLAG,
    I32,
    I64,
    Floats,
    Ints,
    Record,
    Table,
    by_reference,
    i64,
)
from stowline_solver.model import Grid, Orientation
from stowline_solver.strategies.beam.blocks import Block


class Space(Record):
    """A maximal empty cuboid. With support on, all its floor is borne. The lowest rank is next."""

    x0 = y0 = z0 = x1 = y1 = z1 = I32
    rank = F64


class Move(Record):
    """A block in its place, mirrored to sit flush in its corner, and the free top that it offers.

    An envelope larger than the block means that its single package is repeated to fill it.
    """

    x0 = y0 = z0 = x1 = y1 = z1 = block = top_x0 = top_y0 = top_x1 = top_y1 = ceiling = I32
    flip_x = flip_y = FLAG


class Progress(Record):
    """`contents` is the sum of the codes of all that is loaded."""

    value = weight = F64
    spaces = moves = contents = hazards_left = I64


class Style(Record):
    """How to search one job; `Tuning` explains most of it.

    `checked`: every placement is checked. `audited`: free spaces keep nearly every rule by
    themselves, so only a new best load is. `least_*`: the smallest sides of any package.
    Tops that differ by up to `step` make one floor.
    `steered`: the cargo has several stops, or both forklift and frail cargo.
    `shaped`: some of it nests or is round.
    """

    most_value = least_value = pull_x = pull_y = pull_z = middle_x = middle_y = leeway_x = F64
    leeway_y = highest = balance_weight = F64
    tolerance = overhang = overhang_x = overhang_y = overhang_cost = density = narrow_top = F32
    stop_cost = floor_cost = F32
    contact_power = loss_power = least_x = least_y = least_z = step = I32
    checked = audited = steered = shaped = from_back = from_roof = FLAG


BATCH = 32

_FLOAT_BATCH: Any = np.dtype(("f4", BATCH))
_INT_BATCH: Any = np.dtype(("i4", BATCH))


class Candidates(Record):
    """Blocks waiting to be scored. One record with fixed offsets lets the compiler use vectors."""

    dx = dy = dz = merit = usable = touch = _FLOAT_BATCH
    block = _INT_BATCH


class Choice(Record):
    score = dx = dy = dz = F32
    block = I32


class Face(Record):
    """A surface, seen from the site's corner, that a block `least` long toward it touches."""

    least = u0 = u1 = v0 = v1 = F32


class Site(Record):
    """The space being filled, seen from the corner (x, y, z) where the block will go.

    `free` sizes exceed `borne` ones where a block may overhang. Only scores between `bar` and
    `ceiling` are chosen. A nesting package with a base of `nest_x` × `nest_y` would sink in there.
    `disc` is the diameter of the cylinder that the corner is over, if any.
    """

    payload = F64
    borne_x = borne_y = free_x = free_y = free_z = spare = hazard_bias = bar = ceiling = F32
    nest_x = nest_y = disc = F32
    x = y = z = waiting = chosen = wanted = I32
    flip_x = flip_y = flip_z = raised = FLAG


NOW, ROOT, NODE = map(i64, range(3))
"""Rows of the arrays that `Work` keeps bookmarks of."""


@by_reference
class Tables(NamedTuple):
    """What a search reads and never writes."""

    style: Table[Style]  # one row
    blocks: Table[Block]  # by falling merit
    leaves: Table[Grid]
    orientations: Table[Orientation]
    first_orientation: Ints  # for each type, in `orientations`
    repeatable: (
        Ints  # for each orientation, its one-package block if grids of it are made on demand
    )
    values: Floats  # for each type
    codes: Ints
    scales: Floats  # (3,) size steps to a millimetre
    fitting: Ints  # (3, size steps, words)
    first_copy: Ints  # for each type, in `rows`
    rows: Ints  # for each type and number of copies left, a row of `lacking`
    lacking: Ints  # (rows, words)
    likely: Floats  # like `Work.reach`, which it caps


@by_reference
class Work(NamedTuple):
    """One thread's partial load and scratch."""

    progress: Table[Progress]  # (3,)
    spaces: Table[Table[Space]]  # (3, n)
    left: Ints  # (3, types) copies not yet loaded
    buildable: Ints  # (3, words) blocks for which enough is left
    moves: Table[Move]
    orientations_left: Ints  # (3, words) orientations of the types that are left
    orientations_fitting: Ints  # like `Tables.fitting`, for orientations
    scales: Floats
    met: Ints  # scratch, for each space or move
    parts: Table[Table[Space]]  # (6, n) scratch
    touching: Table[Table[Space]]  # (6, 2n) scratch
    tallies: Ints  # (2, 6) how many are in each row of `parts` and `touching`
    reach: Floats  # (3, longest side + 1): the most of each length that package sides add up to
    sums: Ints  # scratch words for `reach`
    site: Table[Site]  # one row
    by_stop: Ints  # the types, those of the last stop first
    favour: Floats  # for each type, from 0 to 1: how well it suits the site
    faces: Table[Table[Face]]  # (3, n)
    face_counts: Ints  # (3,)
    candidates: Table[Candidates]  # one row
    choices: Table[Choice]  # best first
