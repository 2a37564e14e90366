"""TSPLIB's distance functions and matrix layouts (Reinelt, "TSPLIB 95")."""

from collections.abc import Callable
from typing import Any

import numpy as np

from vrpopt.formats.vrplib.document import Document
from vrpopt.formats.vrplib.matrix_text import MatrixText
from vrpopt.problem.matrices import Flags, Floats, Rounding, rounded
from vrpopt.problem.validation import LARGEST_VALUE

# The weight types that an instance can express as coordinates and a rounding.
ROUNDINGS: dict[str, Rounding] = {"EXACT_2D": "none", "EUC_2D": "nearest", "FLOOR_2D": "floor"}

# The cells that each layout lists row by row, by how their row compares with their column. Going
# down the columns of one triangle gives the same sequence as going along the rows of the other.
_TRIANGLES: dict[str, Callable[..., Flags]] = {
    "UPPER_ROW": np.less,
    "LOWER_ROW": np.greater,
    "UPPER_DIAG_ROW": np.less_equal,
    "LOWER_DIAG_ROW": np.greater_equal,
    "UPPER_COL": np.greater,
    "LOWER_COL": np.less,
    "UPPER_DIAG_COL": np.greater_equal,
    "LOWER_DIAG_COL": np.less_equal,
}

# The distances from one point to all points, which have one row an axis.
Metric = Callable[[Floats, Floats], Floats]


def _norm(origin: Floats, points: Floats, order: float) -> Floats:
    return np.asarray(np.linalg.norm(points - origin[:, None], order, axis=0), dtype=np.float64)


def _ceiling(lengths: Floats) -> Floats:
    return 0.0 - rounded(-lengths, "floor")


def _radians(angles: Floats) -> Floats:
    """From degrees.minutes, with TSPLIB's own pi."""
    degrees = np.trunc(angles)
    return np.asarray(3.141592 * (degrees + 5 * (angles - degrees) / 3) / 180)


def _geographical(origin: Floats, points: Floats) -> Floats:
    """Kilometres, with TSPLIB's own radius."""
    (north, east), (latitude, longitude) = _radians(origin), _radians(points)
    across = np.cos(east - longitude)
    apart, together = np.cos(north - latitude), np.cos(north + latitude)
    cosine = np.clip(((1 + across) * apart - (1 - across) * together) / 2, -1, 1)
    return np.asarray(np.floor(6378.388 * np.arccos(cosine) + 1), dtype=np.float64)


_NORMS: dict[str, Metric] = {
    "EXACT": lambda origin, points: _norm(origin, points, 2),
    "EUC": lambda origin, points: rounded(_norm(origin, points, 2), "nearest"),
    "FLOOR": lambda origin, points: rounded(_norm(origin, points, 2), "floor"),
    "CEIL": lambda origin, points: _ceiling(_norm(origin, points, 2)),
    "MAN": lambda origin, points: rounded(_norm(origin, points, 1), "nearest"),
    "MAX": lambda origin, points: rounded(_norm(origin, points, np.inf), "nearest"),
}
_METRICS = {f"{name}_{axes}D": metric for name, metric in _NORMS.items() for axes in (2, 3)} | {
    "ATT": lambda origin, points: _ceiling(_norm(origin, points, 2) / np.sqrt(10)),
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
        matrix = _explicit(document.matrix, str(layout), len(order))
        return {"distances": _frozen(matrix if order[0] == 0 else matrix[np.ix_(order, order)])}
    if points is None:
        raise document.error("EDGE_WEIGHT_TYPE", f"{kind} needs a NODE_COORD_SECTION.")
    if kind == "EXACT_2D" or (kind in ROUNDINGS and scale == 1):
        return {"rounding": ROUNDINGS[kind]}
    if (kind, scale) == ("FLOOR_2D", 10):
        return {"rounding": "tenth"}
    matrix, axes = np.empty((len(points), len(points))), np.ascontiguousarray(points.T * scale)
    for row, origin in enumerate(axes.T):
        matrix[row] = _METRICS[kind](origin, axes) / scale
    return {"distances": _frozen(matrix)}


def _frozen(matrix: Floats) -> Floats:
    """In the form that an instance takes without a copy."""
    np.fill_diagonal(matrix, 0)
    matrix.flags.writeable = False
    return matrix


def _explicit(text: MatrixText, layout: str, size: int) -> Floats:
    matrix, nodes = np.zeros((size, size)), np.arange(size)
    if layout == "FULL_MATRIX":
        listed, values = np.full((size, size), True), matrix.reshape(-1)
    else:
        listed = _TRIANGLES[layout](nodes[:, None], nodes)
        values = np.empty(np.count_nonzero(listed))
    if (found := text.fill(values)) != len(values):
        raise text.last_line.error(
            f"a {layout} matrix for {size} nodes has {len(values)} numbers, "
            f"but EDGE_WEIGHT_SECTION has {found}."
        )
    if layout != "FULL_MATRIX":
        matrix[listed] = matrix.T[listed] = values
    np.fill_diagonal(matrix, 0)
    if matrix.min() < 0 or matrix.max() > LARGEST_VALUE:
        faulty = int(np.argmax(((matrix < 0) | (matrix > LARGEST_VALUE))[listed]))
        raise text.line_of(faulty).error(
            f"a distance must lie between 0 and {LARGEST_VALUE:g}, not {values[faulty]:g}."
        )
    return matrix
