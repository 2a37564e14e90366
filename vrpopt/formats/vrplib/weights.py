"""TSPLIB's distance functions and matrix layouts (Reinelt, "TSPLIB 95")."""

from collections.abc import Callable
from typing import Any

import numpy as np

from vrpopt.formats.vrplib.document import Document, Section
from vrpopt.problem.matrices import Floats, Rounding, rounded
from vrpopt.problem.validation import LARGEST_VALUE

# The weight types that an instance can express as coordinates and a rounding.
ROUNDINGS: dict[str, Rounding] = {"EXACT_2D": "none", "EUC_2D": "nearest", "FLOOR_2D": "floor"}

# The triangle that each layout lists row by row, and its offset from the diagonal. Going down
# the columns of one triangle gives the same sequence as going along the rows of the other.
_TRIANGLES: dict[str, tuple[Callable[..., Any], int]] = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
}


def _norm(points: Floats, order: float) -> Floats:
    return np.asarray(np.linalg.norm(points[:, None] - points, order, axis=2), dtype=np.float64)


def _ceiling(lengths: Floats) -> Floats:
    return 0.0 - rounded(-lengths, "floor")


def _geographical(points: Floats) -> Floats:
    """Kilometres between points given as degrees.minutes, with TSPLIB's own pi and radius."""
    degrees = np.trunc(points)
    latitude, longitude = (3.141592 * (degrees + 5 * (points - degrees) / 3) / 180).T
    across = np.cos(longitude[:, None] - longitude)
    apart, together = np.cos(latitude[:, None] - latitude), np.cos(latitude[:, None] + latitude)
    cosine = np.clip(((1 + across) * apart - (1 - across) * together) / 2, -1, 1)
    return np.asarray(np.floor(6378.388 * np.arccos(cosine) + 1), dtype=np.float64)


_NORMS: dict[str, Callable[[Floats], Floats]] = {
    "EXACT": lambda points: _norm(points, 2),
    "EUC": lambda points: rounded(_norm(points, 2), "nearest"),
    "FLOOR": lambda points: rounded(_norm(points, 2), "floor"),
    "CEIL": lambda points: _ceiling(_norm(points, 2)),
    "MAN": lambda points: rounded(_norm(points, 1), "nearest"),
    "MAX": lambda points: rounded(_norm(points, np.inf), "nearest"),
}
_METRICS = {f"{name}_{axes}D": metric for name, metric in _NORMS.items() for axes in (2, 3)} | {
    "ATT": lambda points: _ceiling(_norm(points, 2) / np.sqrt(10)),
    "GEO": _geographical,
}


def weight_type(document: Document) -> str:
    kind = document.word("EDGE_WEIGHT_TYPE")
    if kind is None or kind not in (*_METRICS, "EXPLICIT"):
        problem = "is missing" if kind is None else f"{kind} is not supported"
        raise document.error(
            "EDGE_WEIGHT_TYPE",
            f"EDGE_WEIGHT_TYPE {problem}. Use one of {', '.join(_METRICS)} or EXPLICIT.",
        )
    return kind


def distance_arguments(
    document: Document, points: Floats | None, order: list[int]
) -> dict[str, Any]:
    """`Instance`'s distances or rounding. `order` gives each node's row in the file's matrix."""
    kind = weight_type(document)
    layout, section = document.word("EDGE_WEIGHT_FORMAT"), document.section("EDGE_WEIGHT_SECTION")
    scale = document.count("SCALE") or 1  # LKH rounds to multiples of 1 / SCALE
    if kind == "EXPLICIT":
        if section is None:
            raise document.error("EDGE_WEIGHT_TYPE", "EXPLICIT needs an EDGE_WEIGHT_SECTION.")
        if layout is None or layout not in (*_TRIANGLES, "FULL_MATRIX"):
            choices = f"FULL_MATRIX, {', '.join(_TRIANGLES)}"
            raise document.error(
                "EDGE_WEIGHT_FORMAT", f"EDGE_WEIGHT_FORMAT must be one of {choices}."
            )
    elif section is not None:
        raise section.title.error(f"a matrix needs EDGE_WEIGHT_TYPE : EXPLICIT, not {kind}.")
    if scale != 1 and kind in ("EXPLICIT", "GEO"):
        raise document.error("SCALE", f"SCALE is not supported with {kind} weights.")

    if section is not None:
        return {"distances": _explicit(section, str(layout), len(order))[np.ix_(order, order)]}
    if points is None:
        raise document.error("EDGE_WEIGHT_TYPE", f"{kind} needs a NODE_COORD_SECTION.")
    if kind == "EXACT_2D" or (kind in ROUNDINGS and scale == 1):
        return {"rounding": ROUNDINGS[kind]}
    if (kind, scale) == ("FLOOR_2D", 10):
        return {"rounding": "tenth"}
    return {"distances": _METRICS[kind](points * scale) / scale}


def _explicit(section: Section, layout: str, size: int) -> Floats:
    rows = [row.numbers() for row in section.rows]
    values = np.array([value for row in rows for value in row])
    if layout == "FULL_MATRIX":
        tails, heads = np.divmod(np.arange(size * size), size)
    else:
        triangle, offset = _TRIANGLES[layout]
        tails, heads = triangle(size, offset)
    if len(values) != len(tails):
        raise section.end.error(
            f"a {layout} matrix for {size} nodes has {len(tails)} numbers, "
            f"but EDGE_WEIGHT_SECTION has {len(values)}."
        )
    faulty = np.flatnonzero(((values < 0) | (values > LARGEST_VALUE)) & (tails != heads))
    if len(faulty):
        row = np.searchsorted(np.cumsum([len(row) for row in rows]), faulty[0], side="right")
        raise section.rows[row].error(
            f"a distance must lie between 0 and {LARGEST_VALUE:g}, not {values[faulty[0]]:g}."
        )
    matrix = np.zeros((size, size))
    matrix[heads, tails] = values  # a triangle's mirror image; a full matrix overwrites it
    matrix[tails, heads] = values
    return matrix
