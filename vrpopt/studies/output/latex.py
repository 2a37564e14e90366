"""A table as LaTeX, to be taken into a document with \\input."""

import re
from collections.abc import Iterable

from vrpopt.problem.markup import one_line
from vrpopt.studies.output.cells import columns_of, rows_of
from vrpopt.studies.table import Table

PREAMBLE_HINT = "% Needs \\usepackage{booktabs,longtable}. Wide tables suit a landscape page.\n"

_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    # After a line break, a bracket or a star would be read as its argument.
    | {character: f"{{{character}}}" for character in "[]*`"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': "''",
        "Δ": r"$\Delta$",
    }
)


def render(table: Table) -> str:
    columns = columns_of(table)
    alignment = "".join("r" if column.numeric else "l" for column in columns)
    lines = [
        r"{\scriptsize\setlength{\tabcolsep}{3pt}",
        rf"\begin{{longtable}}{{{alignment}}}",
        rf"\caption{{{_escape(table.title)}}} \\",
        r"\toprule",
        _row(column.title for column in columns),
        r"\midrule\endhead",
        *map(_row, rows_of(columns)),
        r"\bottomrule",
        r"\end{longtable}",
        *(rf"\noindent {_escape(note)}\par" for note in table.notes),
        "}",
    ]
    return "\n".join(lines) + "\n"


def _row(texts: Iterable[str]) -> str:
    return " & ".join(map(_escape, texts)) + r" \\"


def _escape(text: str) -> str:
    # A quotation mark before a word is an opening one.
    return re.sub(r"(?<![^\s(])''(?=\S)", "``", one_line(text).translate(_ESCAPES))
