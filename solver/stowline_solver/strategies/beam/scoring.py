"""Chooses the best blocks for a site: merit × contact^a × usable^b.

Contact is the share of a block's surface that lies against something. Usable is the share of the
space that the block, and sums of the remaining packages' sides beyond it, could still fill. Both
are at most 1 and blocks are sorted by merit, so the scan ends at the first merit below the bar.
"""

from typing import Any

import numpy as np

from stowline_solver.kernels import i64, inlined, inner
from stowline_solver.kernels.bits import lowest_bit
from stowline_solver.model import Terms
from stowline_solver.strategies.beam.blocks import Block
from stowline_solver.strategies.beam.site import find_faces
from stowline_solver.strategies.beam.spaces import takes_a_package
from stowline_solver.strategies.beam.state import BATCH, NOW, Face, Site, Style, Tables, Work

ZERO, HALF, ONE, TWO = map(np.float32, (0, 0.5, 1, 2))
_LEAST_SHARE = np.float32(0.02)
_Figures = tuple[np.float32, np.float32, np.float32, np.float32, np.float32]
_AXIS_ORDERS = ((2, 1, 0), (1, 2, 0), (2, 0, 1), (1, 0, 2), (0, 2, 1), (0, 1, 2))


@inner
def choose(tables: Tables, work: Work, terms: Terms, wanted: int, ceiling: float) -> int:
    """Put the `wanted` best blocks that score under `ceiling` in `work.choices`; say how many."""
    site, style = work.site[0], tables.style[0]
    site.waiting = site.chosen = 0
    site.wanted, site.bar, site.ceiling = wanted, 0.0, ceiling
    if not takes_a_package(work, i64(site.free_x), i64(site.free_y), i64(site.free_z)):
        return 0
    if len(tables.repeatable):
        _offer_grids(tables, work, terms)
    along = tables.fitting[0, i64(site.free_x * tables.scales[0])]
    across = tables.fitting[1, i64(site.free_y * tables.scales[1])]
    up = tables.fitting[2, i64(site.free_z * tables.scales[2])]
    buildable, found = work.buildable[NOW], work.sums
    anything = 0
    for word in range(len(buildable)):
        found[word] = buildable[word] & along[word] & across[word] & up[word]
        anything |= found[word]
    cornered = _power(HALF, style.contact_power)
    for word in range(len(buildable) if anything else 0):
        members = found[word]
        if members and not terms.restricted:
            merit = tables.blocks[64 * word].merit
            if merit <= site.bar:
                break
            if merit * cornered <= site.bar:
                members &= _spanning(tables, site, word)
        while members:
            index = 64 * word + lowest_bit(members)
            members &= members - 1
            block = tables.blocks[index]
            _offer(work, terms, style, index, block, block.dx, block.dy, block.dz, ONE, block.merit)
            if site.waiting == BATCH:
                _score_waiting(work, terms, style)
    if site.waiting:
        _score_waiting(work, terms, style)
    return i64(site.chosen)


@inlined
def sinking(site: Site, block: Block) -> Any:
    """How far the block would nest into what is under the site."""
    return block.nesting if (block.slim_x == site.nest_x) & (block.slim_y == site.nest_y) else ZERO


@inlined
def _spanning(tables: Tables, site: Site, word: int) -> int:
    """Of 64 blocks, those that may reach a far side. The others have half contact at most."""
    short = -1
    for axis in range(3):
        least = (site.free_x, site.free_y, site.free_z)[axis] / (ONE + tables.style[0].tolerance)
        step = i64(least * tables.scales[axis])
        short &= tables.fitting[axis, step - 1, word] if step else 0
    return ~short


