"""vrpopt's own instance format, which holds everything that an `Instance` can."""

import inspect
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from vrpopt.formats.json_text import Record, is_json, parse_json, render_json, require_format
from vrpopt.formats.source import Source, require_unique
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.instance import Instance, constructor_arguments
from vrpopt.problem.items import Loading
from vrpopt.problem.limits import require_customer_count
from vrpopt.problem.validation import as_entity, as_list, require_known_keys

FORMAT = "vrpopt-instance"
VERSION = 1

_PARAMETERS = inspect.signature(Instance).parameters

recognises = is_json


def parse(source: Source) -> Instance:
    document = parse_json(source)
    if not isinstance(document, Record):
        raise source.error('expected an object with "depot", "customers" and "vehicle_types".')
    require_format(document, FORMAT, VERSION)
    require_known_keys(document, "the instance", ["format", "version", *_PARAMETERS])
    arguments = {key: value for key, value in document.items() if key in _PARAMETERS}
    for key in ("depot", "customers", "vehicle_types"):
        if key not in arguments:
            raise source.error(f'the instance has no "{key}".')

    customers = _entries(Customer, document, "customers")
    require_customer_count(len(customers))
    places = _entities(source, [(Depot, document["depot"], "the depot"), *customers], "the id")
    kinds = _entities(source, _entries(VehicleType, document, "vehicle_types"), "vehicle type")
    if document.get("distances") is None:
        for place, record in zip(places, [document["depot"], *document["customers"]], strict=True):
            if place.x is None:
                raise record.place.error('give "x" and "y" here, or a matrix of "distances".')
    if isinstance(rules := document.get("loading"), Record):
        with rules.place.blamed():
            arguments["loading"] = as_entity(Loading, rules, "loading")
    arguments.update(depot=places[0], customers=places[1:], vehicle_types=kinds)
    return Instance(**{"name": source.stem, **arguments})


def render(instance: Instance) -> str:
    document: dict[str, Any] = {"format": FORMAT, "version": VERSION, "name": instance.name}
    for key, value in constructor_arguments(instance).items():
        if isinstance(value, np.ndarray):
            document[key] = value.tolist()
        elif value != _PARAMETERS[key].default:
            document[key] = _written(value)
    return render_json(document)


def _entries(kind: type, document: Record, key: str) -> list[tuple[Any, Any, str]]:
    return [(kind, entry, f"{key}[{at}]") for at, entry in enumerate(as_list(document[key], key))]


def _entities(source: Source, entries: list[tuple[Any, Any, str]], noun: str) -> list[Any]:
    located = []
    for kind, entry, what in entries:
        if not isinstance(entry, Record):
            raise source.error(f"{what} must be an object, in braces.")
        with entry.place.blamed():
            located.append((as_entity(kind, entry, what), entry.place))
    require_unique(((entity.id, place) for entity, place in located), noun)
    return [entity for entity, _ in located]


def _written(value: object) -> object:
    """Entities become objects without the fields that have their default."""
    if isinstance(value, tuple):
        return [_written(entry) for entry in value]
    if not is_dataclass(value):
        return value
    return {
        field.name: _written(getattr(value, field.name))
        for field in fields(value)
        if field.name == "id" or getattr(value, field.name) != field.default
    }
