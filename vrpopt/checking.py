"""`check`: the checker, with a packer to propose the placements that a plan leaves open."""

from collections.abc import Iterable

from vrpopt.problem.checker import judge
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.report import Report
from vrpopt.problem.solution import RouteLike, as_solution
from vrpopt.problem.validation import as_number

PACKING_SECONDS = 10.0


def check(
    instance: Instance, plan: Iterable[RouteLike], *, packing_time: float = PACKING_SECONDS
) -> Report:
    """Measure a plan and list every rule that it breaks.

    `plan` is a `Solution` or lists of customer ids. Vehicle types and split amounts that it
    leaves open get the cheapest values that work. A route with items but no placements is packed
    first, for up to `packing_time` seconds. An empty route is an unused vehicle.

    >>> shop = Instance.from_arrays(coordinates=[(0, 0), (3, 4)], deliveries=[0, 5], capacity=4)
    >>> report = check(shop, [[1]])
    >>> report.cost, report.feasible
    (10.0, False)
    """
    require_instance(instance)
    seconds, solution = as_number(packing_time, "packing_time"), as_solution(plan)
    if instance.loading is None or all(route.placements for route in solution):
        return judge(instance, solution)
    from vrpopt.packing.packer import loader_for

    return judge(instance, solution, loader_for(instance, seconds))


def require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance, not {instance!r}. Use vrpopt.read() to load a file or a name."
        )
