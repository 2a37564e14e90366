"""Item coordinates and non-overlap in the circuit formulation."""

from functools import cache
from itertools import permutations
from typing import Any

from vrpopt.exact.coordinates import Piece, clearances, piece_shapes
from vrpopt.exact.cpsat.model import CircuitModel, FloorItem, Variable


def add_floor(model: CircuitModel) -> None:
    """Items lie within their vehicle's floor, and two on one route are kept apart."""
    cp, stowage = model.cp, model.network.stowage
    assert stowage is not None
    (circuit,) = model.circuits
    sides = [[stowage.holds[kind][axis] for kind in model.layout.kind_of] for axis in (0, 1)]
    for piece, shapes in piece_shapes(model.network).items():
        corner = [cp.new_int_var(0, max(side), "") for side in sides]
        model.items[piece] = FloorItem(corner, cp.new_int_var(0, len(shapes) - 1, ""), shapes)

    def high(piece: Piece, axis: int) -> Any:
        corner, turned, shapes = model.items[piece]
        return corner[axis] + shapes[0][axis] + (shapes[-1][axis] - shapes[0][axis]) * turned

    @cache
    def apart(first: Piece, second: Piece, axis: int) -> Variable:
        literal = cp.new_bool_var("")
        cp.add(high(first, axis) <= model.items[second].corner[axis]).only_enforce_if(literal)
        return literal

    for piece in model.items:
        for axis in (0, 1) if piece[0] in circuit.nodes else ():
            model.cap(circuit, piece[0], high(piece, axis), sides[axis])
    precedes = _add_precedence(model)
    for when, ways in model.each(clearances(model.network)):
        cp.add_bool_or([*(apart(*way) for way in ways), *([~precedes[when]] if when else [])])


def _add_precedence(model: CircuitModel) -> dict[tuple[int, int], Variable]:
    """True at least where the first customer comes before the second on one route."""
    cp, customers = model.cp, model.network.customers
    precedes = {pair: cp.new_bool_var("") for pair in permutations(customers, 2)}
    for (j, k), driven in model.circuits[0].drives.items():
        model.checkpoint()
        if j and k:
            cp.add_implication(driven, precedes[j, k])
            for i in set(customers) - {j, k}:
                cp.add_bool_or([~driven, ~precedes[i, j], precedes[i, k]])
    return precedes
