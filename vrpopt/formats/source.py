"""The one place where a file becomes lines of text, and where errors get their file and line."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

from vrpopt.formats.decoding import marked_encoding, require_encoding, with_line_feeds
from vrpopt.formats.notation import TWO_WAY_NUMBER, Notation, notation_of
from vrpopt.problem.errors import InputError
from vrpopt.problem.limits import MOST_CUSTOMERS
from vrpopt.problem.validation import Id, counted, label

FilePath = str | os.PathLike[str]

# Room for distances and durations between 5,000 customers, in whole metres and seconds.
MOST_BYTES = 500 * 10**6
# Of text that is held line by line, which takes far more memory than a matrix of its size.
MOST_LINES = 200_000
MOST_CHARACTERS = 20 * 10**6

NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
UNDECODABLE = "\N{REPLACEMENT CHARACTER}"

_DECIMAL_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")
_LINE = re.compile(r"[^\n]+")
_EMPTY_ROW = re.compile(r'[\s,;"]*')
_OPENING_CHARACTERS = 200_000
_HEAD_LINES = 40


class FileError(InputError):
    """An input error that already names its file."""


@dataclass(frozen=True)
class Place:
    """A file, or one line of it."""

    file: str
    number: int | None = None

    def error(self, cause: str) -> FileError:
        line = "" if self.number is None else f" line {self.number}"
        return FileError(f"{self.file}{line}: {cause}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Name this place in any input error that does not yet name one."""
        try:
            yield
        except FileError:
            raise
        except InputError as error:
            raise self.error(str(error)) from None


@dataclass(frozen=True)
class Line(Place):
    """A line that is not blank, with space between its cells and none around them."""

    text: str = ""
    decimal_mark: str | None = "."

    @property
    def words(self) -> list[str]:
        return self.text.split()

    def parse(self, word: str) -> float:
        plain = word.replace("\N{MINUS SIGN}", "-")
        if TWO_WAY_NUMBER.fullmatch(plain) and plain[-4] != self.decimal_mark:
            raise self.error(
                f"{excerpt(word)} could be {plain[:-4]}.{plain[-3:]} or {plain[:-4]}{plain[-3:]}. "
                "Write no thousands marks, or give a fraction a fourth decimal."
            )
        if is_number(plain):
            return float(plain.replace(",", "."))
        advice = ""
        if UNDECODABLE in word:
            advice = " This text is not in UTF-8. Save the file as UTF-8."
        elif is_number(re.sub("[.,']", "", plain)):
            advice = " Write no thousands marks, and part all numbers in the same way."
        raise self.error(f"expected a number, but found {excerpt(word)}.{advice}")

    def numbers(self, *columns: str) -> list[float]:
        """The line's numbers: one for each of `columns`, or any amount if none is named."""
        values = [self.parse(word) for word in self.words]
        if columns and len(values) != len(columns):
            expected = f"{counted(len(columns), 'number')} ({', '.join(columns)})"
            raise self.error(f"expected {expected}, but found {len(values)}.")
        return values


@dataclass(frozen=True)
class Source(Place):
    """A decoded file with line feeds for line ends. Its lines leave out comments and empty rows."""

    text: str = ""
    has_stray_bytes: bool = False

    @property
    def stem(self) -> str:
        return Path(self.file).stem

    @property
    def opening(self) -> str:
        """Enough of the text to tell its format and notation by."""
        return self.text[:_OPENING_CHARACTERS]

    @cached_property
    def notation(self) -> Notation:
        return notation_of(self.opening)

    @cached_property
    def head(self) -> list[Line]:
        """The first lines, at a cost that does not grow with the file."""
        return list(islice(self.scan(0, _OPENING_CHARACTERS), _HEAD_LINES))

    @cached_property
    def lines(self) -> list[Line]:
        return self.lines_outside(0, 0)

    def lines_outside(self, start: int, end: int) -> list[Line]:
        """All lines, of which there must be some, but for the text from `start` to `end`."""
        lines: list[Line] = []
        if short_enough := len(self.text) - (end - start) <= MOST_CHARACTERS:
            for span in (0, start), (end, len(self.text)):
                lines += islice(self.scan(*span), MOST_LINES + 1 - len(lines))
        if not short_enough or len(lines) > MOST_LINES:
            raise self.error(
                f"apart from a matrix, this file may have {MOST_LINES:,} lines and "
                f"{MOST_CHARACTERS // 10**6} MB. vrpopt takes at most {MOST_CUSTOMERS:,} customers."
            )
        if not lines:
            raise self.error("the file has nothing but comments and empty rows.")
        return lines

    def scan(self, start: int, end: int) -> Iterator[Line]:
        """The lines of the text from `start` to `end`, one at a time."""
        number, position = 1, 0
        for found in _LINE.finditer(self.text, start, end):
            if _EMPTY_ROW.fullmatch(found[0]):
                continue
            text = self.notation.spaced(found[0].strip())
            if not text.startswith(("#", "//")):
                number += self.text.count("\n", position, found.start())
                position = found.start()
                yield Line(self.file, number, text, self.notation.decimal_mark)

    def place_at(self, position: int) -> Place:
        return Place(self.file, self.text.count("\n", 0, position) + 1)

    def require_decoded(self, lines: Iterable[Line] | None = None, *, option: bool = True) -> None:
        """Refuse bytes that are not UTF-8, in `lines` or anywhere: no code page is guessed.

        `option` says whether --encoding applies to this kind of file.
        """
        if not self.has_stray_bytes:
            return
        advice = ", or name its code page, as in --encoding cp1252" if option else ""
        cause = f"this text is not in UTF-8. Save the file as UTF-8{advice}."
        if lines is None:
            raise self.place_at(self.text.index(UNDECODABLE)).error(cause)
        for line in lines:
            if UNDECODABLE in line.text:
                raise line.error(cause)


