"""Free room as overlapping maximal cuboids."""

from stowline_solver.kernels import Table, i64, inlined, inner
from stowline_solver.model import Terms
from stowline_solver.strategies.beam.cuboids import contains, meets
from stowline_solver.strategies.beam.state import NOW, Move, Space, Style, Work

Cuboid = tuple[int, int, int, int, int, int]


@inlined
def corners(box: Space | Move) -> Cuboid:
    return i64(box.x0), i64(box.y0), i64(box.z0), i64(box.x1), i64(box.y1), i64(box.z1)


@inlined
def _note(fresh: Table[Space], count: int, style: Style, box: Cuboid) -> int:
    """Append to `fresh`, unless no package is that small. Returns the new count."""
    space = fresh[count]
    space.x0, space.y0, space.z0, space.x1, space.y1, space.z1 = box
    roomy = (space.x1 - space.x0 >= style.least_x) & (space.y1 - space.y0 >= style.least_y)
    return i64(count + (roomy & (space.z1 - space.z0 >= style.least_z) & (count + 1 < len(fresh))))


@inlined
def _adopt(work: Work, terms: Terms, style: Style, space: Space) -> None:
    """Rank by how near a corner of it is to a corner of the container, then by size."""
    progress = work.progress[NOW]
    if progress.spaces == work.spaces.shape[1]:
        return
    x = space.x0 if style.from_back else min(space.x0, terms.length - space.x1)
    y = min(space.y0, terms.width - space.y1)
    z = min(space.z0, terms.height - space.z1) if style.from_roof else space.z0
    volume = float(space.x1 - space.x0) * (space.y1 - space.y0) * (space.z1 - space.z0)
    share = volume / (float(terms.length) * terms.width * terms.height)
    space.rank = x * style.pull_x + y * style.pull_y + z * style.pull_z - 0.01 * share
    work.spaces[NOW, progress.spaces] = space
    progress.spaces += 1


@inlined
def drop(work: Work, index: int) -> None:
    progress = work.progress[NOW]
    progress.spaces -= 1
    work.spaces[NOW, index] = work.spaces[NOW, progress.spaces]


@inlined
def next_space(work: Work) -> int:
    spaces, best, lowest = work.spaces[NOW], 0, 1e30
    for index in range(work.progress[NOW].spaces):
        rank = spaces[index].rank
        best = index if rank < lowest else best
        lowest = min(rank, lowest)
    return best


@inner
def carve(work: Work, terms: Terms, style: Style, box: Cuboid) -> None:
    """Replace each space that the box cuts by the parts of it on each side of the box.

    A part lies against one face of the box, and so must any space that contains it. So parts, and
    spaces that only touch the box, are listed by face and compared within their face alone.
    """
    x0, y0, z0, x1, y1, z1 = box
    spaces, parts, touching = work.spaces[NOW], work.parts, work.touching
    part_count, touch_count = work.tallies[0], work.tallies[1]
    for face in range(6):
        part_count[face] = touch_count[face] = 0
    probe, met = parts[0, -1], 0
    probe.x1, probe.y1, probe.z1, probe.x0, probe.y0, probe.z0 = box
    for index in range(work.progress[NOW].spaces):
        work.met[met] = index
        met += meets(spaces[index], probe)
    for index in work.met[:met][::-1]:
        a0, b0, c0, a1, b1, c1 = corners(spaces[index])
        depth = min(a1 - x0, x1 - a0, b1 - y0, y1 - b0, c1 - z0, z1 - c0)
        if depth == 0:
            face = max(a0 == x1, 2 * (b1 == y0), 3 * (b0 == y1), 4 * (c1 == z0), 5 * (c0 == z1))
            touching[face, touch_count[face]] = spaces[index]
            touch_count[face] += 1
        elif depth > 0:
            drop(work, index)
            part_count[0] = _note(parts[0], part_count[0], style, (a0, b0, c0, x0, b1, c1))
            part_count[1] = _note(parts[1], part_count[1], style, (x1, b0, c0, a1, b1, c1))
            part_count[2] = _note(parts[2], part_count[2], style, (a0, b0, c0, a1, y0, c1))
            part_count[3] = _note(parts[3], part_count[3], style, (a0, y1, c0, a1, b1, c1))
            part_count[4] = _note(parts[4], part_count[4], style, (a0, b0, c0, a1, b1, z0))
            if not terms.supported:
                part_count[5] = _note(parts[5], part_count[5], style, (a0, b0, z1, a1, b1, c1))
    for face in range(6):
        for each in range(part_count[face]):
            part, covered = parts[face, each], False
            for other in parts[face, each + 1 : part_count[face]]:
                covered |= contains(other, part)
            for other in touching[face, : touch_count[face]]:
                covered |= contains(other, part)
            dx, dy, dz = part.x1 - part.x0, part.y1 - part.y0, part.z1 - part.z0
            if not covered and (terms.supported or takes_a_package(work, dx, dy, dz)):
                _adopt(work, terms, style, part)
                touching[face, touch_count[face]] = part
                touch_count[face] += 1


@inlined
def takes_a_package(work: Work, dx: int, dy: int, dz: int) -> bool:
    """Whether some package that is left may fit a room of that size."""
    along = work.orientations_fitting[0, i64(dx * work.scales[0])]
    across = work.orientations_fitting[1, i64(dy * work.scales[1])]
    up = work.orientations_fitting[2, i64(dz * work.scales[2])]
    left, fitting = work.orientations_left[NOW], 0
    for word in range(len(left)):
        fitting |= left[word] & along[word] & across[word] & up[word]
    return fitting != 0


@inner
def add_floor(work: Work, terms: Terms, style: Style, box: Cuboid) -> None:
    """Add the room over a new top, joined with the room over any level top beside it."""
    progress, spaces, fresh = work.progress[NOW], work.spaces[NOW], work.parts[0]
    count, each = _note(fresh, 0, style, box), 0
    while each < count:
        part, covered = fresh[each], False
        each += 1
        x0, y0, z0, x1, y1, z1 = corners(part)
        joined = count
        for index in range(progress.spaces - 1, -1, -1):
            if abs(spaces[index].z0 - z0) > style.step:
                continue
            a0, b0, c0, a1, b1, c1 = corners(spaces[index])
            if c0 == z0 and contains(spaces[index], part):
                covered = True
                break
            if c0 == z0 and contains(part, spaces[index]):
                drop(work, index)
            elif a0 <= x1 and x0 <= a1 and b0 <= y1 and y0 <= b1:
                if c0 != z0 and min(a1, x1) > max(a0, x0) and min(b1, y1) > max(b0, y0):
                    continue  # One is a floor already joined with the other.
                floor, top = max(z0, c0), min(z1, c1)
                if (a0 < x0) == (a1 < x1):
                    longer = min(x0, a0), max(y0, b0), floor, max(x1, a1), min(y1, b1), top
                    joined = _note(fresh, joined, style, longer)
                if (b0 < y0) == (b1 < y1):
                    wider = max(x0, a0), min(y0, b0), floor, min(x1, a1), max(y1, b1), top
                    joined = _note(fresh, joined, style, wider)
        if not covered:
            count = joined
            _adopt(work, terms, style, part)
