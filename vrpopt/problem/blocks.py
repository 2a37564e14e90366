"""Go through a square matrix a few rows at a time, which needs no second matrix."""

from collections.abc import Iterator

_CELLS = 100_000  # so many stay in the processor's cache


def row_blocks(size: int) -> Iterator[slice]:
    rows = 1 + _CELLS // size
    return (slice(first, first + rows) for first in range(0, size, rows))
