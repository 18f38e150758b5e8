"""The task that a strategy solves: put the most value into one container."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from stowline_solver.kernels import Flags, Floats, Ints, Table
from stowline_solver.kernels.bits import words_for
from stowline_solver.model import Assortment, ContainerType, Load, Packing, Size, Stock
from stowline_solver.model.checker import BOOKMARKS, Checker, Contact, Tally
from stowline_solver.model.records import UNLIMITED, Grid, Orientation, PackageType, Terms, boxes_in
from stowline_solver.placing.place import place_grids
from stowline_solver.placing.rulebook import COLUMN, most_tiers, needs_checks, terms_of

MOST_GRIDS = 6000
"""Most separate grids that one job places."""


@dataclass(frozen=True)
class Start:
    """Cargo that is already in the container and stays where it is."""

    load: Load
    sealed: bool = False
    """Nothing may be put behind it, so that what comes now can be unloaded first."""
    trusted: bool = False
    """It is taken even if it breaks a rule, as it always is in a container that is `begun`."""


@dataclass(frozen=True)
class Job:
    """Load up to `counts` of each type into `container`, for the highest sum of `values`."""

    assortment: Assortment
    container: ContainerType
    counts: Ints
    values: Floats
    """Of one copy of each type, on the scale of its volume."""
    start: Start | None = None
    within: Size | None = None
    """A smaller room than the container's, to keep a part load low or short."""
    from_back: bool = False
    """Build from the back wall alone, leaving any spare room at the doors."""
    flat: bool = False
    """Use the floor before stacking anything."""
    balanced: bool = False
    """Of loads of one value, prefer one that a shift can bring within the balance limits."""

    @classmethod
    def of(cls, assortment: Assortment, container: ContainerType) -> "Job":
        """The most volume of the whole cargo."""
        return cls(assortment, container, assortment.counts, assortment.types["volume"].copy())

    @property
    def room(self) -> Size:
        return self.within or self.container.room

    @cached_property
    def start_grids(self) -> Table[Grid]:
        """Lowest first, each of a type of its own."""
        if self.start is None:
            return Grid.empty(0)
        grids = self.start.load.grids.copy()
        grids["type"] = len(self.counts) + np.arange(len(grids))
        return grids[np.argsort(grids["z"], kind="stable")]

    @cached_property
    def types(self) -> Table[PackageType]:
        """The assortment's types, then those of `start_grids`."""
        stock, types = self.assortment.stock, self.assortment.types
        if self.start is None:
            return types
        return np.concatenate([types, self.start.load.types(stock)], dtype=stock.dtype)

    @cached_property
    def orientations(self) -> Table[Orientation]:
        """By type: every way that a wanted type passes the door and fits the room."""
        wanted = np.flatnonzero((self.counts > 0) & (self.values > 0)).tolist()
        ways = self.assortment.orientations
        rows = [(n, *size, 1) for n in wanted for size in ways[n]]
        dx, dy, dz = np.array([row[1:4] for row in rows], np.int64).reshape(-1, 3).T
        fits = (dx <= self.room[0]) & (dy <= self.room[1]) & (dz <= self.room[2])
        fits &= self.container.admits(dx, dy, dz)
        found = np.array([*compress(rows, fits)], Orientation.dtype)
        if not self.flat:
            found["tiers"] = most_tiers(self.types[found["type"]], found, self.room[2])
        return found

    @cached_property
    def terms(self) -> Table[Terms]:
        """One row."""
        stock, start = self.assortment.stock, self.start
        terms = terms_of(self.container, stock.rules)
        terms["length"], terms["width"], terms["height"] = self.room
        aboard = start.load.weight(stock) if start else 0
        terms["payload"] = min(self.container.payload - aboard, UNLIMITED)
        types = self.types[np.append(self.counts > 0, np.ones(len(self.start_grids), np.bool_))]
        if (start and start.sealed) or self._trusts or needs_checks(types, terms[0]):
            terms["restricted"] = True
        return terms

    @property
    def _trusts(self) -> bool:
        return self.container.begun or bool(self.start and self.start.trusted)

    @cached_property
    def most_boxes(self) -> int:
        """No load has more new packages than this."""
        volumes = self.assortment.types["volume"][self.counts > 0]
        fitting = np.prod(self.room, dtype=float) // volumes.min(initial=np.inf)
        return int(min(self.counts.sum(), fitting))

    @cached_property
    def most_value(self) -> float:
        """The value of loading every copy that has an orientation."""
        types = np.unique(self.orientations["type"])
        return float(self.counts[types] @ self.values[types])

    def new_checker(self) -> Checker:
        """A checker that holds the start, and checks placements against the job's rules."""
        start, terms = self.start_grids, self.terms.copy()
        terms["payload"], terms["trusting"] = UNLIMITED, self._trusts
        grids = len(start) + min(self.most_boxes, MOST_GRIDS) + 2
        boxes = int(boxes_in(start).sum()) + self.most_boxes + 1
        checker = Checker(
            terms=terms,
            types=self.types,
            clashes=self.assortment.stock.clashes,
            obstacles=np.array(
                [(0, *cuboid, 1, 1, 1) for cuboid in self.container.obstacles], Grid.dtype
            ),
            tally=Tally.zeros(2 + BOOKMARKS),
            grids=Grid.empty(grids),
            first_column=np.empty(grids, np.int64),
            columns=np.empty(boxes, COLUMN),
            contacts=Contact.empty(8 * boxes),
            followers=np.zeros((grids + 3, words_for(grids)), np.int64),
            supports=np.empty(grids, np.int64),
            journal=np.empty(boxes, COLUMN),
            journal_index=np.empty(boxes, np.int64),
            bookmarked=np.empty((BOOKMARKS, boxes), COLUMN),
        )
        if len(start):
            placed = np.zeros(len(start), np.bool_)
            place_grids(checker, start, placed)
            checker.tally["weight"] = 0
            if not placed.all():
                raise StartRefused
        terms["payload"], terms["trusting"] = self.terms["payload"], False
        terms["sealed"] = len(start) if self.start and self.start.sealed else 0
        return checker

    def accepted(self, grids: Table[Grid]) -> Flags:
        """Flags the new grids that the rules allow, each given the allowed ones before it."""
        placed = np.zeros(len(grids), np.bool_)
        place_grids(self.new_checker(), grids, placed)
        return placed

    def packing(self, grids: Table[Grid], strategy: str) -> Packing:
        """The answer made of these new grids."""
        counts = np.bincount(grids["type"], boxes_in(grids), len(self.counts)).astype(np.int64)
        return Packing(self.container, grids.copy(), counts, float(counts @ self.values), strategy)


