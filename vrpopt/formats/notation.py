"""How a file of numbers was typed or saved: what parts its cells, and what marks its decimals."""

import re
from typing import NamedTuple

# Either a fraction, or a whole number in the thousands.
TWO_WAY_NUMBER = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")

_ROW_OF_NUMBERS = re.compile(r'^(?:[-+0-9.,;"eE\N{MINUS SIGN}]|[^\S\n])++$', re.MULTILINE)
_SPACED_NUMBERS = re.compile(r"[0-9.][^\S\n]+[-+0-9.\N{MINUS SIGN}]")
_QUOTED = re.compile(r'"[^"\n]*"')
_FRACTION = re.compile(r"(?<![0-9])[0-9]*+[.,][0-9]+")
_CELL_BREAKS = {mark: re.compile(f'"([^"]*)"|{mark}') for mark in "\t;,"}


class Notation(NamedTuple):
    separator: str | None = None
    """What stands between cells, besides space."""
    decimal_mark: str | None = "."
    """The mark that makes a fraction of a two-way number; None if neither is sure to."""

    def spaced(self, line: str) -> str:
        """The line with only space between its cells, and no quotes round them."""
        if self.separator is None and not line.startswith('"'):
            return line
        breaks = _CELL_BREAKS[self.separator or "\t"]
        return " ".join(breaks.sub(lambda found: found[1] or " ", line).split())

    def standard(self, rows: str) -> str | None:
        """Many rows of numbers with spaces and points, unless some number needs a closer look."""
        if self.separator is not None:
            rows = rows.replace(self.separator, " ")
        if any(mark in rows for mark in ".," if mark != self.decimal_mark):
            return None
        return rows.replace(",", ".")


def notation_of(text: str) -> Notation:
    """Only rows of numbers count, as names and comments may hold anything."""
    rows = "\n".join(_ROW_OF_NUMBERS.findall(text))
    unquoted = _QUOTED.sub("0", rows)
    separator = None
    if ";" in unquoted:
        separator = ";"
    elif "," in unquoted and not _SPACED_NUMBERS.search(unquoted):
        separator = ","
        rows = _CELL_BREAKS[","].sub(lambda found: found[1] or " ", rows)
    elif "," not in rows:
        return Notation()
    telling = [word for word in _FRACTION.findall(rows) if not TWO_WAY_NUMBER.fullmatch(word)]
    marks = {"," if "," in word else "." for word in telling}
    # Semicolons come from the countries of the decimal comma, where 1.234 may be a whole number.
    if not marks and separator != ";":
        marks = {"."}
    return Notation(separator, marks.pop() if len(marks) == 1 else None)
