"""Positions, orientations, and the rules that concern two boxes at a time."""

from collections.abc import Iterable
from itertools import combinations, permutations
from typing import Any

from ortools.sat.python import cp_model

from vrpopt.packing.cargo import AXES, Cargo, Spot, X, Y, Z, anchor, twins

# With more positions than this, listing them costs more than it saves.
_MOST_POSITIONS = 2000


class PackingModel:
    """`low[box][axis]` is a position, `size` a side as placed, and `high` their sum."""

    def __init__(self, cargo: Cargo) -> None:
        self.cargo, self.cp = cargo, cp_model.CpModel()
        self.boxes = range(len(cargo.boxes))
        self._turned = [self._orientation(len(box.shapes)) for box in cargo.boxes]
        self.size = [[self.by_shape(b, axis) for axis in AXES] for b in self.boxes]
        self.low = [[self._position(b, axis) for axis in AXES] for b in self.boxes]
        self.high = [[self._far_end(b, axis) for axis in AXES] for b in self.boxes]
        self._before: dict[tuple[int, int, int, int], Any] = {}

    def by_shape(self, box: int, *axes: int, scale: Any = int) -> Any:
        """`scale` of the product of the box's sides along the axes, as it is turned."""
        values = []
        for shape in self.cargo.boxes[box].shapes:
            product = 1
            for axis in axes:
                product *= shape[axis]
            values.append(scale(product))
        if len(set(values)) == 1:
            return values[0]
        if len(values) == 2:  # affine in one literal, which intervals take as it is
            return values[1] + (values[0] - values[1]) * self._turned[box][0]
        value = self.cp.new_int_var_from_domain(cp_model.Domain.from_values(values), "")
        self.cp.add(value == cp_model.LinearExpr.weighted_sum(self._turned[box], values))
        return value

    def shortest(self, box: int, axis: int) -> int:
        return min(shape[axis] for shape in self.cargo.boxes[box].shapes)

    def longest(self, box: int, axis: int) -> int:
        return max(shape[axis] for shape in self.cargo.boxes[box].shapes)

    def before(self, first: int, second: int, axis: int, gap: int = 0) -> Any:
        """The literal for: `first` ends at least `gap` before `second` begins."""
        key = first, second, axis, gap
        if key not in self._before:
            needed = self.shortest(first, axis) + self.shortest(second, axis) + gap
            literal: Any = False
            if needed <= self.cargo.hold[axis]:
                literal, end = self.cp.new_bool_var(""), self.high[first][axis] + gap
                self.cp.add(end <= self.low[second][axis]).only_enforce_if(literal)
                self.cp.add(end > self.low[second][axis]).only_enforce_if(~literal)
            self._before[key] = literal
        return self._before[key]

    def apart(self, first: int, second: int, *axes: int) -> list[Any]:
        return [self.before(a, b, axis) for axis in axes for a, b in permutations((first, second))]

    def read(self, solver: cp_model.CpSolver) -> tuple[Spot, ...]:
        values = ([solver.value(v) for v in (*self.low[b], *self.size[b])] for b in self.boxes)
        return tuple((x, y, z, length, width, height) for x, y, z, length, width, height in values)

    def _orientation(self, choices: int) -> list[Any]:
        literals = [self.cp.new_bool_var("") for _ in range(choices)]
        self.cp.add_exactly_one(literals)
        return literals

    def _position(self, box: int, axis: int) -> Any:
        """Boxes can be pushed back until each starts where a row of others ends (Herz).

        That would pull a box off its support, so under a stability rule it holds only for z,
        where it holds by itself.
        """
        rules = self.cargo.rules
        last = self.cargo.hold[axis] - self.shortest(box, axis)
        stable = rules.stability != "none"
        if stable and axis != Z:
            return self.cp.new_int_var(0, last, "")
        # A box that may not touch the one below floats a unit above it.
        floats = axis == Z and not stable and (rules.fragility or rules.lifo == "contact")
        others = (other for at, other in enumerate(self.cargo.boxes) if at != box)
        steps = ({s[axis] + gap for s in b.shapes for gap in range(1 + floats)} for b in others)
        ends = _row_ends(steps, last)
        if ends.bit_count() > _MOST_POSITIONS:
            return self.cp.new_int_var(0, last, "")
        values = [at for at, bit in enumerate(reversed(f"{ends:b}")) if bit == "1"]
        return self.cp.new_int_var_from_domain(cp_model.Domain.from_values(values), "")

    def _far_end(self, box: int, axis: int) -> Any:
        end = self.low[box][axis] + self.size[box][axis]
        if isinstance(self.size[box][axis], int):
            return end
        variable = self.cp.new_int_var(0, self.cargo.hold[axis], "")
        self.cp.add(variable == end)
        return variable