class StartRefused(Exception):
    """The cautious checks cannot vouch for the start, so nothing may be added to it."""


def keeps_rules(load: Load, stock: Stock) -> bool:
    """Whether the checks that a search must pass accept the whole load where it now stands."""
    try:
        _holding(Start(load), stock)
    except StartRefused:
        return False
    return True


def borne_loads(load: Load, stock: Stock) -> Floats:
    """At most what weight lies on each of `load.boxes`, whether or not it keeps the rules."""
    checker = _holding(Start(load, trusted=True), stock)
    copies = boxes_in(load.grids)
    grid = np.repeat(np.arange(len(copies)), copies)
    first = np.empty(len(copies), np.int64)
    first[checker.grids["type"][: len(copies)]] = checker.first_column[: len(copies)]
    ny, nz = load.grids["ny"][grid], load.grids["nz"][grid]
    i, rest = np.divmod(np.arange(len(grid)) - load.first_boxes[grid], ny * nz)
    tier, j = np.divmod(rest, ny)
    on_top = checker.columns["load"][first[grid] + i * ny + j]
    return np.asarray(on_top + (nz - 1 - tier) * checker.types["weight"][grid])


def _holding(start: Start, stock: Stock) -> Checker:
    nothing = Assortment(stock, stock.traits[:0], np.empty(0, np.int64), [], [])
    return replace(Job.of(nothing, start.load.container), start=start).new_checker()
