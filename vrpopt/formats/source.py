"""The one place where a file becomes lines of text, and where errors get their file and line."""

import codecs
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from vrpopt.problem.errors import InputError
from vrpopt.problem.validation import Id, counted, label

FilePath = str | os.PathLike[str]

NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
UNDECODABLE = "\N{REPLACEMENT CHARACTER}"

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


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
    """A line that is not blank, without the space around it."""

    text: str = ""

    @property
    def words(self) -> list[str]:
        return self.text.split()

    def parse(self, word: str) -> float:
        plain = word.replace("\N{MINUS SIGN}", "-")
        if NUMBER.fullmatch(plain):
            return float(plain)
        advice = " Write decimals with a point, and no thousands mark." if "," in word else ""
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
    """A decoded file whose lines all end in a line feed."""

    text: str = ""

    @property
    def stem(self) -> str:
        return Path(self.file).stem

    @cached_property
    def lines(self) -> list[Line]:
        numbered = enumerate(map(str.strip, self.text.split("\n")), start=1)
        return [Line(self.file, number, text) for number, text in numbered if text]


def load(path: FilePath) -> Source:
    place = Place(os.fspath(path))
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise place.error(f"cannot read the file: {reason(error)}.") from None
    # Stray bytes are harmless in a comment; anywhere else the format's reader refuses them.
    text = data.decode(_encoding(data), errors="replace")
    if "\0" in text:
        raise place.error("this is not a text file. If it is compressed, unpack it first.")
    text = text.lstrip("\N{BYTE ORDER MARK}").rstrip("\x1a")  # DOS ended files with Ctrl-Z
    if not text.strip():
        raise place.error("the file is empty.")
    return Source(place.file, text=re.sub(r"\r{0,2}\n|\r", "\n", text))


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


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Every format begins in ASCII, so UTF-16 without a mark shows as alternating zero bytes.
    zeros = tuple(byte == 0 for byte in data[:4])
    patterns = {(False, True, False, True): "utf-16-le", (True, False, True, False): "utf-16-be"}
    return next((name for pattern, name in patterns.items() if pattern == zeros), "utf-8")
