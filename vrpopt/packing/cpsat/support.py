"""The stability rules in the packing model."""

from collections.abc import Sequence
from typing import Any

from vrpopt.packing.cargo import AXES, Spot, X, Y, Z, needed_area
from vrpopt.packing.cpsat.geometry import PackingModel


def add_area_support(model: PackingModel, share: float) -> None:
    """A box stands on the floor, or with a share of its base on the tops of others."""
    cp = model.cp
    for upper in model.boxes:
        on_floor, contacts = _contacts(model, upper)
        areas = []
        for lower, touches in contacts.items():
            x, y = (_overlap(model, upper, lower, axis, touches) for axis in (X, Y))
            areas.append(cp.new_int_var(0, model.longest(lower, X) * model.longest(lower, Y), ""))
            cp.add_multiplication_equality(areas[-1], [x, y])
        needed = model.by_shape(upper, X, Y, scale=lambda base: needed_area(base, share))
        cp.add(sum(areas) >= needed).only_enforce_if(~on_floor)


def add_balance(model: PackingModel) -> None:
    """A relaxation of "gravity": what a box touches reaches its centre line from all four sides."""
    cp = model.cp
    for upper in model.boxes:
        on_floor, contacts = _contacts(model, upper)
        for axis in (X, Y):
            twice_centre = model.low[upper][axis] + model.high[upper][axis]
            for sign, ends in ((-1, model.low), (1, model.high)):
                reaches = {lower: cp.new_bool_var("") for lower in contacts}
                for lower, literal in reaches.items():
                    cp.add_implication(literal, contacts[lower])
                    cp.add(sign * (2 * ends[lower][axis] - twice_centre) >= 0).only_enforce_if(
                        literal
                    )
                cp.add_bool_or([on_floor, *reaches.values()])


def forbid_stack(model: PackingModel, spots: Sequence[Spot], tipping: int) -> None:
    """A box that tips must move, or something lower than it must, or join those lower than it."""
    cp, level = model.cp, spots[tipping][Z]
    changes = []
    for box, spot in enumerate(spots):
        if box == tipping or spot[Z] < level:
            terms = [model.low[box][axis] for axis in AXES] + model.size[box]
            rules = [term != value for term, value in zip(terms, spot, strict=True)]
        else:
            rules = [model.low[box][Z] < level]
        for rule in rules:
            changes.append(cp.new_bool_var(""))
            cp.add(rule).only_enforce_if(changes[-1])
    cp.add_bool_or(changes)


def _contacts(model: PackingModel, upper: int) -> tuple[Any, dict[int, Any]]:
    """Literals for: the box is on the floor; it rests on each box that may carry it."""
    cp, boxes = model.cp, model.cargo.boxes
    on_floor = cp.new_bool_var("")
    cp.add(model.low[upper][Z] == 0).only_enforce_if(on_floor)
    cp.add(model.low[upper][Z] > 0).only_enforce_if(~on_floor)
    contacts = {}
    for lower in model.boxes:
        crushes = boxes[lower].fragile and not boxes[upper].fragile
        blocks = boxes[lower].turn < boxes[upper].turn
        if lower == upper or crushes or blocks or model.before(lower, upper, Z) is False:
            continue
        touches = contacts[lower] = cp.new_bool_var("")
        cp.add(model.high[lower][Z] == model.low[upper][Z]).only_enforce_if(touches)
        beside = [literal for literal in model.apart(upper, lower, X, Y) if literal is not False]
        implied = [model.before(lower, upper, Z), ~on_floor, *(~literal for literal in beside)]
        cp.add_bool_and(implied).only_enforce_if(touches)
    cp.add_bool_or([on_floor, *contacts.values()])
    return on_floor, contacts


def _overlap(model: PackingModel, upper: int, lower: int, axis: int, touches: Any) -> Any:
    """At most the length that two touching boxes share along an axis; 0 if they do not touch."""
    cp = model.cp
    shared = cp.new_int_var(0, min(model.longest(upper, axis), model.longest(lower, axis)), "")
    cp.add(shared == 0).only_enforce_if(~touches)
    cp.add(shared >= 1).only_enforce_if(touches)
    for first, second in ((upper, lower), (lower, upper)):
        cp.add(shared <= model.size[first][axis])
        cp.add(shared <= model.high[first][axis] - model.low[second][axis]).only_enforce_if(touches)
    return shared
