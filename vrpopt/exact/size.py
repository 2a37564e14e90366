"""Which instances are too large for the exact methods."""

from vrpopt.exact.network import Network, build_network
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.limits import LARGE, is_large

# Beyond this many arc variables a model takes gigabytes to build, and proves nothing.
MOST_ARCS = 300_000


def size_complaint(instance: Instance, subject: str) -> str | None:
    """Why `subject`, which is something exact, cannot take the instance; None if it can."""
    if is_large(instance.customers):
        return (
            f"{subject} takes at most {LARGE:,} customers, "
            f"and this instance has {len(instance.customers):,}."
        )
    if len(instance.vehicle_types) * instance.distances.size <= MOST_ARCS:
        return None
    return arc_complaint(int(build_network(instance).usable.sum()), subject)


def arc_complaint(arcs: int, subject: str) -> str | None:
    if arcs <= MOST_ARCS:
        return None
    return f"{subject} takes at most {MOST_ARCS:,} arc variables, and this instance needs {arcs:,}."


def refuse(complaint: str | None) -> None:
    if complaint is not None:
        raise InputError(f"{complaint} Use auto for a plan and a bound, or ga for a plan alone.")


def is_too_large(network: Network) -> bool:
    return is_large(network.instance.customers) or bool(network.usable.sum() > MOST_ARCS)
