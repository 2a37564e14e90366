"""An instance from what `vrplib.read_instance` returns.

The dict is a VRPLIB file, parsed. It goes back through the reader of such files, so that both
understand and refuse the same keywords.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from vrpopt.adapters.exchange import require_type
from vrpopt.formats import vrplib
from vrpopt.formats.options import apply_options
from vrpopt.formats.source import Source
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.limits import require_customer_count
from vrpopt.problem.matrices import Floats, Rounding, euclidean

_NAME = "vrplib dict"

# What vrplib makes of the Euclidean distances, for each type of weight that it computes.
_COMPUTED: dict[str, Callable[[Floats], Floats]] = {
    "EUC_2D": lambda lengths: lengths,
    "EXACT_2D": lambda lengths: np.round(1000 * lengths),
    "FLOOR_2D": np.floor,
    "CEIL_2D": np.ceil,
}


def from_vrplib(data: Mapping[str, Any], *, rounding: Rounding | None = None) -> Instance:
    """The instance in a dict of the `vrplib` package. Ids are its positions, from 0.

    Distances follow "edge_weight_type" as in `vrpopt.read`, so EUC_2D is rounded although the
    dict's matrix is not. An "edge_weight" that vrplib did not compute is taken as it is.
    `rounding` replaces the rule for distances that come from coordinates.

    >>> data = {"capacity": 10, "node_coord": [(0, 0), (3, 4)], "demand": [0, 5]}
    >>> from_vrplib(data).customers[0].delivery
    5.0
    """
    require_type(data, Mapping, "the dict that vrplib.read_instance returns")
    entries = {str(key).lower(): value for key, value in data.items()}
    sized = [key for key in ("node_coord", "edge_weight") if key in entries]
    if not sized:
        raise InputError(f'the {_NAME} has neither "node_coord" nor "edge_weight".')
    size = len(_table(entries, sized[0]))
    require_customer_count(size - 1)
    if "pickup_and_delivery" not in entries:  # some section must number the nodes from 0
        entries.setdefault("service_time", np.zeros(size))
    entries = {"name": "instance", "dimension": size} | entries
    notes = _settle_weights(entries)

    keys, lines = zip(
        *((key, line) for key in entries for line in _lines(entries, key)), strict=True
    )
    try:
        instance = vrplib.parse(Source(_NAME, text="\n".join([*lines, "EOF", ""])))
    except InputError as error:
        # The caller has no lines, so name the keys that they were made from.
        named = re.sub(
            r" line (\d+)", lambda m: f' "{keys[min(int(m[1]), len(keys)) - 1]}"', str(error)
        )
        raise InputError(named) from None
    if rounding is None:
        return instance.replace(notes=[*instance.notes, *notes])
    return apply_options(instance, customers=None, vehicles=None, rounding=rounding)


def _settle_weights(entries: dict[str, Any]) -> list[str]:
    """Keep the matrix only if it says more than the coordinates. Returns notes for the user."""
    stated = entries.get("edge_weight_type")
    entries["edge_weight_type"] = stated or "EXACT_2D"
    if "edge_weight" not in entries:
        return []
    matrix = _table(entries, "edge_weight")
    points = _table(entries, "node_coord") if "node_coord" in entries else np.zeros((0, 0))
    compute = _COMPUTED.get(stated or "EUC_2D")
    if compute and points.shape[1] == 2 and matrix.shape == (len(points),) * 2:
        # vrplib subtracts squares, which blurs the distance between close points, even into NaN.
        lengths, blur = euclidean(*points.T), 1e-7 * np.abs(points).max()
        found = np.nan_to_num(matrix)
        if ((compute(lengths - blur) <= found) & (found <= compute(lengths + blur))).all():
            del entries["edge_weight"]
            differs = {"EUC_2D": "is unrounded", "EXACT_2D": "is 1000 times as large"}
            note = f"Distances are {stated}; the dict's edge_weight {differs.get(str(stated))}."
            return [note] if stated in differs else []
    entries.update(edge_weight_type="EXPLICIT", edge_weight_format="FULL_MATRIX")
    return []


def _lines(entries: Mapping[str, Any], key: str) -> Iterator[str]:
    value, keyword = entries[key], key.upper()
    if key == "depot":
        yield from (
            "DEPOT_SECTION",
            " ".join(map(repr, _table(entries, key).ravel().tolist())),
            "-1",
        )
    elif np.isscalar(value):
        yield f"{keyword} : {' '.join(str(value).split())}"
    else:
        yield f"{keyword}_SECTION"
        first = int(key == "capacity" or key.startswith("vehicles_"))
        for number, row in enumerate(_rows(value, key), start=first):
            yield " ".join(map(str, row if key == "edge_weight" else [number, *row]))


def _rows(value: Any, key: str) -> list[list[Any]]:
    if not np.iterable(value):
        raise InputError(f'{_NAME} "{key}": expected a number, text or a list, not {value!r}.')
    return [np.ravel(row).tolist() for row in value]


def _table(entries: Mapping[str, Any], key: str) -> Floats:
    try:
        return np.atleast_2d(np.asarray(entries[key], dtype=np.float64))
    except (TypeError, ValueError):
        raise InputError(f'{_NAME} "{key}": expected rows of numbers, of one length.') from None
