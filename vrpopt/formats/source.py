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
# Room for distances and durations between 5,000 customers, in whole metres and seconds.
MOST_BYTES = 500 * 10**6
UNDECODABLE = "\N{REPLACEMENT CHARACTER}"

# UTF-32 comes before UTF-16 because its little-endian mark begins with the other's.
_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Text that begins in ASCII shows its width by zero bytes, even without a mark.
_ZERO_PATTERNS = {
    "x0x0": "utf-16-le",
    "0x0x": "utf-16-be",
    "x000": "utf-32-le",
    "000x": "utf-32-be",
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
    has_stray_bytes: bool = False

    @property
    def stem(self) -> str:
        return Path(self.file).stem

    @cached_property
    def lines(self) -> list[Line]:
        numbered = enumerate(map(str.strip, self.text.split("\n")), start=1)
        return [Line(self.file, number, text) for number, text in numbered if text]

    def require_decoded(self, lines: Iterable[Line] | None = None, *, option: bool = True) -> None:
        """Refuse bytes that are not UTF-8, in `lines` or anywhere: no code page is guessed.

        `option` says whether --encoding applies to this kind of file.
        """
        if not self.has_stray_bytes:
            return
        for line in self.lines if lines is None else lines:
            if UNDECODABLE in line.text:
                advice = ", or name its code page, as in --encoding cp1252" if option else ""
                raise line.error(f"this text is not in UTF-8. Save the file as UTF-8{advice}.")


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
    return Source(place.file, text=_with_line_feeds(text), has_stray_bytes=has_stray_bytes)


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
        try:
            "a".encode(stated)
        except (LookupError, TypeError, ValueError):
            raise InputError(
                f"there is no encoding {label(stated)}. Some are utf-8, cp1252 (Western Europe), "
                "cp1250 (Central Europe), cp1251 (Cyrillic), gbk and shift-jis."
            ) from None
    encoding = _marked_encoding(data) or stated or "utf-8"
    try:
        return data.decode(encoding), False
    except UnicodeDecodeError as error:
        if encoding == "utf-8" and stated is None:
            return data.decode(encoding, errors="replace"), True
        before = _with_line_feeds(data[: error.start].decode(encoding, errors="replace"))
        advice = "Give another --encoding." if encoding == stated else "Is the file cut short?"
        line = Place(place.file, before.count("\n") + 1)
        raise line.error(f"this text is not in {encoding}. {advice}") from None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    return _ZERO_PATTERNS.get("".join("x" if byte else "0" for byte in data[:4]))


def _with_line_feeds(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
