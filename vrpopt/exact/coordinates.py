"""What the single 2L model, with item coordinates, asks of either back end (Shen and Murata)."""

from collections.abc import Iterator
from itertools import combinations, permutations, product
from typing import NamedTuple, get_args

from vrpopt.exact.network import Network
from vrpopt.exact.settings import Formulation
from vrpopt.packing.cargo import Spot
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.validation import require_choice

Piece = tuple[int, int]  # a node, and the position of one of its items
Separation = tuple[Piece, Piece, int]  # the first ends before the second begins, along the axis

# The model has a row for each two items, and for each three customers.
_MOST_ITEMS = 200
_MOST_CUSTOMERS = 60


class Clearance(NamedTuple):
    """One of the separations holds: always, or `when` one customer precedes another."""

    when: tuple[int, int] | None
    separations: list[Separation]


def require_formulation(instance: Instance, formulation: Formulation) -> None:
    require_choice(formulation, "formulation", get_args(Formulation))
    if formulation == "cuts":
        return
    items = [item for customer in instance.customers for item in customer.items]
    if not items or items[0].height is not None:
        raise InputError('the formulation "coordinates" is for instances with 2D items.')
    if len(items) > _MOST_ITEMS or len(instance.customers) > _MOST_CUSTOMERS:
        raise InputError(
            f'the formulation "coordinates" takes up to {_MOST_CUSTOMERS} customers and '
            f"{_MOST_ITEMS} items, not {len(instance.customers)} and {len(items)}."
        )


def piece_shapes(network: Network) -> dict[Piece, tuple[tuple[int, ...], ...]]:
    """Each item's one or two sizes on the floor."""
    stowage = network.stowage
    assert stowage is not None
    return {
        (node, number): item.shapes(stowage.rules.rotation)
        for node, items in enumerate(stowage.items)
        for number, item in enumerate(items)
    }


def clearances(network: Network) -> Iterator[Clearance]:
    stowage = network.stowage
    assert stowage is not None
    pieces = [[(node, at) for at in range(len(items))] for node, items in enumerate(stowage.items)]
    for own in pieces:
        for a, b in combinations(own, 2):
            yield Clearance(None, [(a, b, 0), (b, a, 0), (a, b, 1), (b, a, 1)])
    for first, second in permutations(network.customers, 2):
        for a, b in product(pieces[first], pieces[second]):
            early, late = (b, a) if stowage.collects else (a, b)
            in_front = [(early, late, 0)] if stowage.rules.lifo == "none" else []
            yield Clearance((first, second), [(late, early, 0), (a, b, 1), (b, a, 1), *in_front])


def floor_spot(x: float, y: float, shape: tuple[int, ...]) -> Spot:
    return round(x), round(y), 0, shape[0], shape[1], 1
