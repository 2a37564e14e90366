"""What the bytes of a text file say about their own encoding and line ends."""

import codecs

from vrpopt.problem.errors import InputError
from vrpopt.problem.validation import label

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


def marked_encoding(data: bytes) -> str | None:
    """The encoding that the first four bytes prove, if any."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    return _ZERO_PATTERNS.get("".join("x" if byte else "0" for byte in data[:4]))


def require_encoding(name: str) -> None:
    try:
        "a".encode(name).decode(name, errors="replace")
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"there is no encoding {label(name)}. Some are utf-8, cp1252 (Western Europe), "
            "cp1250 (Central Europe), cp1251 (Cyrillic), gbk and shift-jis."
        ) from None


def with_line_feeds(text: str) -> str:
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