@inlined
def _offer(
    work: Work,
    terms: Terms,
    style: Style,
    index: int,
    block: Block,
    dx: np.float32,
    dy: np.float32,
    dz: np.float32,
    copies: np.float32,
    merit: np.float32,
) -> None:
    """Queue `copies` of a block that together measure dx × dy × dz, if they could win."""
    site, batch = work.site[0], work.candidates[0]
    weight = block.weight * copies
    fits = (dx <= site.free_x) & (dy <= site.free_y)
    rise = dz - sinking(site, block) if terms.restricted else dz
    fits &= rise <= site.free_z
    rest_x, rest_y = max(site.borne_x - dx, ZERO), max(site.borne_y - dy, ZERO)
    above = work.reach[2, np.uint32(max(site.free_z - rise, ZERO))]
    lid = block.lid if terms.supported else ONE
    if style.overhang > 0:
        over_x = max(dx - site.borne_x, ZERO) / block.slim_x
        over_y = max(dy - site.borne_y, ZERO) / block.slim_y
        borne = (ONE - over_x) * (ONE - over_y)
        fits &= (over_x <= style.overhang_x) & (over_y <= style.overhang_y)
        fits &= borne >= ONE - style.overhang
        merit *= max(ONE - (ONE - borne) * style.overhang_cost, _LEAST_SHARE)
    if terms.restricted:
        fits &= (weight <= site.spare) & ~(block.floor_only & site.raised)
        merit *= site.hazard_bias if block.hazardous else ONE
        merit *= work.favour[block.type]
        columns = dx * dy / (block.dx * block.dy)
        own = block.spare * columns - np.float32(weight) * (ONE - block.dz / dz)
        spare = max(min(own, site.spare - np.float32(weight)), ZERO)
        lid = block.lid * min(ONE, (spare + 1e-6) / (style.density * dx * dy * above + 1e-6))
    if terms.supported:
        covered = work.reach[0, np.uint32(dx)] * work.reach[1, np.uint32(dy)] / (dx * dy)
        lid *= ONE - style.narrow_top * (ONE - covered)
    usable = (
        (site.borne_x - rest_x + work.reach[0, np.uint32(rest_x)])
        * (site.borne_y - rest_y + work.reach[1, np.uint32(rest_y)])
        * (rise + above * lid)
        / (site.borne_x * site.borne_y * site.free_z)
    )
    slot = np.uint32(site.waiting)
    batch.dx[slot], batch.dy[slot], batch.dz[slot] = dx, dy, dz
    batch.merit[slot], batch.usable[slot], batch.block[slot] = merit, usable, index
    site.waiting += fits & (weight <= site.payload) & (merit > site.bar)


@inner
def _offer_grids(tables: Tables, work: Work, terms: Terms) -> None:
    """For plentiful small packages: the largest grids that the site and the stock allow."""
    site, style = work.site[0], tables.style[0]
    for each in range(len(tables.repeatable)):
        index, orientation = tables.repeatable[each], tables.orientations[each]
        if index < 0 or work.left[NOW, orientation.type] < 2:
            continue
        block, stock = tables.blocks[index], work.left[NOW, orientation.type]
        tiers = min(i64(site.free_z / block.dz), orientation.tiers)
        if block.weight > 0:
            stock = i64(min(stock, site.payload / block.weight))
            footing = site.spare * block.dx * block.dy / (site.borne_x * site.borne_y)
            tiers = i64(min(tiers, max(1.0, footing / block.weight)))
        most = i64(site.borne_x / block.dx), i64(site.borne_y / block.dy), tiers
        full = most[0] * most[1] * most[2]
        if stock < 2 or full < 2 or min(stock, full) * block.merit <= site.bar:
            continue
        for variant in range(6):
            nx, ny, nz = _grid_variant(most, stock, variant)
            copies = np.float32(nx * ny * nz)
            if copies > 1:
                dx, dy = block.dx * np.float32(nx), block.dy * np.float32(ny)
                merit = block.merit * copies
                dz = block.dz * np.float32(nz)
                _offer(work, terms, style, index, block, dx, dy, dz, copies, merit)
                if site.waiting == BATCH:
                    _score_waiting(work, terms, style)


