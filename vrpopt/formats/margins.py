"""The top and the end of a plain-text file: a title to pass over, and signs of a lost end."""

from collections.abc import Iterable
from itertools import dropwhile

from vrpopt.formats.source import Line, Source, excerpt, is_number

NOT_FINITE = ("nan", "inf", "infinity")


def is_title(line: Line) -> bool:
    """At most half of its words are numbers, so that a damaged row does not pass for one."""
    words = line.words
    numbers = sum(is_number(word) or word.lower().lstrip("+-") in NOT_FINITE for word in words)
    return 2 * numbers <= len(words)


def below_titles(lines: Iterable[Line]) -> list[Line]:
    return list(dropwhile(is_title, lines))


def open_end_notes(source: Source) -> list[str]:
    """A file that was cut inside its last number differs from a whole one by a line end only."""
    last = source.text[-40:].rpartition("\n")[2]
    if not last.endswith(tuple("0123456789.")) or last.lstrip().startswith(("#", "//")):
        return []
    number = excerpt(source.notation.spaced(last).split()[-1])
    return [f"the file stops at {number} with no line end, so that number may be cut short"]
