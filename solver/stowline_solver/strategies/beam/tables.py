"""Builds a search's blocks, lookup tables and scratch arrays."""

import math

import numpy as np

from stowline_solver.kernels import Floats, Ints, Table
from stowline_solver.kernels.bits import words_for
from stowline_solver.model import Grid, Orientation, boxes_in
from stowline_solver.placing.job import MOST_GRIDS, Job
from stowline_solver.strategies.beam import state
from stowline_solver.strategies.beam.blocks import MOST_LEAVES, Block, BlockPool, build_blocks
from stowline_solver.strategies.beam.drums import drum_blocks
from stowline_solver.strategies.beam.formations import nested_blocks
from stowline_solver.strategies.beam.masks import (
    SIZE_STEPS,
    mark_needs,
    mask_by_size,
    mask_by_stock,
)
from stowline_solver.strategies.beam.merit import merits
from stowline_solver.strategies.beam.reach import likely_reach
from stowline_solver.strategies.beam.seeds import patterned_blocks, simple_grids
from stowline_solver.strategies.beam.state import NOW, ROOT, Style, Tables, Work
from stowline_solver.strategies.beam.tuning import Tuning

MOST_BRANCHES = 4096
_STOCK_ROWS = 6000
"""Bounds the stock masks, which take a row for each number of copies that some block needs."""
_ROUND_LID = 0.3
"""How much of the room over cylinders is likely to be filled, since little can stand on them."""