def load(path: FilePath, encoding: str | None = None) -> Source:
    """A file as text. A byte-order mark decides the encoding, then `encoding`, then UTF-8.

    Without `encoding`, bytes that are not UTF-8 pass as replacement characters. They are harmless
    in a comment and no number has them; a reader calls `require_decoded` for any text it keeps.
    """
    place = Place(os.fspath(path))
    text, has_stray_bytes = _decode(read_bytes(path), encoding, place)
    if "\0" in text:
        raise place.error("this is not a text file. If it is compressed, unpack it first.")
    text = text.lstrip("\N{BYTE ORDER MARK}").rstrip("\x1a")  # DOS ended files with Ctrl-Z
    if not text or text.isspace():
        raise place.error("the file is empty.")
    return Source(place.file, text=with_line_feeds(text), has_stray_bytes=has_stray_bytes)


def read_bytes(path: FilePath) -> bytes:
    """A file's content, unless it is larger than the limit."""
    place = Place(os.fspath(path))
    try:
        with open(path, "rb") as file:
            if (size := os.fstat(file.fileno()).st_size) <= MOST_BYTES:
                data = file.read() if size else file.read(MOST_BYTES + 1)  # a pipe has no size
                if len(data) <= MOST_BYTES:
                    return data
    except OSError as error:
        raise place.error(f"cannot read the file: {reason(error)}.") from None
    raise place.error(
        f"the file is larger than {MOST_BYTES // 10**6} MB, the most that vrpopt reads. "
        "Give coordinates instead of a matrix, or fewer decimals."
    )


def is_number(word: str) -> bool:
    """With a decimal point or a decimal comma."""
    return bool(NUMBER.fullmatch(_DECIMAL_COMMA.sub(".", word) if "," in word else word))


def reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower()


def excerpt(text: str) -> str:
    return label(text if len(text) <= 40 else f"{text[:37]}...")


def require_rows(rows: Sequence[Line], expected: int, what: str, last_line: Line) -> None:
    """Refuse a table with more or fewer rows than its file announces."""
    if len(rows) > expected:
        raise rows[expected].error(f"expected {expected} rows of {what}, but found {len(rows)}.")
    if len(rows) < expected:
        raise last_line.error(
            f"expected {expected} rows of {what}, but found {len(rows)}. Is the file cut short?"
        )


def require_unique(ids: Iterable[tuple[Id, Place]], what: str) -> None:
    first: dict[str, Place] = {}
    for identifier, place in ids:
        if str(identifier) in first:
            earlier = first[str(identifier)].number
            raise place.error(f"{what} {label(identifier)} is repeated from line {earlier}.")
        first[str(identifier)] = place


def _decode(data: bytes, stated: str | None, place: Place) -> tuple[str, bool]:
    """The text, and whether some bytes had to be replaced."""
    if stated is not None:
        require_encoding(stated)
    encoding = marked_encoding(data) or stated or "utf-8"
    try:
        return data.decode(encoding), False
    except UnicodeDecodeError as error:
        if encoding == "utf-8" and stated is None:
            return data.decode(encoding, errors="replace"), True
        before = with_line_feeds(data[: error.start].decode(encoding, errors="replace"))
        advice = "Give another --encoding." if encoding == stated else "Is the file cut short?"
        line = Place(place.file, before.count("\n") + 1)
        raise line.error(f"this text is not in {encoding}. {advice}") from None
