"""Excel workbooks (.xlsx): each visible sheet as a grid."""

import datetime
import io
import os
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from typing import Any

from vrpopt.formats.source import FilePath, Place, read_bytes
from vrpopt.formats.spreadsheets.grid import Cell, Faulty, Grid, Row, as_cell
from vrpopt.problem.errors import InputError

MOST_UNPACKED_BYTES = 200_000_000
# Empty cells count too: one stray entry in the last column makes its row 16,384 cells wide.
MOST_CELLS = 30_000_000

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PADDED_WITH_ZEROS = re.compile("00+")
_NEVER_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_UNSAVED = Faulty(
    "a formula without a stored value (open the workbook in a spreadsheet program, and save it)"
)


def is_workbook(path: FilePath) -> bool:
    try:
        if not os.path.isfile(path):  # a look at a pipe would use up its first bytes
            return False
        with open(path, "rb") as file:
            return file.read(len(_ZIP)) in (_ZIP, _OLD_EXCEL)
    except OSError:
        return False  # whoever reads it as text will say why that fails


class Workbook:
    def __init__(self, path: FilePath) -> None:
        self.place = Place(os.fspath(path))
        # A copy in memory leaves no file open while sheets are read piecemeal.
        self._data = read_bytes(path)
        with self._guarded():
            self._inspect()
            self._formulas = self._open(data_only=False)
        sheets = self._formulas.worksheets
        self.sheets: list[str] = [sheet.title for sheet in sheets]
        self.visible: list[str] = [s.title for s in sheets if s.sheet_state == "visible"]

    def grid(self, title: str) -> Grid:
        place = Place(f'{self.place.file} sheet "{title}"')
        return Grid(place, partial(self._rows, title, place))

    def _inspect(self) -> None:
        if self._data.startswith(_OLD_EXCEL):
            raise self.place.error(
                "this is an old .xls workbook, or one with a password. "
                "Save it as .xlsx without a password, or as CSV."
            )
        with zipfile.ZipFile(io.BytesIO(self._data)) as archive:
            # zipfile never unpacks more than these sizes, even where they lie.
            self._require_size(sum(entry.file_size for entry in archive.infolist()))
            if "xl/workbook.xml" not in archive.namelist():
                raise self.place.error(
                    "this is compressed, but is no .xlsx workbook. "
                    "Unpack it first, or save it as .xlsx or CSV."
                )
            self._never_calculated = bool(_NEVER_CALCULATED.search(archive.read("xl/workbook.xml")))

    def _require_size(self, size: int) -> None:
        if size > MOST_UNPACKED_BYTES:
            raise self.place.error(
                f"the workbook unpacks to {size / 1e6:,.0f} MB, and vrpopt takes at most "
                f"{MOST_UNPACKED_BYTES / 1e6:,.0f} MB. Save the sheets that it needs as CSV."
            )

    def _open(self, *, data_only: bool) -> Any:
        import openpyxl

        data = io.BytesIO(self._data)
        book = openpyxl.load_workbook(data, read_only=True, data_only=data_only, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs state a size that leaves rows out
        return book

    @cached_property
    def _values(self) -> Any:
        return self._open(data_only=True)

    def _rows(self, title: str, place: Place) -> Iterator[Row]:
        # openpyxl gives either formulas or their values, so a second reader follows where needed.
        written, stored = _numbered(self._formulas[title], place), None
        while True:
            with self._guarded():
                number, cells = next(written, (0, ()))
                values = cells
                if any(cell.data_type == "f" for cell in cells):
                    stored = stored or _numbered(self._values[title], place)
                    values = next(row for at, row in stored if at == number)
                row = Row(place.file, number, f"row {number}", [*map(self._cell, cells, values)])
            if not cells:
                return
            if row.filled:
                yield row

    def _cell(self, written: Any, stored: Any) -> Cell:
        value = stored.value
        if written.data_type == "f":
            # A program that cannot calculate stores nothing, or 0 and a request to recalculate.
            absent = value is None and stored.data_type != "str"
            if absent or (self._never_calculated and value == 0):
                return _UNSAVED
        if stored.data_type == "e":
            return Faulty(f"the error {value}")
        if isinstance(value, datetime.datetime) and value.year <= 1904:
            # A time of 24:00 or later is stored as one of the calendar's first days.
            start = (1904, 1, 1) if value.year == 1904 else (1899, 12, 31)
            return as_cell(value - datetime.datetime(*start))
        if type(value) is int and _PADDED_WITH_ZEROS.fullmatch(stored.number_format or ""):
            return str(value).zfill(len(stored.number_format))
        return as_cell(value)

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", module="openpyxl")  # about styles and the like
                yield
        except InputError:
            raise
        except Exception as error:  # zipfile, zlib, expat and openpyxl have no common error
            raise self.place.error(
                f"the workbook is damaged or cut short ({error}). Save it again."
            ) from None


def _numbered(sheet: Any, place: Place) -> Iterator[tuple[int, tuple[Any, ...]]]:
    seen = 0
    for number, cells in enumerate(sheet.rows, start=1):
        if (seen := seen + len(cells) + 1) > MOST_CELLS:
            raise place.error(
                f"the sheet spans more than {MOST_CELLS:,} cells. Copy the table to a new sheet."
            )
        if cells:
            yield number, cells