def build_geometry(cargo: Cargo) -> PackingModel:
    """Everything but stability."""
    model = PackingModel(cargo)
    for early, late in combinations(sorted(model.boxes, key=lambda b: cargo.boxes[b].turn), 2):
        model.cp.add_bool_or(model.apart(early, late, X, Y, Z))
        if cargo.boxes[early].turn < cargo.boxes[late].turn:
            add_unloading_order(model, early, late)
    add_fragility(model)
    add_cross_sections(model)
    add_symmetry_breaking(model)
    return model


def add_unloading_order(model: PackingModel, early: int, late: int) -> None:
    """Where they share some of the width, the later box is not in the earlier one's way."""
    lifo = model.cargo.rules.lifo
    clear = [
        *model.apart(early, late, Y),
        model.before(late, early, X),
        model.before(late, early, Z),
    ]
    if lifo == "strict":
        model.cp.add_bool_or(clear)
        return
    model.cp.add_bool_or([*clear, model.before(early, late, Z)])
    floating = [model.before(early, late, Z, gap=1)] if lifo == "contact" else []
    model.cp.add_bool_or([*clear, model.before(early, late, X), *floating])


def add_fragility(model: PackingModel) -> None:
    """A box that is not fragile does not touch the top of one that is."""
    boxes = model.cargo.boxes
    for fragile, firm in permutations(model.boxes, 2):
        if boxes[fragile].fragile and not boxes[firm].fragile:
            below, floating = model.before(firm, fragile, Z), model.before(fragile, firm, Z, gap=1)
            model.cp.add_bool_or([*model.apart(fragile, firm, X, Y), below, floating])


def add_cross_sections(model: PackingModel) -> None:
    """The boxes that a plane cuts fit in the hold's cross-section. Implied, but it prunes."""
    hold = model.cargo.hold
    for axis in AXES:
        if hold[axis] == 1:
            continue
        across = [other for other in AXES if other != axis]
        spans = [
            model.cp.new_interval_var(
                model.low[b][axis], model.size[b][axis], model.high[b][axis], ""
            )
            for b in model.boxes
        ]
        faces = [model.by_shape(box, *across) for box in model.boxes]
        model.cp.add_cumulative(spans, faces, hold[across[0]] * hold[across[1]])


def add_symmetry_breaking(model: PackingModel) -> None:
    """Equal boxes stand in order, and of two mirror images the one with a box nearer 0 is kept."""
    for first, second in twins(model.cargo):
        model.cp.add(model.low[first][X] <= model.low[second][X])
    box, axes = anchor(model.cargo)
    if box is not None:
        for axis in axes:
            model.cp.add(model.low[box][axis] + model.high[box][axis] <= model.cargo.hold[axis])


def _row_ends(steps: Iterable[set[int]], last: int) -> int:
    """The sums up to `last` of at most one step from each set, as the bits of a number."""
    ends = 1
    for choices in steps:
        before = ends
        for step in choices:
            ends |= before << step
        ends &= (2 << last) - 1
    return ends
