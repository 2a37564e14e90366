"""The numbers of an EDGE_WEIGHT_SECTION, read in bulk: there may be 25 million of them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from vrpopt.formats.margins import NOT_FINITE
from vrpopt.formats.source import MOST_CHARACTERS, Line, Place, Source
from vrpopt.problem.matrices import Floats

_TITLE = re.compile(
    r'^[^\w\n#/]*+EDGE[_ -]+WEIGHT[_ -]+SECTION\b[ \t";,]*(?:[:=]"?)?', re.IGNORECASE | re.MULTILINE
)
_NEXT_KEYWORD = re.compile(
    rf'\n(?:[";,]|[^\S\n])*+(?!(?i:{"|".join(NOT_FINITE)})\b)[A-Za-z]',
)
_PIECE_CHARACTERS = 500_000


@dataclass(frozen=True)
class MatrixText:
    """The stretch of a file that holds a matrix. It is empty if the file has none."""

    source: Source
    start: int = 0
    end: int = 0

    @property
    def last_line(self) -> Place:
        tail = self.source.text[max(self.start, self.end - 1000) : self.end]
        return self.source.place_at(self.end - len(tail) + len(tail.rstrip()))

    def fill(self, values: Floats) -> int:
        """Put the numbers into `values` if they fit, and return how many there are."""
        count = 0
        for start, end in self._pieces():
            numbers = self._numbers(start, end)
            if count + len(numbers) <= len(values):
                values[count : count + len(numbers)] = numbers
            count += len(numbers)
        return count

    def line_of(self, position: int) -> Line:
        """The line that holds the number at this position."""
        lines = (line for piece in self._pieces() for line in self.source.scan(*piece))
        for line in lines:
            if (position := position - len(line.words)) < 0:
                return line
        raise IndexError(position)

    def _pieces(self) -> Iterator[tuple[int, int]]:
        """Stretches that end at a line end or, within a very long line, between two numbers."""
        text, start = self.source.text, self.start
        marks = "\n", self.source.notation.separator or " ", "\t", " "
        while (limit := start + _PIECE_CHARACTERS) < self.end:
            breaks = (text.rfind(mark, start, limit) + 1 for mark in marks)
            end = next(filter(None, breaks), limit)
            yield start, end
            start = end
        yield start, self.end

    def _numbers(self, start: int, end: int) -> Floats:
        rows = self.source.notation.standard(self.source.text[start:end])
        if rows and not rows.isspace():
            with suppress(ValueError):
                numbers = np.loadtxt([rows.replace("\n", " ")], comments=None, ndmin=1)
                if np.isfinite(numbers).all():
                    return numbers
        # Line by line is slow, but it knows comments and quotes, and can name a fault.
        return np.array(
            [value for line in self.source.scan(start, end) for value in line.numbers()]
        )


def find_matrix(source: Source) -> MatrixText:
    if (title := _TITLE.search(source.text, 0, MOST_CHARACTERS)) is None:
        return MatrixText(source)
    following = _NEXT_KEYWORD.search(source.text, title.end())
    return MatrixText(source, title.end(), following.start() if following else len(source.text))
