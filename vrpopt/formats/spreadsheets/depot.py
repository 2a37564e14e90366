"""Which row of the customers' table is the depot, or where the depot is if no row has it."""

from collections.abc import Sequence

from vrpopt.formats.source import NUMBER, excerpt
from vrpopt.formats.spreadsheets import names
from vrpopt.formats.spreadsheets.grid import Row, as_text
from vrpopt.formats.spreadsheets.ids import id_key, suggestion
from vrpopt.formats.spreadsheets.table import Table, as_flag
from vrpopt.problem.entities import Depot
from vrpopt.problem.errors import InputError
from vrpopt.problem.validation import Id, as_id, as_list, as_number, figure

DepotChoice = Id | Sequence[float]
"""An id, or else (latitude, longitude) or (x, y), which may be text such as "52.1,4.3"."""

_OUTSIDE_ID = "depot"
_ADVICE = "Name its row with --depot ID, or give its place with --depot LAT,LON or --depot X,Y."


def depot_row(table: Table, choice: DepotChoice | None) -> Row | None:
    """None if the user gave a place instead of an id."""
    # A column called "depot" may also say which depot serves each order.
    if choice is not None or any(as_flag(table.cell(row, "depot")) is None for row in table.rows):
        table.ignore("depot")
    if choice is not None:
        return _chosen(table, choice)
    marked = [row for row in table.rows if as_flag(table.cell(row, "depot"))]
    marked = marked or _called(table, "depot")
    if len(marked) > 1:
        raise marked[1].error(
            f"this is a depot, and so is {marked[0].at}, but an instance has one. "
            "Remove the other, or make it a customer by naming the depot with --depot ID."
        )
    if marked:
        row, reason = marked[0], ""
    elif len(stores := _called(table, "warehouse")) == 1 and not _has_amount(table, stores[0]):
        row, reason = stores[0], ", the warehouse"
    elif not _has_amount(table, table.rows[0]):
        row, reason = table.rows[0], ", the first row"
    else:
        raise table.grid.place.error(
            f'no row is called "depot", and the first row has an amount. {_ADVICE}'
        )
    name = excerpt(table.text(row, "id")) if "id" in table else row.at
    table.remark(f"the depot is {name}{reason}")
    return row


def outside_depot(table: Table, choice: object, *, geographic: bool) -> Depot:
    point = _point(choice)
    assert point is not None
    if not geographic and "x" not in table:
        raise InputError(
            "the depot is given by its coordinates, but the customers have none. "
            "Give it a row in their table."
        )
    first, second = ("latitude", "longitude") if geographic else ("x", "y")
    table.remark(f"the depot is at {first} {figure(point[0])}, {second} {figure(point[1])}")
    return Depot(_OUTSIDE_ID, *(point[::-1] if geographic else point))


def _chosen(table: Table, choice: DepotChoice) -> Row | None:
    if isinstance(choice, str) or not hasattr(choice, "__len__"):
        wanted = id_key(as_id(choice, "the depot")).strip()
        rows = {
            id_key(table.text(row, "id") if "id" in table else number): row
            for number, row in enumerate(table.rows)
        }
        if wanted in rows:
            return rows[wanted]
        if _point(choice) is None:
            raise table.grid.place.error(
                f"no row has the depot's id, {excerpt(wanted)}.{suggestion(wanted, rows)} {_ADVICE}"
            )
    if others := _called(table, "depot"):
        raise others[0].error("this row is a depot too. Remove it, or leave out --depot.")
    return None


def _point(choice: object) -> list[float] | None:
    if isinstance(choice, str):
        parts = [part.strip() for part in choice.split(",")]
        valid = len(parts) == 2 and all(map(NUMBER.fullmatch, parts))
        return [float(part) for part in parts] if valid else None
    if not hasattr(choice, "__len__"):
        return None
    if len(values := as_list(choice, "the depot's place")) != 2:
        raise InputError(f"the depot must be an id or two coordinates, not {choice!r}.")
    return [as_number(value, "the depot's coordinate", signed=True) for value in values]


def _called(table: Table, word: str) -> list[Row]:
    """Rows that have this word as their id, or in another cell and nothing to deliver."""

    def is_called(row: Row) -> bool:
        if names.key(as_text(table.cell(row, "id"))) == word:
            return True
        return not _has_amount(table, row) and any(word in words for words in _texts(row))

    return [row for row in table.rows if is_called(row)]


def _texts(row: Row) -> list[tuple[str, ...]]:
    """The words of each short cell: "Main depot" names a row, and a sentence does not."""
    return [words for cell in row.cells if len(words := names.words(as_text(cell))) <= 2]


def _has_amount(table: Table, row: Row) -> bool:
    cells = (as_text(table.cell(row, field)) for field in ("delivery", "pickup"))
    return any(any(digit in cell for digit in "123456789") for cell in cells)
