"""The exact methods by name. A back end is imported only when it is used."""

import math
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

from vrpopt.exact.goals import typical_stops
from vrpopt.exact.network import Network
from vrpopt.exact.settings import Settings, Sideline
from vrpopt.problem.instance import Instance
from vrpopt.problem.run import Run

EXACT_METHODS = ("milp", "cpsat", "partition")

_START_SECONDS_AT_100 = 1.6
_LOADED_START_SECONDS_AT_10, _LOADED_START_SHARE = 0.4, 0.075
_LONG_ROUTE = 20

Phase = Callable[[Run, Network], None]


def load_method(name: str, settings: Settings) -> Phase:
    if name == "partition":
        import_module("vrpopt.exact.partition.compilation").compile_partition(pricing=True)
    return partial(import_module(f"vrpopt.exact.{name}.method").solve, settings=settings)


def load_auto(
    instance: Instance, settings: Settings
) -> Callable[[Run, Network, Sideline | None], None]:
    """`partition` where it applies; a compact model for long routes, and where it gives up."""

    def compact(run: Run, network: Network) -> None:
        with run.setting_up():  # most small instances are proved without this import
            method = load_method("milp" if len(instance.vehicle_types) > 1 else "cpsat", settings)
        method(run, network)

    priced: Any = load_method("partition", settings) if _can_price(instance, settings) else None

    def prove(run: Run, network: Network, sideline: Sideline | None) -> None:
        if priced is not None:
            if seconds := _compact_seconds(run, network):
                with run.within(seconds):
                    compact(run, network)
                run.checkpoint()
                run.message = None
            priced(run, network, sideline=sideline)
            run.checkpoint()
        run.message = None
        compact(run, network)

    return prove


def start_seconds(run: Run, settings: Settings) -> float:
    """What `auto` gives its start. The search goes on beside `partition` or after its first try."""
    instance = run.instance
    if not _can_price(instance, settings):
        return math.inf
    if instance.loading is not None:
        seconds = _LOADED_START_SECONDS_AT_10 * (len(instance.customers) / 10) ** 3
        return seconds if seconds <= _LOADED_START_SHARE * run.time_limit else math.inf
    return _START_SECONDS_AT_100 * (len(instance.customers) / 100) ** 2 / min(run.workers, 2) ** 2


def _compact_seconds(run: Run, network: Network) -> float:
    """Long routes make pricing slow and the compact models tight, so those get the first try."""
    stops = typical_stops(run, network)
    if stops < _LONG_ROUTE or network.stowage is not None:
        return 0.0
    seconds = (stops / _LONG_ROUTE) ** 4
    return seconds if stops >= 3 * _LONG_ROUTE else min(seconds, run.remaining / 2)


def _can_price(instance: Instance, settings: Settings) -> bool:
    splits = any(map(instance.may_split, instance.customers))
    return not splits and settings.formulation != "coordinates"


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
