"""Open what the user named, and find each table among a workbook's sheets."""

import os
from typing import Any

import numpy as np

from vrpopt.formats.source import Place, Source, excerpt, load
from vrpopt.formats.spreadsheets import fleet, names
from vrpopt.formats.spreadsheets.delimited import text_grid
from vrpopt.formats.spreadsheets.frames import frame_grid, is_frame, matrix_grid
from vrpopt.formats.spreadsheets.grid import Grid, listed
from vrpopt.formats.spreadsheets.header import Headings
from vrpopt.formats.spreadsheets.names import Role
from vrpopt.formats.spreadsheets.reading import Reading
from vrpopt.formats.spreadsheets.workbook import Workbook, is_workbook
from vrpopt.problem.errors import InputError

TableSource = Any
"""A path or a pandas frame, and for a matrix also an array. pandas need not be installed."""

_FIELDS = {"customers": names.CUSTOMERS, "fleet": fleet.FIELDS, "items": names.ITEMS}


def open_grid(source: TableSource, role: Role, reading: Reading) -> Grid:
    if is_frame(source):
        return frame_grid(source, role)
    if isinstance(source, np.ndarray | list | tuple) and role not in _FIELDS:
        return matrix_grid(source, role)
    if not isinstance(source, Source):
        if not isinstance(source, str | os.PathLike):
            raise InputError(
                f"{role} must be a file's path or a pandas frame, not a {type(source).__name__}."
            )
        if is_workbook(source):
            book = Workbook(source)
            return book.grid(_named_sheet(book, role) or _only_sheet(book, role))
        source = load(source, reading.encoding)
    return text_grid(source, lambda row: _headings(role, reading).count(row))


def open_grids(sources: dict[Role, Any], sheet: str | None, reading: Reading) -> dict[Role, Grid]:
    """A workbook of customers also gives the tables that are None in `sources`."""
    grids: dict[Role, Grid] = {}
    main = sources["customers"]
    if isinstance(main, str | os.PathLike) and is_workbook(main):
        book = Workbook(main)
        titles = {role: _named_sheet(book, role) for role in sources if sources[role] is None}
        titles["customers"] = _customers_sheet(book, sheet, reading)
        used = {role: title for role, title in titles.items() if title is not None}
        grids = {role: book.grid(title) for role, title in used.items()}
        if len(book.sheets) > 1:
            uses = [f"{excerpt(used[role])} as {role}" for role in sources if role in used]
            reading.note(f"sheets: used {', '.join(uses)}")
        if ignored := [excerpt(title) for title in book.sheets if title not in used.values()]:
            reading.note(f"sheets: ignored {listed(ignored, 50)}")
    elif sheet is not None:
        raise InputError("a sheet is named, but the customers are not in a workbook.")
    for role, source in sources.items():
        if role not in grids and (source is not None or role == "customers"):
            grids[role] = open_grid(source, role, reading)
    return grids


def customer_headings(grid: Grid, reading: Reading) -> int:
    """How many of the customers' fields the grid's header has."""
    return max(map(_headings("customers", reading).count, grid.head()), default=0)


def _headings(role: Role, reading: Reading) -> Headings:
    return Headings(_FIELDS.get(role, names.LEGS), reading)


def _sheets_for(book: Workbook, role: Role) -> list[str]:
    known = names.vocabulary({role: names.SHEETS[role]})
    return [title for title in book.visible if names.meaning(title, known)]


def _named_sheet(book: Workbook, role: Role) -> str | None:
    titles = _sheets_for(book, role)
    if len(titles) > 1:
        raise _doubt(book.place, titles, role, "Rename all but one.")
    return titles[0] if titles else None


def _only_sheet(book: Workbook, role: Role) -> str:
    titles = [title for title in book.visible if book.grid(title).head()] or book.sheets[:1]
    if len(titles) != 1:
        raise _doubt(book.place, titles, role, f'Name the right one "{role}".')
    return titles[0]


def _customers_sheet(book: Workbook, sheet: str | None, reading: Reading) -> str:
    if sheet is not None:
        for title in book.sheets:
            if title.strip().casefold() == str(sheet).strip().casefold():
                return title
        known = listed([excerpt(title) for title in book.sheets], 50)
        raise book.place.error(f"there is no sheet {excerpt(str(sheet))}. The sheets are {known}.")
    titles = _sheets_for(book, "customers")
    if not titles:
        taken = {title for role in names.SHEETS for title in _sheets_for(book, role)}
        free = [title for title in book.visible if title not in taken] or book.visible
        titles = [t for t in free if customer_headings(book.grid(t), reading) > 1]
        titles = titles or [t for t in free if book.grid(t).head()] or book.sheets[:1]
    if len(titles) != 1:
        raise _doubt(book.place, titles, "customers", "Choose with --sheet NAME.")
    return titles[0]


def _doubt(place: Place, titles: list[str], role: Role, advice: str) -> InputError:
    if not titles:
        return place.error("the workbook has no sheet of cells.")
    sheets = listed([excerpt(title) for title in titles])
    return place.error(f"each of the sheets {sheets} could hold the {role}. {advice}")
