"""The usual slips of people who type JSON or TOML, by what stands where the parser stopped."""

import re

_SLIPS = {
    r"[0-9],[0-9]": "Write decimals with a point.",
    r"\b(True|TRUE|False|FALSE|None|NULL)\b": "Write true, false and null in small letters.",
    "[\N{LEFT DOUBLE QUOTATION MARK}\N{RIGHT DOUBLE QUOTATION MARK}"
    "\N{DOUBLE LOW-9 QUOTATION MARK}]": 'Use straight quotation marks (").',
    "\N{NO-BREAK SPACE}": "Replace the no-break space with a plain one.",
    r"\\": "Write a backslash twice, or a path with forward slashes.",
    r";": "Part the entries with commas.",
}


def advice_near(line: str, column: int) -> str:
    """A sentence with a space before it, or nothing. Columns count from 1."""
    near = line[max(0, column - 4) : column + 5]
    return next((f" {advice}" for slip, advice in _SLIPS.items() if re.search(slip, near)), "")
