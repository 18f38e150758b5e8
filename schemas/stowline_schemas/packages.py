"""Packages, and the packagings that supply what their data leaves out."""

from collections.abc import Callable, Iterable, Sequence
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from stowline_schemas.base import (
    MAX_COPIES,
    MAX_PACKAGES,
    Keyword,
    Model,
    Name,
    NonNegative,
    Positive,
    Quantity,
    Text,
    Whole,
    fold,
)
from stowline_schemas.dangerous_goods import DgClass
from stowline_schemas.units import Units

Axes = Literal["lwh", "wlh", "lhw", "hlw", "whl", "hwl"]
"""The sides of a package that lie along x, y and z."""

Carries = Literal["any", "similar", "different", "nothing"]
Pallet = Literal["none", "four-way", "runners-lengthwise", "runners-widthwise"]
Shape = Literal["box", "cylinder"]

_NAMED: dict[str, tuple[Axes, ...]] = {
    "fixed": ("lwh",),
    "upright": ("lwh", "wlh"),
    "any": get_args(Axes),
}
SIDES = ("length", "width", "height")


def _read_orientation(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
    value = [fold(axes) for axes in value] if isinstance(value, list | tuple) else fold(value)
    try:
        return handler(value)
    except ValueError:
        raise ValueError(
            'expected "upright", "fixed", "any" or a list such as ["lwh", "hwl"]'
        ) from None


def _is_unset(value: Any) -> bool:
    """An unset new field is not written, so what an earlier release wrote keeps its digest."""
    return value is None


def _zero_is_unknown(value: float | None) -> float | None:
    return value or None


Orientation = Annotated[
    Literal["upright", "fixed", "any"]
    | Annotated[tuple[Axes, ...], Field(min_length=1, fail_fast=True)],
    WrapValidator(_read_orientation),
]
Size = Annotated[NonNegative | None, AfterValidator(_zero_is_unknown)]


class Item(Model):
    """A line of goods inside each copy of a package. It travels to the plan unchanged."""

    sku: Name
    description: Text | None = None
    quantity: Positive = 1


class _Carton(Model):
    """What a package and a packaging both describe."""

    length: Size = Field(None, description="0 or absent: taken from the packaging")
    width: Size = None
    height: Size = None
    max_load: NonNegative | None = Field(None, description="The most weight it may carry")
    ect: Positive | None = Field(None, description="Edge crush strength, always in lb/in")
    wall_thickness: Positive | None = Field(None, description="With `ect`; 6.35 mm if absent")
    pallet: Annotated[Pallet, Keyword] = Field("none", description="The attached pallet")

    def _conversions(self, units: Units) -> dict[str, Callable[[float], float]]:
        sides = dict.fromkeys(SIDES, units.outer)
        return {**sides, "max_load": units.kilograms, "wall_thickness": units.millimetres}

    def metric(self, units: Units) -> Self:
        """The same in whole millimetres and kilograms, given the `units` it is written in."""
        changes = {
            name: float(converted)
            for name, convert in self._conversions(units).items()
            if (value := getattr(self, name)) is not None and (converted := convert(value)) != value
        }
        return self.model_copy(update=changes) if changes else self


class Packaging(_Carton):
    """A named kind of box, whose fields fill in those that a package leaves out."""

    name: Name


class Package(_Carton):
    """One or more identical copies of something to load."""

    id: Name = Field(description="Unique within its order")
    weight: NonNegative
    quantity: Quantity = 1
    packaging: Name | None = Field(None, description="A name in the packaging catalogue")
    orientation: Orientation = "upright"
    shape: Annotated[Shape, Keyword] = Field(
        "box",
        description="A cylinder stands upright, and its length and width are its diameter",
        exclude_if=lambda shape: shape == "box",
    )
    nesting_height: NonNegative = Field(
        0,
        description="How far it sinks into a nesting package of the same footprint beneath it",
        exclude_if=lambda height: not height,
    )
    strength_factor: NonNegative = Field(1, description="Scales the strength that `ect` gives")
    stack_class: Whole | None = Field(None, description="Rests only on an equal or lower class")
    carries: Annotated[Carries, Keyword] = Field("any", description="What may rest on it")
    max_layers: Quantity | None = Field(
        None, description="Most packages in a stack, from this one up", exclude_if=_is_unset
    )
    floor_only: bool = False
    hazardous: bool = Field(False, description="Nothing above it, nor between it and the doors")
    segregation: Name | None = Field(None, description="A group named in `rules.incompatible`")
    dg_class: DgClass | None = Field(
        None,
        description="Dangerous-goods class or division, as 3 or 5.1",
        exclude_if=_is_unset,
    )
    stop: Quantity | None = Field(
        None, description="Unloading order, from 1; absent: last", exclude_if=_is_unset
    )
    order_id: Name | None = None
    customer: Name | None = None
    priority: Whole = Field(0, description="When cargo must stay behind, the lowest stays first")
    splittable: bool = Field(False, description="Part of its order may stay behind")
    items: tuple[Item, ...] = Field((), max_length=1000, fail_fast=True)

    def _conversions(self, units: Units) -> dict[str, Callable[[float], float]]:
        own = {"weight": units.kilograms, "nesting_height": units.inner}
        return {**super()._conversions(units), **own}

    @property
    def allowed_axes(self) -> tuple[Axes, ...]:
        """Every way it may lie. What is round, nests or has a pallet stays upright."""
        axes = _NAMED[self.orientation] if isinstance(self.orientation, str) else self.orientation
        may_tip = self.pallet == "none" and self.shape == "box" and not self.nesting_height
        return tuple(a for a in dict.fromkeys(axes) if may_tip or a[2] == "h")

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.packaging is None and (side := self._unknown_side()):
            raise ValueError(f"{side} must be above 0, unless a known packaging supplies it")
        if not isinstance(self.orientation, str) and not self.allowed_axes:
            needs = "a pallet" if self.pallet != "none" else "a cylinder or a nesting package"
            raise ValueError(f"orientation allows no upright position, which {needs} needs")
        self._check_body()
        return self

    def _check_body(self) -> None:
        if self.shape == "cylinder" and self.length and self.width and self.length != self.width:
            raise ValueError("a cylinder's length and width are both its diameter, but they differ")
        if self.shape == "cylinder" and self.pallet != "none":
            raise ValueError("a cylinder on a pallet takes the room of a box: leave out its shape")
        if self.height and self.nesting_height >= self.height:
            raise ValueError("nesting_height must be less than height")

    def _unknown_side(self) -> str | None:
        return next((side for side in SIDES if getattr(self, side) is None), None)

    def completed(self, packagings: Iterable[Packaging]) -> Self:
        """With its packaging's fields filled in; the first of that name counts.

        Both must be in the same units. Raises `ValueError` if a size is still unknown.
        """
        if self.packaging is None:
            return self
        name = _plain(self.packaging)
        package = self
        if packaging := next((p for p in packagings if _plain(p.name) == name), None):
            unset = {f for f in _Carton.model_fields if getattr(self, f) is None}
            unset |= {"pallet"} - self.model_fields_set
            package = self.model_copy(update={f: getattr(packaging, f) for f in unset})
        if side := package._unknown_side():
            why = "has no standard size" if packaging else "is not in the catalogue"
            raise ValueError(f"{side} is needed: packaging {self.packaging!r} {why}")
        if not package.allowed_axes:
            raise ValueError("orientation allows no upright position, which its pallet needs")
        package._check_body()
        return package


def _plain(name: str) -> str:
    return name.casefold().replace(" ", "")


def _short_enough(packages: Any) -> Any:
    if isinstance(packages, list | tuple) and len(packages) > MAX_PACKAGES:
        raise ValueError(f"{len(packages):,} packages; the limit is {MAX_PACKAGES:,}")
    return packages


def _countable(packages: Sequence[Package]) -> Sequence[Package]:
    if (copies := sum(package.quantity for package in packages)) > MAX_COPIES:
        raise ValueError(f"{copies:,} copies in all; the limit is {MAX_COPIES:,}")
    seen = set()
    for index, package in enumerate(packages):
        if (key := (package.order_id, package.id)) in seen:
            raise ValueError(f"id {package.id!r} (entry {index}) is used twice in one order")
        seen.add(key)
    return packages


Packages = Annotated[
    tuple[Package, ...], BeforeValidator(_short_enough), AfterValidator(_countable)
]
"""A list within the limits, with no id twice in one order."""
