"""Read an instance in any format, and write one."""

import os

from vrpopt.formats import (
    golden_taillard,
    instance_json,
    iori,
    krebs_instance,
    solomon,
    split_delivery,
    vrplib,
)
from vrpopt.formats.liu_shen import CostLevel, with_liu_shen_fleet
from vrpopt.formats.options import apply_loading, apply_options
from vrpopt.formats.output import require_suffix, write_text
from vrpopt.formats.shipped import shipped_instances
from vrpopt.formats.source import FilePath, Place, Source, excerpt, load
from vrpopt.problem.instance import Instance, Objective, Split
from vrpopt.problem.items import Lifo, Rotation, Stability
from vrpopt.problem.matrices import Rounding

_READERS = {
    "vrpopt JSON": (instance_json.recognises, instance_json.parse),
    "2L and 3L": (iori.recognises, iori.parse),
    "Krebs": (krebs_instance.recognises, krebs_instance.parse),
    "VRPLIB": (vrplib.recognises, vrplib.parse),
    "Solomon": (solomon.recognises, solomon.parse),
    "Golden and Taillard": (golden_taillard.recognises, golden_taillard.parse),
    "split delivery": (split_delivery.recognises, split_delivery.parse),
}
_WRITERS = {".json": instance_json.render, ".vrp": vrplib.render}


def read(
    path: FilePath,
    *,
    customers: int | None = None,
    vehicles: int | None = None,
    exact_fleet: bool | None = None,
    min_stops: int | None = None,
    rounding: Rounding | None = None,
    objective: Objective | None = None,
    split: Split | None = None,
    fleet: FilePath | None = None,
    fleet_costs: CostLevel | None = None,
    lifo: Lifo | None = None,
    rotation: Rotation | None = None,
    stability: Stability | None = None,
    fragility: bool | None = None,
    support: float | None = None,
) -> Instance:
    """Read an instance from a file, whose content decides the format, or by a shipped name.

    `customers` keeps the first so many. `vehicles` sets the count of a single vehicle type, or
    `max_vehicles` of a mixed fleet. `fleet` is a table of Liu and Shen's that replaces the
    vehicle types, at the level `fleet_costs` ("a" by default). The other keywords replace the
    instance's own settings; those from `lifo` on are the fields of `Loading`, and need items.

    >>> read("E022", customers=10)
    <Instance "E022": 10 customers, 1 vehicle type>
    """
    source = load(_locate(path))
    with source.blamed():
        instance = _parse(source)
        if fleet is not None:
            instance = with_liu_shen_fleet(instance, fleet, fleet_costs or "a")
        elif fleet_costs is not None:
            raise source.error("the fleet's costs choose a column of a table: give --fleet too.")
        instance = apply_options(
            instance,
            customers=customers,
            vehicles=vehicles,
            exact_fleet=exact_fleet,
            min_stops=min_stops,
            rounding=rounding,
            objective=objective,
            split=split,
        )
        return apply_loading(
            instance,
            items_left_out=instance.loading is None and iori.IDLE_ITEMS in instance.notes,
            lifo=lifo,
            rotation=rotation,
            stability=stability,
            fragility=fragility,
            support=support,
        )


def write(instance: Instance, path: FilePath) -> None:
    """Write an instance as .json, or as .vrp if VRPLIB can express all of its rules."""
    render = _WRITERS[require_suffix(path, _WRITERS)]
    with Place(os.fspath(path)).blamed():
        write_text(path, render(instance))


def _locate(path: FilePath) -> FilePath:
    name = os.fspath(path)
    if os.path.isfile(name) or os.path.dirname(name) or os.path.splitext(name)[1]:
        return path
    shipped = shipped_instances()
    for known, file in shipped.items():
        if known.lower() == name.lower():
            return file
    raise Place(name).error(f"no such file. The shipped instances are {', '.join(shipped)}.")


def _parse(source: Source) -> Instance:
    for recognises, parse in _READERS.values():
        if recognises(source):
            return parse(source)
    first = source.lines[0]
    raise first.error(
        f"no known instance format begins with {excerpt(first.text)}. "
        f"The formats are: {', '.join(_READERS)}."
    )