def build_tables(job: Job, tuning: Tuning, random: np.random.Generator) -> Tables:
    """The job must have at least one orientation."""
    most_copies = max(4, _STOCK_ROWS // len(np.unique(job.orientations["type"])))
    grids, cut_short = simple_grids(job, most_copies, max(tuning.blocks, 2000))
    codes = random.integers(-(2**63), 2**63, len(job.counts))
    blocks, leaves = _blocks(job, tuning, grids, codes, most_copies)
    noise = np.exp(tuning.noise * random.standard_normal(len(blocks)))
    blocks["merit"] = merits(job, tuning, blocks, leaves) * noise
    order = np.argsort(-blocks["merit"])
    blocks = blocks.take(order)
    singles = np.argsort(order)[np.flatnonzero(boxes_in(grids) == 1)]
    repeatable = np.where(cut_short, singles, -1) if cut_short.any() else singles[:0]

    words = words_for(len(blocks))
    scales = (SIZE_STEPS - 1) / np.array(job.room, float)
    first_orientation = np.searchsorted(job.orientations["type"], np.arange(len(job.counts) + 1))
    first_copy, used = np.r_[0, np.cumsum(job.counts)], np.zeros_like(job.counts)
    needs = np.zeros(first_copy[-1] + 1, np.int64)
    mark_needs(blocks, leaves, first_copy, used, needs)
    rows = np.cumsum(needs) - needs
    lacking = np.zeros((rows[-1], words), np.int64)
    mask_by_stock(blocks, leaves, first_copy, rows, used, lacking)
    return Tables(
        _style(job, tuning), blocks, leaves, job.orientations, first_orientation, repeatable,
        job.values, codes, scales, _by_size(blocks, blocks["nesting"], scales),
        first_copy, rows, lacking, likely_reach(job, tuning.choices),
    )  # fmt: skip


def _by_size(boxes: Table[Block] | Table[Orientation], nesting: Floats, scales: Floats) -> Ints:
    sizes = np.array([boxes["dx"], boxes["dy"], boxes["dz"] - nesting], np.float64)
    fitting = np.zeros((3, SIZE_STEPS, words_for(len(boxes))), np.int64)
    mask_by_size(sizes, scales, fitting)
    return fitting


def _blocks(
    job: Job, tuning: Tuning, grids: Table[Grid], codes: Ints, most_copies: int
) -> tuple[Table[Block], Table[Grid]]:
    patterns = patterned_blocks(job) if tuning.patterns else []
    if job.terms["restricted"][0]:
        patterns += [*nested_blocks(job), *drum_blocks(job, varied=tuning.patterns)]
    ends = np.cumsum([1] * len(grids) + [len(pattern) for pattern in patterns])
    room = max(tuning.blocks, len(ends))
    leaves = Grid.empty(ends[-1] + (room - len(ends) + 1) * MOST_LEAVES)
    leaves[: ends[-1]] = np.concatenate([grids, *patterns], dtype=Grid.dtype)
    pool = BlockPool(
        terms=job.terms,
        types=job.types,
        counts=job.counts,
        values=job.values,
        codes=codes,
        blocks=Block.empty(room),
        leaves=leaves,
        sizes=np.empty((4, room), np.float32),
        contents=np.empty(room, np.int64),
        seen=np.zeros(1 << (2 * room).bit_length(), np.int64),
        used=np.zeros_like(job.counts),
        close=(close := np.zeros(room // 8 * 8 + 8, np.bool_)),
        close_words=close.view(np.int64),
    )
    count = build_blocks(pool, ends, float(tuning.least_fill), most_copies)
    blocks = pool.blocks[:count]
    blocks["lid"][job.types["round"][blocks["type"]]] *= _ROUND_LID
    return blocks, leaves


def _style(job: Job, tuning: Tuning) -> Table[Style]:
    terms, rules, types = job.terms[0], job.assortment.stock.rules, job.assortment.types
    shares = terms["min_support"], terms["min_support_length"], terms["min_support_width"]
    checked = terms["restricted"] or len(job.start_grids) > 0
    style = np.zeros(1, state.Style.dtype)
    style["most_value"] = job.most_value * (1 - 1e-12)
    style["pull_x"], style["pull_y"], style["pull_z"] = tuning.pull
    style["contact_power"], style["loss_power"] = round(2 * tuning.contact), round(2 * tuning.loss)
    style["tolerance"], style["narrow_top"] = tuning.tolerance, tuning.narrow_top
    if terms["supported"] and tuning.overhang_cost is not None:
        # Under a half, so that every package's own centre stays over what bears it.
        area, along, across = (max(0, min(1 - share, 0.45) - 1e-5) for share in shares)
        style["overhang"], style["overhang_x"], style["overhang_y"] = area, along, across
        style["overhang_cost"] = tuning.overhang_cost
    density = (job.counts @ types["weight"]) / (job.counts @ types["volume"])
    style["density"] = tuning.density * density
    for axis in "xy":
        style[f"least_{axis}"] = job.orientations[f"d{axis}"].min()
    wanted = types[job.orientations["type"]]
    style["least_z"] = (job.orientations["dz"] - wanted["nesting"]).min()
    style["step"] = max(0, terms["level_tolerance"] - job.types["slack"].max())
    style["shaped"] = wanted["nesting"].any() or job.types["round"].any()
    mixed = wanted["forklift"].any() and job.types["frail"].any()
    style["steered"] = terms["restricted"] and (mixed or np.ptp(job.types["stop"]) > 0)
    style["stop_cost"], style["floor_cost"] = tuning.stop_cost, tuning.floor_cost
    style["checked"] = checked
    unsure = terms["doors"] or style["overhang"][0] > 0 or job.assortment.stock.limits_loads(wanted)
    style["audited"] = not checked and unsure
    style["from_back"] = job.from_back
    style["from_roof"] = not (checked or terms["supported"] or terms["doors"] or job.from_back)
    if job.balanced:
        (length, width, height), (room_x, room_y, _) = job.container.size, job.container.room
        style["balance_weight"] = job.values[job.orientations["type"]].min() / 2
        style["middle_x"], style["middle_y"] = room_x / 2, room_y / 2
        style["leeway_x"] = rules.max_offset_length * length
        style["leeway_y"] = rules.max_offset_width * width
        upright = width / 2 / max(math.tan(math.radians(rules.min_tilt_across)), 1e-9)
        style["highest"] = min(upright, (rules.max_gravity_height or 1) * height)
    return style


def new_work(job: Job, tables: Tables) -> Work:
    """Scratch for one thread, with the root yet to be set up."""
    fixed = len(job.start_grids) + len(job.container.obstacles)
    moves = fixed + min(job.most_boxes, MOST_GRIDS) + 3
    spaces, words = 100 + 12 * moves, tables.fitting.shape[2]
    orientations_fitting = _by_size(
        job.orientations, job.types["nesting"][job.orientations["type"]], tables.scales
    )
    work = Work(
        progress=np.zeros(3, state.Progress.dtype),
        spaces=np.empty((3, spaces), state.Space.dtype),
        left=np.tile(job.counts, (3, 1)),
        buildable=np.full((3, words), -1, np.int64),
        moves=np.empty(moves, state.Move.dtype),
        orientations_left=np.full((3, orientations_fitting.shape[2]), -1, np.int64),
        orientations_fitting=orientations_fitting,
        scales=tables.scales,
        met=np.empty(spaces + 1, np.int32),
        parts=np.empty((6, spaces), state.Space.dtype),
        touching=np.empty((6, 2 * spaces), state.Space.dtype),
        tallies=np.zeros((2, 6), np.int64),
        reach=np.empty((3, max(job.room) + 1), np.float32),
        sums=np.empty(max(words, words_for(max(job.room))), np.int64),
        site=np.zeros(1, state.Site.dtype),
        by_stop=np.argsort(-job.assortment.types["stop"]),
        favour=np.ones(len(job.counts), np.float32),
        faces=np.empty((3, 64), state.Face.dtype),
        face_counts=np.zeros(3, np.int64),
        candidates=np.ones(1, state.Candidates.dtype),
        choices=np.empty(MOST_BRANCHES, state.Choice.dtype),
    )
    work.progress["spaces"][ROOT] = -1
    work.progress["hazards_left"][NOW] = job.counts @ job.assortment.types["hazardous"]
    return work
