"""The checker: the definition of a feasible plan. It shares no logic with any solver."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal

from vrpopt.problem.completion import Loader, complete
from vrpopt.problem.instance import Instance
from vrpopt.problem.report import Report
from vrpopt.problem.route_rules import NO_PLACEMENTS, cargo_violations, drive, route_violations
from vrpopt.problem.solution import Route, RouteLike, as_solution
from vrpopt.problem.tolerance import exceeds
from vrpopt.problem.validation import counted, figure, label


def judge(instance: Instance, plan: Iterable[RouteLike], loader: Loader | None = None) -> Report:
    """Measure a plan and list every rule that it breaks.

    Placements that the plan leaves open come from `loader`, and are judged like any others.
    """
    solution = as_solution(plan)
    violations: list[str] = []
    driving: list[Route] = []
    for route in solution:
        known, faults = _known_part(instance, route)
        if known.stops:
            driving.append(known)
        # Only a route that drives has a number, which is its place in the report.
        name = f"route {len(driving)}" if known.stops else "a route"
        violations += (f"{name} {fault}" for fault in faults)
    routes = complete(instance, driving, loader)

    vehicles = {kind.id: kind for kind in instance.vehicle_types}
    reports = []
    for number, route in enumerate(routes, start=1):
        assert route.vehicle_type is not None
        vehicle = vehicles[route.vehicle_type]
        reports.append(drive(instance, route, vehicle))
        broken = list(cargo_violations(instance, route, vehicle))
        if loader is not None and broken == [NO_PLACEMENTS]:
            broken = [str(loader(route, vehicle))]
        broken = [*route_violations(instance, reports[-1], vehicle), *broken]
        violations += (f"route {number} {rule}" for rule in broken)
    violations += _service_violations(instance, routes)
    violations += _fleet_violations(instance, routes)

    cost = math.fsum(driven.cost for driven in reports)
    if solution.stated_cost is not None and not _states(solution.stated_cost, cost):
        stated = figure(solution.stated_cost)
        violations.append(f"the plan states a cost of {stated}, but measures {figure(cost)}")
    return Report(cost=cost, violations=tuple(violations), routes=tuple(reports))


def _known_part(instance: Instance, route: Route) -> tuple[Route, list[str]]:
    """The route in the instance's own ids, and a complaint for each id that it leaves out."""
    kept, faults = [], []
    for position, stop in enumerate(route.stops):
        if stop not in instance:
            faults.append(f"visits the unknown customer {label(stop)}")
        elif instance.node(stop) == 0:
            faults.append(f"lists the depot {label(stop)}; list customers only")
        else:
            kept.append(position)
    kinds = {str(kind.id): kind.id for kind in instance.vehicle_types}
    kind = None if route.vehicle_type is None else kinds.get(str(route.vehicle_type))
    if kind is None and route.vehicle_type is not None:
        faults.append(f"uses the unknown vehicle type {label(route.vehicle_type)}")
    known = replace(
        route,
        stops=tuple(instance.ids[instance.node(route.stops[at])] for at in kept),
        vehicle_type=kind,
        deliveries=route.deliveries and tuple(route.deliveries[at] for at in kept),
        pickups=route.pickups and tuple(route.pickups[at] for at in kept),
    )
    return known, faults


def _service_violations(instance: Instance, routes: list[Route]) -> Iterator[str]:
    visits = defaultdict(list)
    for number, route in enumerate(routes, start=1):
        amounts = zip(route.deliveries or (), route.pickups or (), strict=True)
        for stop, (delivered, picked_up) in zip(route.stops, amounts, strict=True):
            visits[stop].append((number, delivered, picked_up))
    for customer in instance.customers:
        name = f"customer {label(customer.id)}"
        if customer.id not in visits:
            yield f"{name} is missing: no route visits it"
            continue
        numbers, delivered_parts, picked_up_parts = zip(*visits[customer.id], strict=True)
        if len(numbers) > (len(set(numbers)) if instance.may_split(customer) else 1):
            where = " and ".join(f"route {number}" for number in dict.fromkeys(numbers))
            yield f"{name} is repeated: it is visited {len(numbers)} times, by {where}"
            continue
        for noun, parts, due in (
            ("delivery", delivered_parts, customer.delivery),
            ("pickup", picked_up_parts, customer.pickup),
        ):
            total = math.fsum(parts)
            if exceeds(total, due) or exceeds(due, total):
                yield f"{name} has a {noun} of {figure(due)}, but the plan moves {figure(total)}"


def _fleet_violations(instance: Instance, routes: list[Route]) -> Iterator[str]:
    used = Counter(route.vehicle_type for route in routes)
    for kind in instance.vehicle_types:
        if kind.count is not None and used[kind.id] > kind.count:
            yield (
                f"the plan uses {counted(used[kind.id], 'vehicle')} of type {label(kind.id)}, "
                f"but the fleet has {kind.count}"
            )
    uses = f"the plan uses {counted(len(routes), 'vehicle')}"
    if instance.max_vehicles is not None and len(routes) > instance.max_vehicles:
        yield f"{uses}, but at most {instance.max_vehicles} may drive"
    if instance.exact_fleet and len(routes) < (instance.fleet_size or 0):
        yield f"{uses}, but the fleet is exact: all {instance.fleet_size} must drive"


def _states(stated: float, cost: float) -> bool:
    """Whether `stated` is `cost`, rounded to the digits that it shows."""
    decimals = -min(0, int(Decimal(repr(stated)).normalize().as_tuple().exponent))
    return not exceeds(abs(stated - cost), 0.5 * 10.0**-decimals, cost)
