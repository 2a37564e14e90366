"""Quick proofs that an instance has no plan, each with the numbers that show it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from vrpopt.exact.fewest_routes import RouteCounter
from vrpopt.exact.network import MARGIN, Network, build_network, least_to_reach
from vrpopt.exact.shortages import routes_filled, shortages
from vrpopt.packing.cargo import why_too_large
from vrpopt.packing.packer import packer_of
from vrpopt.problem.clock import time_text
from vrpopt.problem.matrices import Floats
from vrpopt.problem.run import Run
from vrpopt.problem.validation import counted, figure, label

_OWN_ITEMS_SECONDS = 0.2
# On a larger instance, packing each customer's own items ends after so long in all.
_SMALL_INSTANCE = 200
_ALL_OWN_ITEMS_SECONDS = 0.3
_MOST_EXAMINED = 100


def diagnose(run: Run) -> Network:
    """Build the run's network and bound its fleet, or record why there can be no plan."""
    instance = run.instance
    network = build_network(instance)
    if reason := next(_plain_obstacles(run, network), None):
        run.prove_infeasible(reason)
        return network

    counter = RouteCounter(network, thorough=not run.should_stop())
    need = counter.need(network.kinds, np.arange(network.size) > 0)
    size = instance.fleet_size or math.inf
    if reason := next(shortages(counter, need), None):
        run.prove_infeasible(reason)
    else:
        run.raise_vehicle_bound(int(size if instance.exact_fleet else need.routes))
    most = min(size, routes_filled(network))
    return replace(network, fewest_routes=run.vehicle_bound, most_routes=most)


def _plain_obstacles(run: Run, network: Network) -> Iterator[str]:
    """What rules out every route, or every route to one customer."""
    instance, fleet = run.instance, network.fleet
    if instance.fleet_size == 0:
        yield "The fleet has no vehicles."
    too_high = f"min_stops is too high: a route needs {instance.min_stops} stops, but"
    if instance.min_stops > (customers := len(instance.customers)):
        yield f"{too_high} the instance has {counted(customers, 'customer')}."
    if instance.min_stops > (most := fleet.max_stops[fleet.available > 0].max()):
        yield f"{too_high} max_stops allows {int(most)}."
    unreachable = (np.flatnonzero(~network.linked[:, 1:].any(axis=0)) + 1).tolist()
    if unreachable:
        way_back = least_to_reach(network.step.T) if network.nodes.closes[0] < math.inf else None
        reasons = (
            _why_unreachable(network, node, way_back) for node in unreachable[:_MOST_EXAMINED]
        )
        yield from filter(None, reasons)
        name = label(instance.ids[unreachable[0]])
        yield f"No vehicle can serve customer {name} within all of its limits at once."
    if network.stowage is not None and run.best is None:
        yield from _unloadable_customers(run, network)


def _unloadable_customers(run: Run, network: Network) -> Iterator[str]:
    """Name the customers whose items each go into a hold, but never all together."""
    packer, kinds = packer_of(run), network.kinds
    ends = math.inf if network.size <= _SMALL_INSTANCE else run.elapsed + _ALL_OWN_ITEMS_SECONDS
    for node, customer in enumerate(run.instance.customers, start=1):
        if run.should_stop() or run.elapsed > ends:
            return
        seconds = min(_OWN_ITEMS_SECONDS, run.remaining)
        if len(customer.items) > 1 and all(packer.rules_out_set(k, [node], seconds) for k in kinds):
            sizes = ", ".join(map(str, customer.items))
            yield f"The items of customer {label(customer.id)} ({sizes}) fit no hold together."


def _why_unreachable(network: Network, node: int, way_back: Floats | None) -> str | None:
    nodes, fleet, windows = network.nodes, network.fleet, network.windows
    name = f"Customer {label(network.instance.ids[node])}"
    available = fleet.available > 0
    largest = fleet.capacity[available].max()
    for verb, amounts in (("needs", network.whole_delivery), ("hands over", network.whole_pickup)):
        if amounts[node] > largest * (1 + MARGIN):
            return (
                f"{name} {verb} {figure(amounts[node])} but the largest vehicle carries "
                f"{figure(largest)}. Add a larger vehicle type, or allow splitting with "
                "--split oversize."
            )
    if (stowage := network.stowage) is not None:
        if reason := why_too_large(network.instance, network.instance.customers[node - 1]):
            return reason
        if (volume := stowage.volumes[node]) > (room := stowage.rooms[available].max()):
            return (
                f"{name} has items that take {figure(volume)}, but no hold has over {figure(room)}."
            )
    moment = partial(time_text, network.instance, exact=True)
    earliest = nodes.opens[0] + windows.earliest[node]
    if earliest > nodes.closes[node] + windows.slack:
        return (
            f"{name} has a window that closes at {moment(nodes.closes[node])}, "
            f"but no vehicle can arrive before {moment(earliest)}."
        )
    back = earliest if way_back is None else earliest + way_back[node]
    if back > nodes.closes[0] + windows.slack:
        return (
            f"{name} cannot be served before {moment(earliest)}, so its vehicle returns at "
            f"{moment(back)} or later, but the depot closes at {moment(nodes.closes[0])}."
        )
    for resource in network.limits:
        needed = max(resource.before[node] + resource.after[node], resource.least)
        allowed = resource.limit[available].max()
        if resource.name in ("distance", "duration"):
            allowed = getattr(fleet, f"max_{resource.name}")[available].max()
        if needed > allowed + resource.slack:
            return (
                f"{name} needs a route whose {resource.name} would be {figure(needed)} or more, "
                f"but no route can exceed {figure(allowed)}."
            )
    return None
