"""What the ready studies have in common: public files, and the columns for our own figures."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path, PurePosixPath

from vrpopt.formats.source import Place
from vrpopt.studies.comparison import Comparison, Yardstick, mean
from vrpopt.studies.summary import against_notes, setup_notes
from vrpopt.studies.table import Cell

Cells = dict[str, Cell]


def public_file(folder: Path, usual: str) -> Path:
    """The file at its usual path, or at a tail of that path if `folder` is one further in."""
    parts = PurePosixPath(usual).parts
    for depth in range(len(parts)):
        if (path := folder.joinpath(*parts[depth:])).is_file():
            return path
    place = Place(str(folder))
    if not folder.is_dir():
        raise place.error("no such folder.")
    raise place.error(f"the full study needs the public file {usual}, or {parts[-1]} right here.")


def bound_cells(yardstick: Yardstick) -> Cells:
    return {
        "Best plan": yardstick.best_cost,
        "Bound": yardstick.bound,
        "Against": yardstick.against,
    }


def closing_notes(comparison: Comparison) -> Iterator[str]:
    yield "Best plan is the best that any run of this study found."
    yield from against_notes(comparison)
    yield from setup_notes(comparison)


def with_means(rows: Sequence[Cells], columns: Iterable[str]) -> list[Cells]:
    """The rows and one of means. A column with a hole has none: it would not compare."""
    last: Cells = {next(iter(rows[0])): "Mean"}
    for column in columns:
        figures = [cell for row in rows if isinstance(cell := row.get(column), int | float)]
        if len(figures) == len(rows):
            last[column] = mean(figures)
    last["Against"] = "optimum" if all(row["Against"] == "optimum" for row in rows) else "bound"
    return [*rows, last]