@inlined
def _grid_variant(most: tuple[int, int, int], stock: int, variant: int) -> tuple[int, int, int]:
    """With stock to spare, the full grid or a little less; else spend it axis by axis."""
    if most[0] * most[1] * most[2] <= stock:
        less_y = i64(variant == 2) + 2 * i64(variant == 4) + 3 * i64(variant == 5)
        return most[0] - i64(variant == 1), max(0, most[1] - less_y), most[2] - i64(variant == 3)
    first, second, third = _AXIS_ORDERS[variant]
    a = min(most[first], stock)
    b = min(most[second], stock // a)
    c = min(most[third], stock // (a * b))
    return (
        a if first == 0 else b if second == 0 else c,
        a if first == 1 else b if second == 1 else c,
        a if first == 2 else b if second == 2 else c,
    )


@inlined
def _power(base: np.float32, halves: int) -> np.float32:
    """base ** (halves / 2), for halves below 32, with no call and no branch."""
    square = base * base
    fourth = square * square
    low = (np.sqrt(base) if halves & 1 else ONE) * (base if halves & 2 else ONE)
    high = (square if halves & 4 else ONE) * (fourth if halves & 8 else ONE)
    return np.float32(low * high * (fourth * fourth if halves & 16 else ONE))


@inlined
def _touch(face: _Figures, depth: np.float32, u: np.float32, v: np.float32) -> np.float32:
    least, u0, u1, v0, v1 = face
    area = max(min(u, u1) - u0, ZERO) * max(min(v, v1) - v0, ZERO)
    return area if depth >= least else ZERO


@inlined
def _values(face: Face) -> _Figures:
    return face.least, face.u0, face.u1, face.v0, face.v1


@inner
def _score_waiting(work: Work, terms: Terms, style: Style) -> None:
    site, batch = work.site[0], work.candidates[0]
    if work.face_counts[0] < 0:
        find_faces(work, terms, style)
    for slot in range(BATCH):
        batch.touch[slot] = ZERO
    for index in range(work.face_counts[0]):
        face = _values(work.faces[0, index])
        for slot in range(BATCH):
            batch.touch[slot] += _touch(face, batch.dx[slot], batch.dy[slot], batch.dz[slot])
    for index in range(work.face_counts[1]):
        face = _values(work.faces[1, index])
        for slot in range(BATCH):
            batch.touch[slot] += _touch(face, batch.dy[slot], batch.dx[slot], batch.dz[slot])
    for index in range(work.face_counts[2]):
        face = _values(work.faces[2, index])
        for slot in range(BATCH):
            batch.touch[slot] += _touch(face, batch.dz[slot], batch.dx[slot], batch.dy[slot])
    contact_power, loss_power = style.contact_power, style.loss_power
    for slot in range(BATCH):
        dx, dy, dz = batch.dx[slot], batch.dy[slot], batch.dz[slot]
        contact = max(batch.touch[slot] / (TWO * (dx * dy + dy * dz + dz * dx)), _LEAST_SHARE)
        usable = max(batch.usable[slot], _LEAST_SHARE)
        batch.merit[slot] *= _power(contact, contact_power) * _power(usable, loss_power)
    for slot in range(site.waiting):
        if site.bar < batch.merit[slot] < site.ceiling:
            _shortlist(work, slot)
    site.waiting = 0


@inlined
def _shortlist(work: Work, slot: int) -> None:
    site, batch, choices = work.site[0], work.candidates[0], work.choices
    score, place = batch.merit[slot], min(site.chosen, site.wanted - 1)
    while place > 0 and choices[place - 1].score < score:
        choices[place] = choices[place - 1]
        place -= 1
    choice = choices[place]
    choice.score, choice.block = score, batch.block[slot]
    choice.dx, choice.dy, choice.dz = batch.dx[slot], batch.dy[slot], batch.dz[slot]
    site.chosen = min(site.chosen + 1, site.wanted)
    if site.chosen == site.wanted:
        site.bar = choices[site.chosen - 1].score
