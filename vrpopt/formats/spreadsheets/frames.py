"""pandas frames, and matrices that are already in memory."""

import sys
from collections.abc import Iterable, Iterator
from typing import Any

from vrpopt.formats.source import Place
from vrpopt.formats.spreadsheets.grid import Cell, Grid, Row, as_cell, as_text
from vrpopt.problem.validation import as_list, label


def is_frame(value: object) -> bool:
    pandas = sys.modules.get("pandas")  # whoever has a frame has imported pandas
    return pandas is not None and isinstance(value, pandas.DataFrame)


def frame_grid(frame: Any, role: str) -> Grid:
    """The frame as `to_csv` would write it, but without labels that only count from 0."""
    import pandas

    place = Place(f"the {role} frame")
    if frame.index.nlevels > 1 or frame.columns.nlevels > 1:
        raise place.error("its labels have several levels. Flatten them, as with reset_index().")
    counts_rows = frame.index.name is None and frame.index.equals(pandas.RangeIndex(len(frame)))
    counts_columns = frame.columns.equals(pandas.RangeIndex(frame.shape[1]))

    def cell(value: object) -> Cell:
        if isinstance(value, tuple | list) and len(value) == 2:  # a window
            return "\N{EN DASH}".join(as_text(cell(end)) for end in value)
        return "" if value is pandas.NA or value is pandas.NaT else as_cell(value)

    def row(number: int, at: str, name: object, values: Iterable[object]) -> Row:
        values = values if counts_rows else [name, *values]
        return Row(place.file, number, at, [*map(cell, values)])

    def rows() -> Iterator[Row]:
        if not (counts_rows and counts_columns):
            yield row(0, "header", frame.index.name, frame.columns)
        labelled = zip(frame.index, frame.to_numpy(dtype=object), strict=True)
        for number, (name, values) in enumerate(labelled, start=1):
            if (found := row(number, f"row {label(name)}", name, values)).filled:
                yield found

    return Grid(place, rows, decimal_point=True)


def matrix_grid(matrix: Iterable[object], role: str) -> Grid:
    place = Place(f"the {role} matrix")

    def rows() -> Iterator[Row]:
        for number, values in enumerate(as_list(matrix, role)):
            cells = [as_cell(value) for value in as_list(values, f"row {number} of {role}")]
            if (row := Row(place.file, number, f"row {number}", cells)).filled:
                yield row

    return Grid(place, rows, decimal_point=True)
