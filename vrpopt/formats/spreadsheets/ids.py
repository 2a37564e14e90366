"""Ids, which stay as they were typed and tie the tables together."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence

from vrpopt.formats.source import UNDECODABLE
from vrpopt.formats.spreadsheets.grid import Cell, Faulty, as_text, shown
from vrpopt.problem.errors import InputError
from vrpopt.problem.validation import Id

_PLAIN_WHOLE_NUMBER = re.compile("0|[1-9][0-9]{0,14}")


def id_text(cell: Cell) -> str:
    if cell == "" or isinstance(cell, Faulty) or UNDECODABLE in as_text(cell):
        raise InputError(f"expected an id, but found {shown(cell)}.")
    return as_text(cell)


def id_key(identifier: Cell | Id) -> str:
    """Without what no reader sees: the kind of a space, and how an accent is stored."""
    return " ".join(unicodedata.normalize("NFC", as_text(identifier)).split())


class Positions:
    """Finds an id that another table refers to, in any letter case if that leaves no doubt."""

    def __init__(self, ids: Sequence[Id]) -> None:
        exact = {id_key(identifier): at for at, identifier in enumerate(ids)}
        folded = {name.casefold(): at for name, at in exact.items()}
        self._exact, self._folded = exact, folded if len(folded) == len(exact) else {}

    def find(self, cell: Cell) -> int | None:
        name = id_key(cell)
        return self._exact.get(name, self._folded.get(name.casefold()))

    def __contains__(self, cell: Cell) -> bool:
        return self.find(cell) is not None


def as_ids(texts: Sequence[str]) -> list[Id]:
    """Whole numbers if all of them are such and would print as typed; otherwise text."""
    if all(map(_PLAIN_WHOLE_NUMBER.fullmatch, texts)):
        return [int(text) for text in texts]
    return list(texts)


def suggestion(text: str, known: Iterable[Id]) -> str:
    """A question to end a message with, if some known id is much like this one."""
    loosely = {name.casefold().lstrip("0"): name for name in map(str, known)}
    close = difflib.get_close_matches(text.casefold().lstrip("0"), loosely, n=1, cutoff=0.8)
    return f" Is {shown(loosely[close[0]])} meant?" if close else ""
