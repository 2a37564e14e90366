"""Arrays of records, declared as classes so that type checkers know their fields."""

from functools import cache
from typing import Any, Protocol, TypeVar, cast, get_type_hints

import numpy as np

Row = TypeVar("Row")
Row_co = TypeVar("Row_co", covariant=True)


class Table(Protocol[Row_co]):
    def __getitem__(self, index: int | tuple[int, int], /) -> Row_co: ...

    def __len__(self) -> int: ...


@cache
def row_type(row: type) -> np.dtype[Any]:
    return np.dtype(list(get_type_hints(row).items()), align=True)


def table(row: type[Row], shape: int | tuple[int, int], **columns: Any) -> Table[Row]:
    """Records with the fields that `row` annotates: zero, except for the given columns."""
    rows = np.zeros(shape, row_type(cast(Any, row)))
    for name, values in columns.items():
        rows[name] = values
    return cast(Table[Row], rows.view(np.recarray))


def record(row: type[Row], **fields: Any) -> Row:
    """One record, which kernels can change in place."""
    return table(row, 1, **fields)[0]


def as_array(rows: Table[Any]) -> Any:
    """The table as a plain structured array, for slicing and reading whole columns."""
    return np.asarray(rows)
