"""Lists of things, as the reasons for having no plan print them."""

from collections.abc import Iterable, Sequence

from vrpopt.problem.instance import Instance
from vrpopt.problem.validation import label

_MOST_NAMES = 8


def joined(words: Iterable[str], conjunction: str = "and") -> str:
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def customers_named(instance: Instance, nodes: Sequence[int]) -> str:
    names = [label(instance.ids[node]) for node in nodes[:_MOST_NAMES]]
    if len(nodes) > _MOST_NAMES:
        names.append(f"{len(nodes) - _MOST_NAMES} others")
    return f"{'customer' if len(nodes) == 1 else 'customers'} {joined(names)}"


def types_named(instance: Instance, kinds: Sequence[int]) -> str:
    return f"type {joined((label(instance.vehicle_types[kind].id) for kind in kinds), 'or')}"
