"""CSV and its kin: text with commas, semicolons, tabs or bars between the cells."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from vrpopt.formats.source import Place, Source
from vrpopt.formats.spreadsheets.grid import HEAD_ROWS, Grid, Row
from vrpopt.problem.errors import InputError

# Commas come last, as they also stand in the numbers and addresses of the other kinds of file.
_DELIMITERS = "\t;|,"
_LINE = re.compile(r"[^\n]*\n|[^\n]+")
_DECLARATION = re.compile(r'\s*"?sep=([\t;|,])"?[ \t;,]*\n', re.IGNORECASE)
# Exporters write ="007" to keep Excel from dropping the zeros.
_GUARDED_TEXT = re.compile(r'="([^"]*)"')


def text_grid(source: Source, headings: Callable[[Row], int]) -> Grid:
    """`headings` counts the column names that a row holds, which helps to tell the delimiter."""

    def fit(delimiter: str) -> tuple[int, int]:
        rows: list[Row] = []
        with suppress(InputError):  # under a wrong delimiter, quotes need not make sense
            rows.extend(islice(_rows(source, delimiter), HEAD_ROWS))
        widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
        return max(map(headings, rows), default=0), max(widths.values(), default=0)

    declared = _DECLARATION.match(source.text)
    delimiter = declared[1] if declared else max(_DELIMITERS, key=fit)
    return Grid(
        Place(source.file),
        lambda: islice(_rows(source, delimiter), 1 if declared else 0, None),
        delimiter,
        decimal_point=delimiter == ",",
        cut_short=not source.text.endswith("\n"),
    )


def _rows(source: Source, delimiter: str) -> Iterator[Row]:
    padding = re.compile(f'" +(?=[{delimiter}]|$)')
    lines = (padding.sub('"', line[0]) for line in _LINE.finditer(source.text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    first_line = 1
    try:
        for cells in reader:
            if reader.line_num > first_line and _swallows_a_row(cells, delimiter):
                raise csv.Error
            cells = list(map(str.strip, cells))
            if '="' in "".join(cells):
                cells = [text[1] if (text := _GUARDED_TEXT.fullmatch(c)) else c for c in cells]
            if any(cells):
                yield Row(source.file, first_line, f"line {first_line}", cells)
            first_line = reader.line_num + 1
    except csv.Error:
        raise Place(source.file, first_line).error(
            "a cell opens with a quotation mark and does not close with one. "
            'Close it, and write a mark inside a quoted cell as "".'
        ) from None


def _swallows_a_row(cells: list[str], delimiter: str) -> bool:
    """A cell may have several lines, but two stray quotes make one of the rows between them."""
    marks = max(len(cells) - 1, 2)
    return any("\n" in cell and cell.count(delimiter) >= marks for cell in cells)
