"""Finds a plan at once, then tries cheaper ones with growing effort until the bound is met."""

import math
from collections.abc import Callable, Sequence

from stowline_solver.model import Assortment, Budget, Packing, cost, shares
from stowline_solver.planning.selection import aiming
from stowline_solver.planning.selection.covering import cover
from stowline_solver.planning.selection.fleet import Fleet, remaining
from stowline_solver.planning.selection.sequential import Sequential
from stowline_solver.strategies.interface import Fill

_GROWTH, _AIM_GROWTH = 1.6, 1.2
"""Of the effort, from one round to the next."""
_TAIL = 3
"""How many of the emptiest containers are tried in other mixes."""
_HOPELESS_FILL = 0.9
"""If a fixed fleet would have to be fuller than this, aim at volume rather than at taking all."""
_MOST_IDLE_ROUNDS, _MOST_IDLE_AIMS = 12, 4


def select(
    assortment: Assortment,
    fleet: Fleet,
    fill: Fill,
    budget: Budget,
    report: Callable[[Sequence[Packing]], None] = lambda packings: None,
    *,
    aims: bool = False,
) -> list[Packing]:
    """The loads that take the most volume, then cost least; `report` sees each improvement.

    With `aims`, parts of the loads may be the beam's work, whatever `fill` is.
    """
    return _Search(Sequential(assortment, fleet, fill), budget, report, aims).run()


class _Search:
    def __init__(
        self,
        builder: Sequential,
        budget: Budget,
        report: Callable[[Sequence[Packing]], None],
        aims: bool,
    ) -> None:
        self._aims = aims
        self._builder, self._budget, self._report = builder, budget, report
        self._best: list[Packing] = []

    def run(self) -> list[Packing]:
        builder, budget = self._builder, self._budget
        began = budget.now
        self._offer(builder.freely(builder.counts, builder.fleet, budget.share(0), finish=True))
        first_plan = budget.now - began
        if not self._best or not budget.left:
            return self._best
        bound = builder.needs(builder.counts, builder.fleet).least_cost()
        capacity = sum(container.room_volume * n for container, n in builder.fleet.items())
        crowded = builder.counts @ builder.volumes > _HOPELESS_FILL * capacity
        if not self._is_complete() and (crowded or bound == math.inf):
            builder.urgency[:] = 1
            self._offer(builder.freely(builder.counts, builder.fleet, budget, finish=False))
        effort, idle, attempt = shares.FIRST_ROUND * budget.left, 0, 0
        while budget.left and idle < _MOST_IDLE_ROUNDS:
            if self._is_complete() and cost(self._best) <= bound:
                break
            if self._aims and self._is_complete() and aiming.suits(builder, self._best):
                self._aim(max(shares.FIRST_AIM * budget.left, 2 * first_plan))
                self._aims = False
                continue
            before, began = self._rank(self._best), budget.now
            self._round(
                budget.share(1 if 2 * effort > budget.left else effort / budget.left), attempt
            )
            # A round that ends early has run out of things to try, and more effort cannot help.
            spent = budget.now - began >= effort / 2
            idle = 0 if spent or self._rank(self._best) < before else idle + 1
            effort, attempt = effort * _GROWTH, attempt + 1
        return self._best

    def _aim(self, effort: float) -> None:
        """Until the time is up, or nothing is cheaper, or the attempts end before their time."""
        aim, budget, idle = aiming.Aim(self._builder), self._budget, 0
        while (
            (left := budget.left) and idle < _MOST_IDLE_AIMS and (mix := aim.mix_below(self._best))
        ):
            before, began = cost(self._best), budget.now
            self._offer(aim.attempt(mix, budget.share(effort / left)))
            if cost(self._best) == before:
                idle = 0 if budget.now - began >= effort / 4 else idle + 1
                effort *= _AIM_GROWTH

    def _round(self, budget: Budget, attempt: int) -> None:
        builder = self._builder
        if self._is_complete() and len(self._best) <= _TAIL:
            self._remix(self._best, budget, attempt)
            return
        plentiful = len(self._best) * 4 >= len(builder.counts)
        if self._is_complete() and plentiful and attempt % 3 == 2:
            packings = cover(builder, budget.share(shares.COVER))
        else:
            share = budget.share(shares.SEQUENCE if self._is_complete() else 1)
            packings = builder.freely(builder.counts, builder.fleet, share, finish=False)
            left = builder.left_by(packings)
            builder.learn(left if left.any() else packings[-1].counts, budget.random)
            if left.any() and self._is_complete():
                fleet = remaining(builder.fleet, (packing.container for packing in packings))
                packings += builder.freely(left, fleet, budget, finish=False)
        self._offer(packings)
        if not builder.left_by(packings).any():
            self._remix(packings, budget, attempt)

    def _remix(self, packings: list[Packing], budget: Budget, attempt: int) -> None:
        """Put the cargo of the emptiest containers into a cheaper mix, again and again."""
        builder, size = self._builder, _TAIL - (attempt % _TAIL if len(packings) > _TAIL else 0)
        while budget.left:
            packings = sorted(packings, key=self._fullness, reverse=True)
            head, tail = packings[:-size], packings[-size:]
            counts = builder.left_by(head)
            fleet = remaining(builder.fleet, (packing.container for packing in head))
            mixes = builder.needs(counts, fleet).mixes(below=cost(tail), most=len(tail) + 1)
            if not mixes:
                return
            # The roomiest is the likeliest; the others get turns, as room is not all that counts.
            tries = list(dict.fromkeys([mixes[0], mixes[attempt % len(mixes)]]))
            for done, mix in enumerate(tries):
                share = budget.share(1 if done == len(tries) - 1 else shares.ROOMIEST_MIX)
                candidate = head + builder.into(mix, counts, share)
                if not (left := builder.left_by(candidate)).any():
                    break
                builder.learn(left, budget.random)
            else:
                return
            self._offer(packings := candidate)

    def _fullness(self, packing: Packing) -> float:
        by_volume = packing.counts @ self._builder.volumes / packing.container.room_volume
        by_weight = packing.counts @ self._builder.weights / (packing.container.payload or 1)
        return float(max(by_volume, by_weight))

    def _is_complete(self) -> bool:
        return not self._builder.left_by(self._best).any()

    def _rank(self, packings: list[Packing]) -> tuple[float, float, int, float]:
        return *self._builder.rank(packings), min(map(self._fullness, packings), default=0)

    def _offer(self, packings: list[Packing]) -> None:
        if self._rank(packings) < self._rank(self._best):
            self._best = sorted(packings, key=self._fullness, reverse=True)
            self._report(self._best)
