"""Distance and duration matrices: computed from coordinates, or validated as given."""

from collections.abc import Callable
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vrpopt.problem.blocks import row_blocks
from vrpopt.problem.errors import InputError
from vrpopt.problem.validation import LARGEST_VALUE, Id, figure, label

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Rounding = Literal["none", "nearest", "floor", "tenth"]

EARTH_RADIUS_KM = 6371.0088  # the mean radius

# 0.7 - 0.4 falls just short of 0.3 in floats, and must not be truncated to 0.2.
_NUDGE = 1e-9


def euclidean(x: Floats, y: Floats, rounding: Rounding = "none") -> Floats:
    return _filled(len(x), lambda rows: np.hypot(x[rows, None] - x, y[rows, None] - y), rounding)


def great_circle(longitude: Floats, latitude: Floats, rounding: Rounding = "none") -> Floats:
    """Kilometres over a spherical Earth, from the chords between points given in degrees."""
    east, north = np.radians(longitude), np.radians(latitude)
    axes = np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)

    def arcs(rows: slice) -> Floats:
        chords = np.sqrt(sum((axis[rows, None] - axis) ** 2 for axis in axes))
        return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1)))

    return _filled(len(longitude), arcs, rounding)


def rounded(distances: Floats, rounding: Rounding) -> Floats:
    if rounding == "nearest":
        return np.floor(distances + (0.5 + _NUDGE))
    if rounding == "floor":
        return np.floor(distances + _NUDGE)
    if rounding == "tenth":
        return np.floor(10 * distances + _NUDGE) / 10
    return distances


def is_rounded(matrix: Floats, rounding: Rounding) -> bool:
    return rounding == "none" or all(
        np.array_equal(rounded(matrix[rows], rounding), matrix[rows])
        for rows in row_blocks(len(matrix))
    )


def as_matrix(values: ArrayLike, what: str, ids: tuple[Id, ...]) -> Floats:
    """A read-only square matrix over `ids`. No route uses the diagonal: it becomes 0."""
    size = len(ids)
    shape = f"{size} rows of {size} numbers (the depot first, then each customer)"
    try:
        given = np.asarray(values)
    except ValueError:
        raise InputError(f"{what} must have {shape}, but its rows differ in length.") from None
    if given.shape != (size, size):
        found = " by ".join(map(str, given.shape)) or "a single value"
        raise InputError(f"{what} must have {shape}, but is {found}.")
    if given.dtype.kind not in "iuf":
        raise InputError(f"{what} must hold numbers only.")
    matrix: Floats = given
    if not _can_be_shared(given):
        matrix = np.array(given, dtype=np.float64, order="C")
        np.fill_diagonal(matrix, 0)
        matrix.flags.writeable = False
    if not 0 <= matrix.min() <= matrix.max() <= LARGEST_VALUE:
        i, j = divmod(int(np.argmin((matrix >= 0) & (matrix <= LARGEST_VALUE))), size)
        raise InputError(
            f"{what} from {label(ids[i])} to {label(ids[j])} is {figure(matrix[i, j])}, "
            f"but must lie between 0 and {LARGEST_VALUE:g}."
        )
    return matrix


def _can_be_shared(matrix: Floats) -> bool:
    """Another instance's matrix needs no copy, as nobody can write to it."""
    flags = matrix.flags
    frozen = flags.owndata and flags.c_contiguous and not flags.writeable
    return frozen and matrix.dtype == np.float64 and not matrix.diagonal().any()


def _filled(size: int, lengths: Callable[[slice], Floats], rounding: Rounding) -> Floats:
    matrix = np.empty((size, size))
    for rows in row_blocks(size):
        matrix[rows] = rounded(lengths(rows), rounding)
    return matrix
