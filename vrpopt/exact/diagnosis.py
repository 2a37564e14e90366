"""Quick proofs that an instance has no plan, each with the numbers that show it."""

import math
from dataclasses import replace

import numpy as np

from vrpopt.exact.fleet_bounds import fewest_routes
from vrpopt.exact.network import MARGIN, Network, build_network, least_to_reach
from vrpopt.packing.cargo import why_too_large
from vrpopt.packing.packer import packer_of
from vrpopt.problem.run import Run
from vrpopt.problem.validation import counted, figure, label

_OWN_ITEMS_SECONDS = 0.2


def diagnose(run: Run) -> Network:
    """Build the run's network and bound its fleet, or record why there can be no plan."""
    instance = run.instance
    network = build_network(instance)
    size = instance.fleet_size
    if size == 0:
        run.prove_infeasible("The fleet has no vehicles.")
        return network
    unreachable = np.flatnonzero(~network.linked[:, 1:].any(axis=0)) + 1
    if len(unreachable):
        reasons = (_why_unreachable(network, int(node)) for node in unreachable)
        name = label(instance.ids[unreachable[0]])
        general = f"No vehicle can serve customer {name} within all of its limits at once."
        run.prove_infeasible(next(filter(None, reasons), general))
        return network

    if reason := _unloadable_customer(run, network):
        run.prove_infeasible(reason)
        return network

    fewest, reason = fewest_routes(network)
    most = math.inf if size is None else size
    stops_allow = math.inf if network.splits else len(instance.customers) // instance.min_stops
    if instance.exact_fleet and fewest < most:
        fewest, reason = most, "the fleet is exact"
    if fewest == math.inf:
        run.prove_infeasible(
            f"The fleet of {counted(size or 0, 'vehicle')} is too small: {reason}."
        )
    elif fewest > most:
        run.prove_infeasible(
            f"The fleet is too small: a plan needs {int(fewest)} vehicles, as {reason}, "
            f"but the fleet has {size}."
        )
    elif fewest > stops_allow:
        run.prove_infeasible(
            f"A plan needs {counted(int(fewest), 'vehicle')} of the fleet, as {reason}, but "
            f"{counted(len(instance.customers), 'customer')} fill only {stops_allow} routes of "
            f"at least {counted(instance.min_stops, 'stop')}."
        )
    else:
        run.raise_vehicle_bound(int(fewest))
    return replace(network, fewest_routes=run.vehicle_bound, most_routes=min(most, stops_allow))


def _unloadable_customer(run: Run, network: Network) -> str | None:
    """Name a customer whose items each go into a hold, but never all together."""
    if network.stowage is None or run.best is not None:
        return None
    packer = packer_of(run)
    for node, customer in enumerate(run.instance.customers, start=1):
        if run.should_stop():
            break
        if all(packer.rules_out_set(kind, [node], _OWN_ITEMS_SECONDS) for kind in network.kinds):
            sizes = ", ".join(map(str, customer.items))
            return f"The items of customer {label(customer.id)} ({sizes}) fit no hold together."
    return None


def _why_unreachable(network: Network, node: int) -> str | None:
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
    earliest = nodes.opens[0] + windows.earliest[node]
    if earliest > nodes.closes[node] + windows.slack:
        return (
            f"{name} has a window that closes at {figure(nodes.closes[node])}, "
            f"but no vehicle can arrive before {figure(earliest)}."
        )
    back = earliest + least_to_reach(network.step.T)[node]
    if back > nodes.closes[0] + windows.slack:
        return (
            f"{name} cannot be served before {figure(earliest)}, so its vehicle returns at "
            f"{figure(back)} or later, but the depot closes at {figure(nodes.closes[0])}."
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
