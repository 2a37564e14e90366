"""Proofs that the fleet cannot serve all customers, although each can be served."""

import math
from collections.abc import Iterator

import numpy as np

from vrpopt.exact.fewest_routes import Need, RouteCounter
from vrpopt.exact.network import MARGIN, Network
from vrpopt.problem.limits import is_large
from vrpopt.problem.validation import counted, figure
from vrpopt.problem.wording import customers_named, joined, types_named

_MOST_TYPE_GROUPS = 16


def routes_filled(network: Network) -> float:
    """The most routes that can each have `min_stops` customers."""
    return math.inf if network.splits else (network.size - 1) // network.instance.min_stops


def shortages(counter: RouteCounter, need: Need) -> Iterator[str]:
    """Each reason why there is no plan, given what all customers together need."""
    yield from _too_few_vehicles(counter.network, need)
    yield from _too_few_customers(counter.network, need)
    yield from _too_few_companions(counter)
    yield from _too_few_of_a_type(counter)


def _too_few_vehicles(network: Network, need: Need) -> Iterator[str]:
    instance, available, kinds = network.instance, network.fleet.available, network.kinds
    size, able = instance.fleet_size or math.inf, available[kinds].sum()
    idle = [kind for kind in np.flatnonzero(available).tolist() if kind not in kinds]
    aside = f" No vehicle of {types_named(instance, idle)} can serve any customer." if idle else ""
    too_small = f"The fleet is too small: a plan needs {_at_least(need)}"
    if need.routes == math.inf:
        yield f"{too_small}.{aside}"
    elif need.routes > able and able < size:
        yield f"{too_small}, but the fleet has {int(able)} of any use.{aside}"
    elif need.routes > size:
        shared_limit = len(available) > 1 and size < available.sum()
        yield f"{too_small}, but {'max_vehicles is' if shared_limit else 'the fleet has'} {size}."
    elif instance.exact_fleet and able < size:
        yield f"The fleet is exact, so {size} vehicles must drive, but only {int(able)} can.{aside}"


def _too_few_customers(network: Network, need: Need) -> Iterator[str]:
    instance, filled = network.instance, routes_filled(network)
    supply = (
        f"{counted(network.size - 1, 'customer')} can fill only {figure(filled)} "
        f"with at least {counted(instance.min_stops, 'stop')} each"
    )
    if need.routes > filled:
        yield f"min_stops is too high: a plan needs {_at_least(need)}, but {supply}."
    elif instance.exact_fleet and (size := instance.fleet_size or 0) > filled:
        yield f"The fleet is exact, so {size} vehicles must drive, but {supply}."


def _too_few_companions(counter: RouteCounter) -> Iterator[str]:
    network, instance = counter.network, counter.network.instance
    if (others := instance.min_stops - 1) == 0:
        return
    largest = network.fleet.capacity[network.kinds].max()
    for name, amounts in (
        ("deliveries", network.whole_delivery),
        ("pickups", network.whole_pickup),
    ):
        *lighter, heaviest = (np.argsort(amounts[1:], kind="stable") + 1).tolist()
        if (load := math.fsum(amounts[[*lighter[:others], heaviest]])) > largest * (1 + MARGIN):
            yield (
                f"min_stops is too high: the {name} of {customers_named(instance, [heaviest])} and "
                f"any {counted(others, 'other')} total {figure(load)} or more, but the largest "
                f"vehicle carries {figure(largest)}."
            )
    if counter.conflicts is not None:
        companions = (~counter.conflicts.apart[1:, 1:]).sum(axis=1) - 1
        if companions.min() < others:
            node = int(companions.argmin()) + 1
            yield (
                f"min_stops is too high: a route needs {instance.min_stops} stops, but "
                f"{customers_named(instance, [node])} can share one with "
                f"{counted(int(companions.min()), 'other')}, given "
                f"{joined(counter.conflicts.causes([node], network.customers))}."
            )


def _too_few_of_a_type(counter: RouteCounter) -> Iterator[str]:
    """Customers that only some types can serve must make do with the vehicles of those."""
    network, instance = counter.network, counter.network.instance
    if len(network.kinds) == 1 or is_large(instance.customers):
        return
    serves = np.asarray(network.usable.any(axis=1))
    groups = sorted(np.unique(serves[:, 1:], axis=1).T, key=np.count_nonzero)
    for group in groups[:_MOST_TYPE_GROUPS]:
        kinds, available = np.flatnonzero(group).tolist(), network.fleet.available[group].sum()
        if kinds == network.kinds or available == math.inf:
            continue
        members = np.asarray(~serves[~group].any(axis=0))
        members[0] = False
        if (need := counter.need(kinds, members)).routes > available:
            bound = customers_named(instance, np.flatnonzero(members).tolist())
            yield (
                f"Only {types_named(instance, kinds)} can serve {bound}, and the fleet has "
                f"{int(available)} such. That takes {_at_least(need)}."
            )


def _at_least(need: Need) -> str:
    if need.routes == math.inf:
        return need.reason
    return f"at least {counted(int(need.routes), 'vehicle')}, as {need.reason}"
