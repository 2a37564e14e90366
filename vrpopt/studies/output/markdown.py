"""A table as Markdown."""

import re
from collections.abc import Iterable

from vrpopt.problem.markup import one_line
from vrpopt.studies.output.cells import columns_of, rows_of
from vrpopt.studies.table import Table

# An underscore inside a word is not markup, and file names are full of them.
_MARKUP = re.compile(r"[\\`*\[\]<>|&~$#]|(?<![^\W_])_|_(?![^\W_])")


def render(table: Table) -> str:
    columns = columns_of(table)
    lines = [
        f"### {_escape(table.title)}",
        "",
        _row(column.title for column in columns),
        "|" + "|".join("--:" if column.numeric else "---" for column in columns) + "|",
        *map(_row, rows_of(columns)),
    ]
    if table.notes:
        lines += ["", *(f"- {_escape(note)}" for note in table.notes)]
    return "\n".join(lines) + "\n"


def _row(texts: Iterable[str]) -> str:
    return f"| {' | '.join(map(_escape, texts))} |"


def _escape(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", one_line(text))
