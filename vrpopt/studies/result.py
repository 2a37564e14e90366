"""What a study found."""

from collections.abc import Iterable
from typing import Any

from vrpopt.formats.source import FilePath
from vrpopt.problem.validation import counted, label
from vrpopt.studies.comparison import Comparison
from vrpopt.studies.summary import failure_tables, method_table, summary_table
from vrpopt.studies.table import Table


class StudyResult:
    """The `runs` of a study and its `tables`, among them the `summary`.

    The summary has a row for each instance and method. `complete` is false after Ctrl-C.
    """

    def __init__(self, name: str, comparison: Comparison, own_tables: Iterable[Table]) -> None:
        self.name = name
        self.runs = tuple(comparison.runs)
        self.complete = len(comparison.runs) == len(comparison.jobs)
        self.summary = summary_table(comparison)
        general = self.summary, method_table(comparison), *failure_tables(comparison)
        self.tables = (*own_tables, *general)
        self._comparison = comparison

    def show(self) -> None:
        """Print the tables to fit the terminal."""
        from vrpopt.studies.output.terminal import show

        show(self.tables)

    def write(self, path: FilePath) -> None:
        """Write the tables as .md or .tex, with charts as .html, or the summary as .csv."""
        from vrpopt.studies.output.files import write_tables

        write_tables(path, self.name, self.tables, self.summary, self._comparison)

    def to_frame(self) -> Any:
        """The summary as a pandas `DataFrame`."""
        return self.summary.to_frame()

    def __repr__(self) -> str:
        return f"<StudyResult {label(self.name)}: {counted(len(self.runs), 'run')}>"

    def _repr_html_(self) -> str:
        from vrpopt.studies.output.report import for_notebook

        return for_notebook(self.tables)
