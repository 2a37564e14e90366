"""A table of figures with its notes, before it takes any one form."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from vrpopt.formats.source import FilePath
from vrpopt.problem.extras import import_extra

Cell = str | int | float | None


@dataclass(frozen=True)
class Table:
    """Figures are unrounded, and None where unknown. The first `keys` columns name a row."""

    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...] = field(repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)
    keys: int = field(default=1, repr=False)

    def to_dicts(self) -> list[dict[str, Cell]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]

    def to_frame(self) -> Any:
        """The table as a pandas `DataFrame`."""
        pandas = import_extra("pandas", "pandas")
        return pandas.DataFrame(list(self.rows), columns=list(self.columns))

    def write(self, path: FilePath) -> None:
        """Write this table alone as .csv, .md, .tex or .html."""
        from vrpopt.studies.output.files import write_tables

        write_tables(path, self.title, [self], self)

    def _repr_html_(self) -> str:
        from vrpopt.studies.output.report import for_notebook

        return for_notebook([self])


def table_of(
    title: str, rows: Iterable[Mapping[str, Cell]], notes: Iterable[str], keys: int = 1
) -> Table:
    """A table from rows that name their columns. What a row leaves out is unknown."""
    listed = list(rows)
    columns = tuple(dict.fromkeys(column for row in listed for column in row))
    cells = tuple(tuple(map(row.get, columns)) for row in listed)
    return Table(title, columns, cells, tuple(notes), keys)
