"""Write tables in the form that a file's name asks for."""

from collections.abc import Sequence

from vrpopt.formats.csv_text import render_csv
from vrpopt.formats.output import require_suffix, require_writable, write_text
from vrpopt.formats.source import FilePath
from vrpopt.studies.comparison import Comparison
from vrpopt.studies.output import latex, markdown, report
from vrpopt.studies.table import Table

_SUFFIXES = (".csv", ".md", ".tex", ".html")


def require_room_for_tables(path: FilePath) -> None:
    require_suffix(path, _SUFFIXES)
    require_writable(path)


def write_tables(
    path: FilePath,
    title: str,
    tables: Sequence[Table],
    main: Table,
    comparison: Comparison | None = None,
) -> None:
    """A CSV file has room for the `main` table only."""
    match require_suffix(path, _SUFFIXES):
        case ".csv":
            text = render_csv((main.columns, *main.rows))
        case ".md":
            text = "\n".join(map(markdown.render, tables))
        case ".tex":
            text = "\n".join([latex.PREAMBLE_HINT, *map(latex.render, tables)])
        case _:
            text = report.render(title, tables, comparison)
    write_text(path, text)
