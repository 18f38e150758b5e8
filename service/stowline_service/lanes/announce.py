"""Changes to a lane's containers and draft, each recorded together with the events that tell it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from stowline_schemas import ContainerLoad, LoadPlanUpdated, Plan
from stowline_schemas.events import Reason
from stowline_service.lanes import notices
from stowline_service.lanes.cargo import copies_in, least_volume, room_of
from stowline_service.lanes.orders import HOUR, Order
from stowline_service.lanes.policy import Policy
from stowline_service.lanes.sailings import cut_off_for, is_late
from stowline_service.lanes.state import (
    Booking,
    BookingStatus,
    Decision,
    Draft,
    LaneState,
    Terms,
)


@dataclass(frozen=True)
class Announcer:
    """Writes into one `Decision`."""

    state: LaneState
    policy: Policy
    decision: Decision
    now: float
    new_id: Callable[[], str]

    @property
    def bookings(self) -> list[Booking]:
        """The lane's, as they stand after what has been decided so far."""
        return [*{b.id: b for b in (*self.state.bookings, *self.decision.bookings)}.values()]

    def book(
        self, load: ContainerLoad, status: BookingStatus, reason: Reason, why: str, seconds: float
    ) -> None:
        """Order a container, or only propose it."""
        orders = self._orders(load)
        cut_off = cut_off_for(orders, self.policy, self.now)
        decide_by = cut_off or min(order.decide_by(self.policy) for order in orders)
        booking = Booking(
            id=self.new_id(),
            plan_id=self.new_id(),
            revision=1,
            status=status,
            reason=reason,
            plan=self._plan_of(load, seconds),
            orders={order.id: order.revision for order in orders},
            equipment=next((c for c in self.policy.containers if c.id == load.type), None),
            terms=Terms(
                explanation=why,
                cut_off=cut_off,
                late=is_late(orders, cut_off, self.policy, self.now),
                decide_by=decide_by if math.isfinite(decide_by) else None,
                dg_classes=self._dg_classes(load),
            ),
        )
        self._offer(booking)

    def confirm(self, booking: Booking) -> None:
        """Order a proposal that has been approved, exactly as it was shown."""
        self._offer(replace(booking, status="ordered", revision=booking.revision + 1))

    def revise(self, booking: Booking, load: ContainerLoad) -> None:
        orders = self._orders(load)
        booking = replace(
            booking,
            orders={order.id: order.revision for order in orders},
            terms=booking.terms.model_copy(update={"dg_classes": self._dg_classes(load)}),
        )
        same = (load.type, load.placements) == (booking.load.type, booking.load.placements)
        if same and not booking.dock.take_out:
            self.keep(booking)
            return
        plan = self._plan_of(load, booking.plan.solve_seconds)
        self._publish(replace(booking, revision=booking.revision + 1, plan=plan))

    def withdraw(self, booking: Booking, reason: str) -> None:
        gone = replace(
            booking,
            revision=booking.revision + 1,
            status="withdrawn",
            plan=Plan(),
            orders={},
            open_until=None,
        )
        self._publish(gone, shown=not booking.loose)
        self.decision.events.append(notices.withdrawal(booking, self.state.lane, reason))

    def keep(self, booking: Booking) -> None:
        """Store a change that nobody need hear of."""
        others = [other for other in self.decision.bookings if other.id != booking.id]
        self.decision.bookings = [*others, booking]

    def draft(self, plan: Plan | None, basis: str = "") -> None:
        """Replace the lane's draft, or with None withdraw it. Its successor gets a new id."""
        old = self.state.draft
        if old is None and plan is None:
            return
        draft = Draft(
            plan_id=old.plan_id if old else self.new_id(),
            revision=old.revision + 1 if old else 1,
            plan=plan or Plan(),
            basis=basis,
        )
        self.decision.draft = draft if plan else None
        self.decision.events.append(
            LoadPlanUpdated(
                plan_id=draft.plan_id,
                revision=draft.revision,
                status="draft" if plan else "withdrawn",
                lane=self.state.lane,
                plan=draft.plan,
            )
        )

    def _offer(self, booking: Booking) -> None:
        if booking.status != "proposed" and not booking.loose:
            until = min(
                self.now + self.policy.top_up_hours * HOUR, booking.terms.cut_off or math.inf
            )
            booking = replace(booking, open_until=until if until > self.now else None)
            memory = self.decision.memory
            self.decision.memory = memory.but(ordered=(*memory.ordered, self.now))
        self._publish(booking, shown=not booking.loose)
        self.decision.events.append(notices.offer(booking, self.state.lane))

    def _dg_classes(self, load: ContainerLoad) -> tuple[str, ...]:
        aboard = copies_in([load])
        packages = (p for o in self._orders(load) for p in o.packages if p.id in aboard[o.id])
        return tuple(sorted({package.dg_class for package in packages if package.dg_class}))

    def _publish(self, booking: Booking, *, shown: bool = True) -> None:
        self.keep(booking)
        if shown:
            self.decision.events.append(notices.plan_update(booking, self.state.lane))

    def _orders(self, load: ContainerLoad) -> list[Order]:
        order_ids = sorted({placed.order_id or "" for placed in load.packages()})
        return [self.state.orders[order_id] for order_id in order_ids]

    def _plan_of(self, load: ContainerLoad, solve_seconds: float) -> Plan:
        """A plan of one container. Any other holds the volume in one type, or takes two."""
        types, volume = self.policy.containers, least_volume(load)
        alone = [c.cost for c in types if room_of(c) >= volume]
        return Plan(
            containers=(load,),
            cost=load.cost,
            cost_lower_bound=min([load.cost, *alone, 2 * min(c.cost for c in types)]),
            solve_seconds=solve_seconds,
            strategy=load.strategy,
        )
