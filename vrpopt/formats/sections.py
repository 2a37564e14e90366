"""Files made of titled sections, tables of numbered rows, and lines of a key and a value."""

import difflib
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import dropwhile
from typing import NamedTuple

from vrpopt.formats.margins import is_title
from vrpopt.formats.source import Line, Place, Source, excerpt, require_rows, require_unique
from vrpopt.problem.validation import as_count, label

_KEY_AND_VALUE = re.compile(r"\w+_\w+[\s:]+[-+0-9]")


def letters(text: str) -> str:
    """A title or key without its case, spacing and punctuation."""
    return re.sub(r"[\W_]", "", text.lower())


def whole(line: Line, word: str, what: str, *, least: int = 0) -> int:
    with line.blamed():
        return as_count(line.parse(word), what, least=least)


def flag(line: Line, word: str, what: str) -> bool:
    if (value := line.parse(word)) not in (0, 1):
        raise line.error(f"{what} must be 0 or 1, not {word}.")
    return bool(value)


def cells(line: Line, columns: Sequence[str]) -> list[str]:
    if len(words := line.words) != len(columns):
        expected = f"{len(columns)} columns ({', '.join(columns)})"
        raise line.error(f"expected {expected}, but found {len(words)}.")
    return words


class Section(NamedTuple):
    title: Line
    rows: list[Line]

    @property
    def end(self) -> Line:
        return self.rows[-1] if self.rows else self.title

    def under(self, columns: Sequence[str]) -> "Section":
        """The rows below a first one that names these columns."""
        first = self.rows[0] if self.rows else self.title
        if letters(first.text) != letters("".join(columns)):
            raise first.error(f"expected the columns {', '.join(columns)}.")
        return Section(first, self.rows[1:])

    def numbered(self, first: int, last: int) -> list[Line]:
        """One row for each node from `first` to `last`, in that order."""
        require_rows(self.rows, last + 1 - first, f"nodes {first} to {last}", self.end)
        nodes = [(whole(row, row.words[0], "the node"), row) for row in self.rows]
        require_unique(nodes, "node")
        for node, row in nodes:
            if not first <= node <= last:
                raise row.error(f"expected a node from {first} to {last}, but found {node}.")
        return [row for _, row in sorted(nodes, key=lambda pair: pair[0])]


def split(source: Source, titles: Iterable[str]) -> tuple[list[Line], list[Section]]:
    """The lines above the first title, and the sections, which must come in this order."""
    lines, marks, starts = source.lines, [letters(line.text) for line in source.lines], [-1]
    for title in titles:
        if letters(title) not in (rest := marks[starts[-1] + 1 :]):
            if close := difflib.get_close_matches(letters(title), rest, n=1):
                line = lines[marks.index(close[0], starts[-1] + 1)]
                raise line.error(f'expected the title "{title}", but found {excerpt(line.text)}.')
            raise lines[-1].error(f'found no line "{title}". Is the file cut short?')
        starts.append(marks.index(letters(title), starts[-1] + 1))
    spans = zip(starts[1:], [*starts[2:], len(lines)], strict=True)
    return lines[: starts[1]], [Section(lines[at], lines[at + 1 : end]) for at, end in spans]


def from_first_key(lines: Iterable[Line], keys: Collection[str]) -> list[Line]:
    """Pass over a title, but not over a key, even an unknown one."""
    known = set(map(letters, keys))

    def above(line: Line) -> bool:
        is_key = letters(_key(line)) in known or _KEY_AND_VALUE.match(line.text)
        return is_title(line) and not is_key

    return list(dropwhile(above, lines))


def _key(line: Line) -> str:
    return re.split(r"[\s:]", line.text, maxsplit=1)[0]


class Header:
    """Lines of a key and its value. An unknown or repeated key is an error."""

    def __init__(self, lines: Iterable[Line], keys: Collection[str], place: Place) -> None:
        self._place = place
        known = {letters(key): key for key in keys}
        found = []
        for line in lines:
            word = _key(line)
            if letters(word) not in known:
                raise line.error(f"expected one of {', '.join(keys)}, but found {excerpt(word)}.")
            value = line.text[len(word) :].lstrip().removeprefix(":").lstrip()
            found.append((known[letters(word)], replace(line, text=value)))
        require_unique(found, "the key")
        self._values = dict(found)

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def __getitem__(self, key: str) -> Line:
        """The key's line, with the value as its text."""
        if key not in self._values:
            raise self._place.error(f"expected a line {label(key)}, but found none.")
        return self._values[key]

    def number(self, key: str) -> float:
        return self[key].parse(self[key].text)

    def count(self, key: str, *, least: int = 0) -> int:
        return whole(self[key], self[key].text, key, least=least)

    def confirm(self, key: str, found: int) -> None:
        """Refuse a file that announces another count than it has."""
        if (stated := self.count(key)) != found:
            raise self[key].error(f"{key} is {stated}, but the file lists {found}.")
