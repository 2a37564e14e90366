"""The syntax of a VRPLIB file: headers and sections, and which of them are still unread."""

import difflib
import re
from dataclasses import dataclass, field, replace
from itertools import dropwhile

from vrpopt.formats.margins import NOT_FINITE, is_title
from vrpopt.formats.source import Line, Source, excerpt, require_rows, require_unique
from vrpopt.formats.vrplib.matrix_text import find_matrix
from vrpopt.problem.validation import as_count, as_number

_KEYWORD = re.compile(r"([A-Za-z][\w -]*?)\s*[:=]\s*(.*)|([A-Za-z]\w*)(?:\s+(.*))?")
_LANDMARK = re.compile(
    r'^(?:[";,]|[^\S\n])*+(?:DIMENSION|EDGE_WEIGHT_TYPE|\w+_SECTION)\b',
    re.IGNORECASE | re.MULTILINE,
)
# What ends a title: a key and a colon, a word and numbers, or a word that must be a keyword.
_HEADER = re.compile(
    r"[A-Z][\w -]*[:=]|[A-Z]\w*\s[-+.,\d\s]+$|(NAME|TYPE|CAPACITIES|[A-Z]+_\w+)\b",
    re.IGNORECASE | re.ASCII,
)

# An unknown header is taken for a remark, unless its name speaks of a rule and not of a record.
_RULE_WORDS = re.compile(
    "BACKHAUL|BATTERY|CAPACIT|COST|DEMAND|DEPOT|DISTANCE|DRAFT|DURATION|ENERGY|FLEET|GROUP|LENGTH"
    "|LIMIT|LOAD|MAX|MIN_|OPEN|PENALT|PICKUP|PRIZE|RELEASE|RISK|ROUND|ROUTES|SALESM|SERVICE|SETS"
    "|SPEED|SPLIT|STATION|TRUCK|VEHICLE|WINDOW"
)
_RECORD_WORDS = re.compile("BEST|BKS|COMMENT|OPTIM")


@dataclass
class Section:
    name: str
    title: Line
    rows: list[Line] = field(default_factory=list)

    @property
    def end(self) -> Line:
        return self.rows[-1] if self.rows else self.title

    def table(self, size: int, noun: str, *columns: str) -> dict[int, tuple[list[float], Line]]:
        """The `size` rows by their ids, each with its values and its line."""
        entries = []
        for row in self.rows:
            number, *values = row.numbers(noun, *columns)
            with row.blamed():
                entries.append((as_count(number, f"the {noun}'s id"), values, row))
        require_unique(((number, row) for number, _, row in entries), noun)
        require_rows(self.rows, size, self.name, self.end)
        return {number: (values, row) for number, values, row in entries}


class Document:
    """A file's keywords, and its `matrix` apart. Asking for a keyword marks it as understood."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.has_end_mark = False
        self._headers: dict[str, Line] = {}
        self._sections: dict[str, Section] = {}
        self._repeats: dict[str, Line] = {}
        self._understood: set[str] = set()
        self.matrix = find_matrix(source)
        lines = source.lines_outside(self.matrix.start, self.matrix.end)
        self.last_line = lines[-1]
        current = None
        for line in dropwhile(_is_above_headers, lines):
            if self.has_end_mark:
                raise line.error("the file goes on after EOF.")
            match = _KEYWORD.fullmatch(line.text)
            if match and line.words[0].lower() not in NOT_FINITE:
                name = re.sub(r"[ -]+", "_", match[1] or match[3]).upper()
                current = self._add(name, line, match[2] or match[4] or "")
            elif current is not None:
                current.rows.append(line)
            else:
                source.require_decoded([line])
                raise line.error(f'expected "KEYWORD : value", but found {excerpt(line.text)}.')

    def header(self, name: str) -> Line | None:
        """The header's line, with only the value as its text."""
        self._understand(name)
        if name in self._sections and name != "NAME":
            raise self.error(name, f"{name} needs a value on the same line.")
        return self._headers.get(name)

    def section(self, name: str) -> Section | None:
        self._understand(name)
        if name in self._headers:
            return Section(name, self._headers[name], [self._headers[name]])
        return self._sections.get(name)

    def word(self, name: str) -> str | None:
        line = self.header(name)
        return line.words[0].upper() if line else None

    def number(self, name: str) -> float | None:
        if (line := self.header(name)) is None:
            return None
        with line.blamed():
            return as_number(line.parse(line.text), name)

    def count(self, name: str) -> int | None:
        if (line := self.header(name)) is None:
            return None
        with line.blamed():
            return as_count(line.parse(line.text), name, least=1)

    def error(self, name: str, cause: str) -> Exception:
        """An error at the keyword's line, or about the whole file if it lacks the keyword."""
        section = self._sections.get(name)
        return (section.title if section else self._headers.get(name, self.source)).error(cause)

    def refuse_unread_rules(self) -> None:
        """Refuse whatever was never asked for, unless it cannot change the problem."""
        for name in [*self._headers, *self._sections]:
            section = self._sections.get(name)
            holds_data = name.endswith("_SECTION") or bool(section and section.rows)
            if name in self._understood or (_RECORD_WORDS.search(name) and not holds_data):
                continue
            close = difflib.get_close_matches(name, self._understood, n=1, cutoff=0.85)
            if close or _RULE_WORDS.search(name) or holds_data:
                advice = f"Did you mean {close[0]}?" if close else "Remove it to solve without it."
                cause = f"{name} is not supported, and may change the problem. {advice}"
                raise self.error(name, cause)

    def _understand(self, name: str) -> None:
        self._understood.add(name)
        if name in self._repeats:
            raise self._repeats[name].error(f"{name} appears twice.")

    def _add(self, name: str, line: Line, value: str) -> Section | None:
        """Record a keyword, and return the section that it opens."""
        if name == "EOF":
            self.has_end_mark = True
            return None
        if name in self._headers or name in self._sections:
            self._repeats.setdefault(name, line)
        rest = [replace(line, text=value)] if value else []
        if rest and not name.endswith("_SECTION"):
            self._headers.setdefault(name, rest[0])
            return None
        section = Section(name, line, rest)
        self._sections.setdefault(name, section)
        return section


def recognises(source: Source) -> bool:
    return _LANDMARK.search(source.opening) is not None


def _is_above_headers(line: Line) -> bool:
    return is_title(line) and not _HEADER.match(line.text)
