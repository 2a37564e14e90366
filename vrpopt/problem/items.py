"""Items, holds, loading rules and placements.

x runs along the hold's length with the door at x = length, y across it, and z up.
"""

from dataclasses import KW_ONLY, dataclass, replace
from itertools import permutations
from typing import Any, Literal, get_args

from vrpopt.problem.errors import InputError
from vrpopt.problem.validation import (
    Id,
    as_count,
    as_flag,
    as_id,
    as_list,
    as_number,
    figure,
    require_choice,
    settle,
)

Lifo = Literal["none", "standard", "strict", "contact"]
Rotation = Literal["none", "upright", "any"]
Stability = Literal["none", "area", "gravity"]

# Volumes of this size still add up exactly, in floats and in a solver's integers.
LARGEST_SIDE = 100_000


@dataclass(frozen=True)
class Hold:
    """A vehicle's loading space, in whole units. Without a height it is a floor."""

    length: int
    width: int
    height: int | None = None

    def __post_init__(self) -> None:
        _settle_sides(self, "a hold")

    def __str__(self) -> str:
        return size_text(self)


@dataclass(frozen=True)
class Item:
    """A box, or without a height a rectangle, in whole units.

    `orientations` replaces the instance's rotation rule for this item. Each names the sides that
    lie along x, y and z: "lwh" is the item as given, and "wlh" is turned on the floor. A
    rectangle has "lw" and "wl".
    """

    length: int
    width: int
    height: int | None = None
    _: KW_ONLY
    fragile: bool = False
    orientations: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        _settle_sides(self, "an item")
        as_flag(self.fragile, "an item's fragile")
        if self.orientations is not None:
            listed = as_list(self.orientations, "an item's orientations")
            if not listed:
                raise InputError("an item's orientations is empty: list at least one.")
            for name in listed:
                require_choice(name, "an item's orientation", self._named_shapes())
            settle(self, "orientations", tuple(listed))

    def shapes(self, rotation: Rotation | None) -> tuple[tuple[int, ...], ...]:
        """Each distinct size along x, y and (for a box) z that the item may be placed in."""
        named = self._named_shapes()
        upright = [name for name in named if name[2:] in ("", "h")]
        allowed = {"any": list(named), "upright": upright}.get(rotation or "none", upright[:1])
        return tuple(dict.fromkeys(named[name] for name in self.orientations or allowed))

    def _named_shapes(self) -> dict[str, tuple[int, ...]]:
        lengths = dict(zip("lwh", sides(self), strict=False))
        return {"".join(o): tuple(lengths[side] for side in o) for o in permutations(lengths)}

    def __str__(self) -> str:
        return size_text(self)


@dataclass(frozen=True, kw_only=True)
class Loading:
    """The rules for placing items. An instance fills in what is left as None.

    Boxes default to standard LIFO, upright rotation, area support and fragility; rectangles to
    standard LIFO without rotation. `support` is the share of its base that a box must rest on
    under "area".
    """

    lifo: Lifo | None = None
    rotation: Rotation | None = None
    stability: Stability | None = None
    fragility: bool | None = None
    support: float = 0.75

    def __post_init__(self) -> None:
        for name, choices in (("lifo", Lifo), ("rotation", Rotation), ("stability", Stability)):
            if getattr(self, name) is not None:
                require_choice(getattr(self, name), name, get_args(choices))
        if self.fragility is not None:
            as_flag(self.fragility, "fragility")
        settle(self, "support", as_number(self.support, "support"))
        if not 0 < self.support <= 1:
            raise InputError(f"support is a share above 0 and up to 1, not {figure(self.support)}.")


def with_defaults(rules: Loading, boxes: bool) -> Loading:
    return replace(
        rules,
        lifo=rules.lifo or "standard",
        rotation=rules.rotation or ("upright" if boxes else "none"),
        stability=rules.stability or ("area" if boxes else "none"),
        fragility=boxes if rules.fragility is None else rules.fragility,
    )


@dataclass(frozen=True, kw_only=True)
class Placement:
    """Where a customer's item (by its position in `items`, from 0) stands, and its size as placed.

    The position is the corner with the least x, y and z.
    """

    customer: Id
    item: int
    x: int
    y: int
    z: int = 0
    length: int
    width: int
    height: int | None = None

    def __post_init__(self) -> None:
        settle(self, "customer", as_id(self.customer, "a placement's customer"))
        settle(self, "item", as_count(self.item, "a placement's item"))
        for axis in "xyz":
            position = as_number(getattr(self, axis), f"a placement's {axis}", signed=True)
            if not position.is_integer():
                raise InputError(f"a placement's {axis} must be whole, not {figure(position)}.")
            settle(self, axis, int(position))
        _settle_sides(self, "a placement")

    def to_dict(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}


def sides(shape: Hold | Item | Placement) -> tuple[int, ...]:
    return (shape.length, shape.width, *(() if shape.height is None else (shape.height,)))


def size_text(shape: Hold | Item | Placement) -> str:
    return " x ".join(map(str, sides(shape)))


def _settle_sides(shape: Hold | Item | Placement, owner: str) -> None:
    for name in ("length", "width", *(() if shape.height is None else ("height",))):
        side = as_number(getattr(shape, name), f"{owner}'s {name}")
        if not side.is_integer() or not 1 <= side <= LARGEST_SIDE:
            raise InputError(
                f"{owner}'s {name} must be a whole number from 1 to {LARGEST_SIDE:,}, "
                f"not {figure(side)}. Choose a unit that makes it one."
            )
        settle(shape, name, int(side))
