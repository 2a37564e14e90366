"""The exact methods by name. A back end is imported only when it is used."""

from collections.abc import Callable
from importlib import import_module

from vrpopt.exact.network import Network
from vrpopt.problem.instance import Instance
from vrpopt.problem.run import Run

EXACT_METHODS = ("milp", "cpsat")


def load_method(name: str) -> Callable[[Run, Network], None]:
    method: Callable[[Run, Network], None] = import_module(f"vrpopt.exact.{name}.method").solve
    return method


def load_bounding() -> Callable[[Run, Network, float], object]:
    """The function that gives a heuristic's plan a bound, within so many seconds."""
    from vrpopt.exact.compact import relax

    return relax


def choose_method(instance: Instance) -> str:
    """What `auto` runs."""
    return "milp" if len(instance.vehicle_types) > 1 else "cpsat"
