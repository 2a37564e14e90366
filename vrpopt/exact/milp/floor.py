"""Item coordinates and non-overlap in the flow formulation."""

from collections.abc import Iterator
from itertools import permutations
from typing import Any

import pyomo.environ as pyo

from vrpopt.exact.coordinates import Piece, clearances, piece_shapes
from vrpopt.exact.milp.model import ArcModel


def add_floor(model: ArcModel) -> None:
    """Items lie within their vehicle's floor, and two on one route are kept apart."""
    layout, stowage = model.layout, model.network.stowage
    assert stowage is not None
    shapes = model.shapes = piece_shapes(model.network)
    low = [
        model.variables(name, shapes, domain=pyo.NonNegativeIntegers)
        for name in ("item_x", "item_y")
    ]
    turned = model.variables("item_turned", (p for p in shapes if shapes[p][1:]), domain=pyo.Binary)
    widest = [max(hold[axis] for hold in stowage.holds) for axis in (0, 1)]

    def high(piece: Piece, axis: int) -> Any:
        side, other = shapes[piece][0][axis], shapes[piece][-1][axis]
        return low[axis][piece] + side + (other - side) * turned.get(piece, 0)

    def room(node: int, axis: int) -> Any:
        holds = (stowage.holds[kind][axis] for kind in layout.kind_of)
        return sum(side * model.drives(layout.entering[node, k]) for k, side in enumerate(holds))

    model.require(
        "on_floor", (high(p, axis) <= room(p[0], axis) for p in shapes for axis in (0, 1))
    )
    precedes, needs = _add_precedence(model), list(clearances(model.network))
    index = sorted({(*a, *b, axis) for need in needs for a, b, axis in need.separations})
    apart = model.variables("item_apart", index, domain=pyo.Binary)
    model.require(
        "separated",
        (
            high((i, a), axis) <= low[axis][j, b] + widest[axis] * (1 - chosen)
            for (i, a, j, b, axis), chosen in apart.items()
        ),
    )
    model.require(
        "no_overlap",
        (
            sum(apart[*a, *b, axis] for a, b, axis in ways) >= (precedes[when] if when else 1)
            for when, ways in needs
        ),
    )


def _add_precedence(model: ArcModel) -> dict[tuple[int, int], Any]:
    """1 at least where the first customer comes before the second on one route."""
    layout, customers = model.layout, model.network.customers
    precedes = model.variables("precedes", permutations(customers, 2), bounds=(0, 1))

    def rules() -> Iterator[Any]:
        for (j, k), arcs in layout.between.items():
            if j and k and arcs:
                driven = model.drives(arcs)
                yield precedes[j, k] >= driven
                earlier = (i for i in customers if i not in (j, k))
                yield from (precedes[i, k] >= precedes[i, j] + driven - 1 for i in earlier)

    model.require("precedence", rules())
    return precedes
