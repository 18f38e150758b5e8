"""A few containers of very mixed cargo: choose a cheaper mix, and try to get all into it."""

import math
from collections import Counter
from collections.abc import Sequence

from stowline_solver.model import Budget, ContainerType, Packing, cost
from stowline_solver.planning.selection.sequential import Sequential

Mix = tuple[ContainerType, ...]

_MOST_CONTAINERS, _MOST_MIXES = 8, 5000
_USUAL_GAP = 200
"""Millimetres along each side of a container that mixed cargo leaves empty."""
_CAUTION, _DOUBT = 40, 0.15
"""The logarithm of a mix's chance rises by the first with its room, as a share of the cargo's
volume, and falls by the second with each failure."""


def suits(builder: Sequential, packings: Sequence[Packing]) -> bool:
    """With many containers or few types, good loads repeat, and the other ways do better."""
    mixes = math.comb(len(builder.fleet) + len(packings) + 1, len(builder.fleet))
    few = 1 < len(packings) <= _MOST_CONTAINERS and mixes <= _MOST_MIXES
    return few and len(builder.counts) > 4 * len(packings)


class Aim:
    def __init__(self, builder: Sequential) -> None:
        self._builder = builder
        self._needs = builder.needs(builder.counts, builder.fleet)
        self._volume = float(builder.counts @ builder.volumes)
        self._mixes: list[Mix] | None = None
        self._failures: Counter[Mix] = Counter()

    def mix_below(self, packings: Sequence[Packing]) -> Mix:
        """The cheaper mix with the greatest saving, times its chance. Empty if none might do."""
        price = cost(packings)
        if self._mixes is None:
            self._mixes = self._needs.mixes(below=price, most=len(packings) + 1)
        savings = {mix: price - sum(container.cost for container in mix) for mix in self._mixes}

        def promise(mix: Mix) -> float:
            room = sum(math.prod(max(1, side - _USUAL_GAP) for side in c.room) for c in mix)
            chance = _CAUTION * min(room / self._volume, 1.5) - _DOUBT * self._failures[mix]
            return math.log(savings[mix]) + chance

        return max((mix for mix in savings if savings[mix] > 1e-9), key=promise, default=())

    def attempt(self, mix: Mix, budget: Budget) -> list[Packing]:
        """Loads for the mix, which may leave some cargo out."""
        builder = self._builder
        packings = builder.into(mix, builder.counts, budget)
        if (left := builder.left_by(packings)).any():
            self._failures[mix] += 1
            builder.learn(left, budget.random)
        return packings
