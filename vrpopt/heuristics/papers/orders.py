"""Small changes to an order of customers."""

from vrpopt.chance import Dice, below
from vrpopt.jit import inlined, kernel
from vrpopt.problem.matrices import Ints


@kernel
def copy_order(source: Ints, target: Ints, count: int) -> None:
    for at in range(count):
        target[at] = source[at]


@inlined
def swap(order: Ints, one: int, other: int) -> None:
    order[one], order[other] = order[other], order[one]


@inlined
def shift(order: Ints, source: int, target: int) -> None:
    """Move one entry; those in between close the gap."""
    moved, step = order[source], 1 if source < target else -1
    while source != target:
        order[source] = order[source + step]
        source += step
    order[target] = moved


@kernel
def invert(order: Ints, first: int, end: int) -> None:
    for offset in range((end - first) // 2):
        swap(order, first + offset, end - 1 - offset)


@kernel
def random_span(dice: Dice, count: int) -> tuple[int, int]:
    """The first position and the end of a stretch between two random entries, both included."""
    one, other = below(dice, count), below(dice, count)
    return (one, other + 1) if one < other else (other, one + 1)
