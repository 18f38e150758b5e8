"""Some or all of the copies of one order, and the arithmetic of containers."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from stowline_schemas import Container, ContainerLoad, Package, Placement, Plan, Rules
from stowline_schemas.base import MAX_COPIES, MAX_PACKAGES
from stowline_service.lanes.orders import Order
from stowline_service.lanes.policy import Policy

Copies = dict[str, dict[str, set[int]]]
"""Copy numbers by order id and package id."""


@dataclass(frozen=True, eq=False)
class Cargo:
    """Copies of one order's packages."""

    order: Order
    copies: Mapping[str, Sequence[int]]
    """Rising copy numbers by package id; never empty."""

    @classmethod
    def outside(cls, order: Order, taken: Mapping[str, set[int]]) -> "Cargo":
        """The copies of `order` that are neither `taken`, loaded nor refused."""
        copies: dict[str, Sequence[int]] = {}
        for package in order.packages:
            numbers = order.still_to_load(package)
            if package.id in taken:
                numbers = [number for number in numbers if number not in taken[package.id]]
            if numbers and package.id not in order.refused:
                copies[package.id] = numbers
        return cls(order, copies)

    @property
    def id(self) -> str:
        return self.order.id

    @cached_property
    def packages(self) -> list[Package]:
        """As the solver takes them."""
        labels = {"order_id": self.id, "customer": self.order.customer}
        return [
            package.model_copy(update={**labels, "quantity": len(self.copies[package.id])})
            for package in self.order.packages
            if package.id in self.copies
        ]

    @cached_property
    def count(self) -> int:
        return sum(len(numbers) for numbers in self.copies.values())

    @cached_property
    def volume(self) -> float:
        return sum(
            _volume(package) * len(self.copies.get(package.id, ()))
            for package in self.order.packages
        )

    @cached_property
    def weight(self) -> float:
        return sum(
            package.weight * len(self.copies.get(package.id, ())) for package in self.order.packages
        )

    @property
    def torn(self) -> bool:
        """Whether it is the rest of a whole order, part of which is in an ordered container.

        Copies that missed their container are not: a stray carton is not worth one of its own.
        """
        total = sum(package.quantity for package in self.order.packages)
        return not self.order.splittable and self.order.missed < self.count < total

    def due_at(self, policy: Policy) -> float:
        return 0 if self.torn else self.order.due_at(policy)

    @cached_property
    def groups(self) -> set[str]:
        return {package.segregation for package in self.packages if package.segregation}


def volume_of(packages: Iterable[Package]) -> float:
    return sum(_volume(package) * package.quantity for package in packages)


def _volume(package: Package) -> float:
    return (package.length or 0) * (package.width or 0) * (package.height or 0)


def copies_in(loads: Iterable[ContainerLoad]) -> Copies:
    copies: Copies = defaultdict(lambda: defaultdict(set))
    for load in loads:
        for placed in load.packages():
            copies[placed.order_id or ""][placed.package_id].add(placed.copy_number)
    return {order_id: dict(packages) for order_id, packages in copies.items()}


def within_limits(cargo: Iterable[Cargo]) -> list[Cargo]:
    """The longest start of `cargo` that one problem can hold."""
    taken: list[Cargo] = []
    copies = packages = 0
    for entry in cargo:
        copies, packages = copies + entry.count, packages + len(entry.copies)
        if copies > MAX_COPIES or packages > MAX_PACKAGES:
            break
        taken.append(entry)
    return taken


def shares(cargo: Sequence[Cargo], container: Container, rules: Rules) -> tuple[float, float]:
    """How many of `container` the cargo fills, by volume and by weight."""
    payload = container.payload or math.inf
    if rules.max_gross_kg is not None:
        payload = min(payload, rules.max_gross_kg - (container.tare or 0))
    weight = sum(entry.weight for entry in cargo)
    return sum(entry.volume for entry in cargo) / room_of(container), weight / max(payload, 1e-9)


def renumbered(plan: Plan, cargo: Sequence[Cargo]) -> Plan:
    """The solver counts each package's copies from 1; this gives them their numbers in the order.

    So no two containers claim the same copy, even when they are ordered days apart.
    """
    numbers = {
        (entry.id, package_id): copies
        for entry in cargo
        for package_id, copies in entry.copies.items()
        if copies[-1] != len(copies)
    }
    if not numbers:
        return plan
    new = {key: dict(enumerate(copies, start=1)) for key, copies in numbers.items()}
    return plan.model_copy(
        update={"containers": tuple(_relabelled(c, new) for c in plan.containers)}
    )


def as_the_solver_counts(load: ContainerLoad, cargo: Sequence[Cargo]) -> ContainerLoad:
    """The reverse of `renumbered`."""
    new = {
        (entry.id, package_id): {number: count for count, number in enumerate(copies, start=1)}
        for entry in cargo
        for package_id, copies in entry.copies.items()
    }
    return _relabelled(load, new)


def _relabelled(
    load: ContainerLoad, new: Mapping[tuple[str, str], Mapping[int, int]]
) -> ContainerLoad:
    def relabel(placed: Placement) -> Placement:
        if placed.contents:
            return placed.model_copy(update={"contents": tuple(map(relabel, placed.contents))})
        if numbers := new.get((placed.order_id or "", placed.package_id)):
            return placed.model_copy(update={"copy_number": numbers[placed.copy_number]})
        return placed

    return load.model_copy(update={"placements": tuple(map(relabel, load.placements))})


def aboard(plan: Plan, cargo: Sequence[Cargo]) -> list[Cargo]:
    """The part of `cargo` that `plan` loads."""
    held = copies_in(plan.containers)
    return [
        Cargo(e.order, {package: sorted(copies) for package, copies in held[e.id].items()})
        for e in cargo
        if e.id in held
    ]


def room_of(container: Container) -> float:
    return container.length * container.width * container.height


def load_volume(load: ContainerLoad) -> float:
    return sum(placed.dx * placed.dy * placed.dz for placed in load.packages())


def least_volume(load: ContainerLoad) -> float:
    """What its packages take however they are laid: their own bodies, less what nests."""
    return sum(
        p.dx * p.dy * (p.dz - p.nesting_height) * (math.pi / 4 if p.shape == "cylinder" else 1)
        for p in load.packages()
    )
