"""The exact methods by name. A back end is imported only when it is used."""

import math
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

from vrpopt.exact.goals import typical_stops
from vrpopt.exact.network import Network
from vrpopt.exact.settings import Settings, Sideline
from vrpopt.precompiling import Loader
from vrpopt.problem.instance import Instance
from vrpopt.problem.run import Run

EXACT_METHODS = ("milp", "cpsat", "partition")

_START_SECONDS_AT_100 = 1.6
# With items, `ga` has its best plan long before it stalls, and many proofs are quick.
_GLANCE_SECONDS_AT_10, _BRIEF_SECONDS_AT_10 = 0.15, 0.4
_LEAST_GROWTH, _BRIEF_SHARE = 4, 0.075
_LONG_ROUTE = 20

Phase = Callable[[Run, Network], None]


def load_method(name: str, settings: Settings) -> Phase:
    if name == "partition":
        _load_pricing()
    return partial(import_module(f"vrpopt.exact.{name}.method").solve, settings=settings)


def later_loaders(name: str, instance: Instance, settings: Settings) -> list[Loader]:
    """What an exact method may have to compile once it has its start."""
    prices = name in ("auto", "partition") and _can_price(instance, settings)
    return [_load_pricing] * prices + [_load_learning] * (instance.loading is not None)


def _load_pricing() -> None:
    import_module("vrpopt.exact.partition.compilation").compile_partition(pricing=True)


def _load_learning() -> None:
    import_module("vrpopt.packing.learning.packer").LearningPacker(bool)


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
    """What `auto` gives its start. The search goes on beside `partition` or between its tries."""
    instance = run.instance
    if not _can_price(instance, settings):
        return math.inf
    if instance.loading is not None:
        return min(brief_starts(run, settings), default=math.inf)
    return _START_SECONDS_AT_100 * (len(instance.customers) / 100) ** 2 / min(run.workers, 2) ** 2


def brief_starts(run: Run, settings: Settings) -> list[float]:
    """With items: the seconds of each search that comes before a short try at the proof."""
    instance = run.instance
    if instance.loading is None or not _can_price(instance, settings):
        return []
    tens = len(instance.customers) / 10
    glance, brief = _GLANCE_SECONDS_AT_10 * tens, _BRIEF_SECONDS_AT_10 * tens**3
    starts = [glance, brief] if brief > _LEAST_GROWTH * glance else [brief]
    return [seconds for seconds in starts if seconds <= _BRIEF_SHARE * run.time_limit]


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
