"""The exact methods by name. A back end is imported only when it is used."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

from vrpopt.exact.network import Network
from vrpopt.exact.settings import Settings
from vrpopt.problem.instance import Instance
from vrpopt.problem.run import Run

EXACT_METHODS = ("milp", "cpsat", "partition")

Phase = Callable[[Run, Network], None]


def load_method(name: str, settings: Settings) -> Phase:
    if name == "partition":
        import_module("vrpopt.exact.partition.compilation").compile_partition(pricing=True)
    return partial(import_module(f"vrpopt.exact.{name}.method").solve, settings=settings)


def load_auto(instance: Instance, settings: Settings) -> list[Phase]:
    """What `auto` tries: `partition` if the routes can be listed, then a compact model."""

    def compact(run: Run, network: Network) -> None:
        with run.setting_up():  # most small instances are proved without this import
            method = load_method("milp" if len(instance.vehicle_types) > 1 else "cpsat", settings)
        method(run, network)

    if any(map(instance.may_split, instance.customers)) or settings.formulation == "coordinates":
        return [compact]
    return [load_method("partition", settings), compact]


def load_bounding() -> Callable[[Run, Network, float], object]:
    """The function that gives a heuristic's plan a bound, within so many seconds."""
    from vrpopt.exact.relaxation import relax

    return relax


def load_recombination() -> Callable[[Run, Network, float], None]:
    """The function that finishes a heuristic with set partitioning, within so many seconds."""
    from vrpopt.exact.partition.compilation import compile_partition
    from vrpopt.exact.partition.method import recombine

    compile_partition(pricing=False)
    return recombine
