"""Distance and duration matrices: computed from coordinates, or validated as given."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vrpopt.problem.errors import InputError
from vrpopt.problem.validation import LARGEST_VALUE, Id, figure, label

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Rounding = Literal["none", "nearest", "floor", "tenth"]

# 0.7 - 0.4 falls just short of 0.3 in floats, and must not be truncated to 0.2.
_NUDGE = 1e-9


def euclidean(x: Floats, y: Floats) -> Floats:
    return np.asarray(np.hypot(x[:, None] - x, y[:, None] - y), dtype=np.float64)


def rounded(distances: Floats, rounding: Rounding) -> Floats:
    if rounding == "nearest":
        return np.floor(distances + (0.5 + _NUDGE))
    if rounding == "floor":
        return np.floor(distances + _NUDGE)
    if rounding == "tenth":
        return np.floor(10 * distances + _NUDGE) / 10
    return distances


def as_matrix(values: ArrayLike, what: str, ids: tuple[Id, ...]) -> Floats:
    """A private copy of a square matrix over `ids`. No route uses the diagonal: it becomes 0."""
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
    matrix = np.array(given, dtype=np.float64, order="C")
    np.fill_diagonal(matrix, 0)
    faulty = np.argwhere(~((matrix >= 0) & (matrix <= LARGEST_VALUE)))
    if len(faulty):
        i, j = faulty[0]
        raise InputError(
            f"{what} from {label(ids[i])} to {label(ids[j])} is {figure(matrix[i, j])}, "
            f"but must lie between 0 and {LARGEST_VALUE:g}."
        )
    return matrix
