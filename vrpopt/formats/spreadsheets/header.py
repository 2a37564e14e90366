"""Find a table's header, and the column that holds each field."""

from collections.abc import Iterator, Mapping

from vrpopt.formats.source import UNDECODABLE, excerpt
from vrpopt.formats.spreadsheets import names
from vrpopt.formats.spreadsheets.grid import NOT_UTF_8, Grid, Row, as_text, listed
from vrpopt.formats.spreadsheets.names import Meaning
from vrpopt.formats.spreadsheets.reading import Reading

_NAMED_BY_USER = -1


class Headings:
    """The headings that one kind of table may have: the usual ones, and the user's."""

    def __init__(self, fields: Mapping[str, str], reading: Reading) -> None:
        self.fields = fields
        self._chosen = {name: text for name, text in reading.columns.items() if name in fields}
        self._usual = names.vocabulary({f: n for f, n in fields.items() if f not in self._chosen})

    def count(self, row: Row) -> int:
        """How many fields the row would give as a header."""
        return len({meaning.field for meaning, _ in self._meanings(row)})

    def find(self, grid: Grid) -> Row:
        """The row among the first that is most like a header. Any above it are a title."""
        rows = grid.head()
        if not rows:
            raise grid.place.error("the table is empty.")
        return max(rows, key=lambda row: (self.count(row), len(row.filled) > 1))

    def columns(self, header: Row) -> dict[str, int]:
        best: dict[str, tuple[int, int]] = {}
        for (rank, field), column in sorted(self._meanings(header)):
            first_rank, first = best.setdefault(field, (rank, column))
            if first_rank == rank and first != column:
                one, other = heading(header, first), heading(header, column)
                raise header.error(
                    f"the columns {one} and {other} could both be {field}. "
                    + ("Rename one." if one == other else f"Choose with --column {field}={one}.")
                )
        for field, text in self._chosen.items():
            if text and field not in best:
                raise header.error(
                    f"there is no column {excerpt(text)} for {field}. {overview(header)}"
                )
        return {field: column for field, (_, column) in best.items()}

    def _meanings(self, row: Row) -> list[tuple[Meaning, int]]:
        found = []
        for column in row.filled[:1000]:
            text = as_text(row.cells[column])
            chosen = [name for name, given in self._chosen.items() if given and _same(given, text)]
            found += [(Meaning(_NAMED_BY_USER, name), column) for name in chosen]
            if not chosen and (usual := names.meaning(text, self._usual)):
                found.append((usual, column))
        return found


def heading(header: Row, column: int) -> str:
    """A column as messages name it."""
    text = " ".join(as_text(header.cell(column)).split())
    return excerpt(text) if text else f"number {column + 1}"


def overview(header: Row) -> str:
    titles = listed([heading(header, at) for at in header.filled], 20)
    return f"The columns are {titles}{f' {NOT_UTF_8}' if UNDECODABLE in titles else ''}."


def require_column(header: Row, columns: Mapping[str, int], field: str, advice: str = "") -> None:
    if field not in columns:
        raise header.error(
            f"no column is recognised as {field}. {overview(header)}\n"
            f"Name it with --column {field}=NAME{advice}."
        )


def columns_noted(header: Row, columns: Mapping[str, int], present: set[int]) -> Iterator[str]:
    """For the summary: the columns that were used, and the others of those `present`."""
    used = []
    for field, at in sorted(columns.items(), key=lambda entry: entry[1]):
        same = names.key(as_text(header.cell(at))) == names.key(field)
        used.append(field if same else f"{heading(header, at)} as {field}")
    yield f"used the columns {', '.join(used)}"
    if ignored := [heading(header, at) for at in sorted(present - set(columns.values()))]:
        yield f"ignored the column{'s' * (len(ignored) > 1)} {listed(ignored, 50)}"


def _same(one: str, other: str) -> bool:
    return (names.key(one) or one) == (names.key(other) or other)
