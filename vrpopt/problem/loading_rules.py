"""Say which loading rules a set of placements breaks. This shares no logic with any packer."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from vrpopt.problem.items import Hold, Item, Loading, Placement, sides, size_text
from vrpopt.problem.tolerance import exceeds
from vrpopt.problem.validation import Id, figure, label

Span = tuple[int, int]
Patch = tuple[Span, Span]  # a rectangle seen from above


class Solid(NamedTuple):
    """A placed item. A rectangle is a box of height 1. `turn` orders the unloading."""

    name: str
    x: Span
    y: Span
    z: Span
    fragile: bool
    turn: int


def loading_violations(
    stops: Sequence[tuple[Id, Sequence[Item]]],
    placements: Sequence[Placement],
    hold: Hold,
    rules: Loading,
) -> Iterator[str]:
    """Each broken rule, as the rest of a sentence about a route. `stops` are in unloading order."""
    due = {
        (str(customer), number): (_name(customer, number), item, turn)
        for turn, (customer, items) in enumerate(stops)
        for number, item in enumerate(items)
    }
    placed = Counter((str(placement.customer), placement.item) for placement in placements)
    for key, (name, _, _) in due.items():
        if placed[key] != 1:
            yield f"places {name} {placed[key]} times" if placed[key] else f"does not place {name}"

    solids = []
    for placement in placements:
        if (key := (str(placement.customer), placement.item)) not in due:
            yield f"places {_name(placement.customer, placement.item)}, which it does not carry"
            continue
        name, item, turn = due[key]
        if sides(placement) not in item.shapes(rules.rotation):
            yield f"places {name} as {size_text(placement)}, but that {item} item may not lie so"
        corner = placement.x, placement.y, placement.z
        size = placement.length, placement.width, placement.height or 1
        x, y, z = ((low, low + side) for low, side in zip(corner, size, strict=True))
        room = hold.length, hold.width, 1 if item.height is None else hold.height or 1
        if any(low < 0 or high > end for (low, high), end in zip((x, y, z), room, strict=True)):
            yield f"places {name} at {corner}, where it sticks out of the {hold} hold"
        solids.append(Solid(name, x, y, z, item.fragile, turn))

    for first, second in combinations(sorted(solids, key=lambda solid: solid.turn), 2):
        if first.y[0] < second.y[1] and second.y[0] < first.y[1]:  # else they pass side by side
            yield from _pair_violations(first, second, rules)
    yield from (complaint for _, complaint in unstable(solids, rules))


def unstable(solids: Sequence[Solid], rules: Loading) -> Iterator[tuple[int, str]]:
    """The position of each box that breaks the stability rule, lowest first, and the complaint."""
    if rules.stability == "none":
        return
    grounded: dict[int, list[Patch]] = {}  # the parts of each base with a solid column below
    for at in sorted(range(len(solids)), key=lambda at: solids[at].z):
        solid = solids[at]
        base = solid.x, solid.y
        below = [other for other in grounded if _rests_on(solid, solids[other])]
        columns = [part for other in below for part in grounded[other]]
        grounded[at] = [base] if solid.z[0] == 0 else _within(base, columns)
        if solid.z[0] == 0:
            continue
        if rules.stability == "area":
            tops = _within(base, [(solids[other].x, solids[other].y) for other in below])
            carried, whole = sum(map(_area, tops)), _area(base)
            if exceeds(rules.support, carried / whole):
                lack = f"{carried} of its base of {whole}, not {figure(100 * rules.support)}%"
                yield at, f"supports {solid.name} on only {lack}"
        elif not _surround(grounded[at], base):
            yield at, f"lets {solid.name} tip: its centre is not over the columns below it"


def _pair_violations(early: Solid, late: Solid, rules: Loading) -> Iterator[str]:
    """For two solids that overlap in y."""
    in_x = early.x[0] < late.x[1] and late.x[0] < early.x[1]
    in_z = early.z[0] < late.z[1] and late.z[0] < early.z[1]
    if in_x and in_z:
        yield f"overlaps {early.name} and {late.name}"
        return
    for upper, lower in ((early, late), (late, early)) if in_x else ():
        if rules.fragility and lower.fragile and not upper.fragile and _rests_on(upper, lower):
            yield f"puts {upper.name} on the fragile {lower.name}"
    if rules.lifo == "none" or early.turn == late.turn:
        return
    nearer_the_door, higher = late.x[0] >= early.x[1], late.z[0] >= early.z[1]
    on_top = _rests_on(late, early) if rules.lifo == "contact" else in_x and higher
    if (
        on_top
        or (in_z and nearer_the_door)
        or (rules.lifo == "strict" and nearer_the_door and higher)
    ):
        ahead = "higher and nearer the door" if higher else "between it and the door"
        where = "above it" if on_top else ahead
        yield f"breaks the unloading order: {early.name} is blocked by {late.name}, {where}"


def _rests_on(upper: Solid, lower: Solid) -> bool:
    touching = upper.z[0] == lower.z[1]
    return touching and bool(_within((upper.x, upper.y), [(lower.x, lower.y)]))


def _surround(patches: list[Patch], base: Patch) -> bool:
    """Whether the base's centre lies in the convex hull of the patches, its edge included.

    It lies outside just if all their corners are in one open half-plane through it. Then some
    corner has all the others on its own ray or less than half a turn to its left.
    """
    rays = {
        (2 * x - sum(base[0]), 2 * y - sum(base[1])) for xs, ys in patches for x in xs for y in ys
    }

    def leads(u: int, v: int) -> bool:
        return all((u * y - v * x, u * x + v * y) > (0, 0) for x, y in rays)

    return bool(rays) and not any(leads(*ray) for ray in rays)


def _within(base: Patch, patches: list[Patch]) -> list[Patch]:
    clipped = ((_common(base[0], xs), _common(base[1], ys)) for xs, ys in patches)
    return [patch for patch in clipped if _area(patch)]


def _common(first: Span, second: Span) -> Span:
    return max(first[0], second[0]), min(first[1], second[1])


def _length(span: Span) -> int:
    return max(0, span[1] - span[0])


def _area(patch: Patch) -> int:
    return _length(patch[0]) * _length(patch[1])


def _name(customer: Id, number: int) -> str:
    return f"item {number} of customer {label(customer)}"
