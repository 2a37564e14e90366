"""`check`: the checker, with a packer to propose the placements that a plan leaves open."""

from collections.abc import Callable

from vrpopt.problem.checker import judge
from vrpopt.problem.completion import Loader
from vrpopt.problem.entities import VehicleType
from vrpopt.problem.instance import Instance, require_instance
from vrpopt.problem.items import Placement
from vrpopt.problem.report import Report
from vrpopt.problem.result import Plan, solution_of
from vrpopt.problem.solution import Route, Solution
from vrpopt.problem.validation import as_number

PACKING_SECONDS = 10.0


def check(instance: Instance, plan: Plan, *, packing_time: float = PACKING_SECONDS) -> Report:
    """Measure a plan and list every rule that it breaks.

    `plan` is a `Solution`, a `Result` or lists of customer ids. Vehicle types and split amounts
    that it leaves open get the cheapest values that work. A route with items but no placements is
    packed first, for up to `packing_time` seconds. An empty route is an unused vehicle.

    >>> shop = Instance.from_arrays(coordinates=[(0, 0), (3, 4)], deliveries=[0, 5], capacity=4)
    >>> report = check(shop, [[1]])
    >>> report.cost, report.feasible
    (10.0, False)
    """
    require_instance(instance)
    return pack_and_judge(instance, solution_of(plan), as_number(packing_time, "packing_time"))


def pack_and_judge(
    instance: Instance,
    solution: Solution,
    seconds: float = PACKING_SECONDS,
    out_of_time: Callable[[], bool] = bool,
) -> Report:
    if instance.loading is None or all(route.placements for route in solution):
        return judge(instance, solution)
    return judge(instance, solution, _loader(instance, seconds, out_of_time))


def _loader(instance: Instance, seconds: float, out_of_time: Callable[[], bool]) -> Loader:
    from vrpopt.packing.cargo import Stowage
    from vrpopt.packing.packer import Packer

    packer = Packer(Stowage(instance), should_stop=out_of_time)

    def loader(route: Route, vehicle: VehicleType) -> tuple[Placement, ...] | str:
        nodes = list(dict.fromkeys(map(instance.node, route.stops)))
        # Once the time is up, each route still gets the quick try that loads most of them.
        kind, allowed = instance.vehicle_types.index(vehicle), 0 if out_of_time() else seconds
        answer = packer.load(kind, nodes, allowed)
        if answer.placements is not None:
            return answer.placements
        if answer.status == "cannot-fit":
            return (
                f"cannot be loaded: it is proved that its items do not fit the {vehicle.hold} hold"
            )
        patience = "within the time limit" if out_of_time() else f"in {seconds:g} s"
        return f"may not be loadable: it has no placements, and none were found {patience}"

    return loader
