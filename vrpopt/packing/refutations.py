"""What has been proved not to load into one hold, and what follows for other routes."""

from collections.abc import Iterable
from typing import Any

Order = tuple[int, ...]  # customers with items, in the order of unloading

_Trie = dict[int, Any]
_END = -1


class Refutations:
    """Sets and orders are refuted without stability, so they fail amid any other customers.

    A tail is refuted under all rules. With an unloading order, no box rests on one that comes out
    before it, so a load stays valid as it is unloaded, and no route can end in that tail.
    """

    def __init__(self) -> None:
        self._sets: _Trie = {}
        self._orders: _Trie = {}
        self._tails: set[Order] = set()

    def add_set(self, members: Iterable[int]) -> None:
        _insert(self._sets, sorted(members))

    def add_order(self, order: Order) -> None:
        _insert(self._orders, order)

    def add_tail(self, tail: Order) -> None:
        self._tails.add(tail)

    def has_set_in(self, members: Iterable[int]) -> bool:
        return _has_subsequence(self._sets, tuple(sorted(members)))

    def has_part_of(self, order: Order) -> bool:
        return _has_subsequence(self._orders, order) or self.has_set_in(order)

    def rules_out(self, order: Order) -> bool:
        """Unlike `has_part_of`, this speaks of the whole route only."""
        tails = (order[first:] for first in range(len(order)))
        return not self._tails.isdisjoint(tails) or self.has_part_of(order)


def _insert(trie: _Trie, sequence: Iterable[int]) -> None:
    for node in (*sequence, _END):
        trie = trie.setdefault(node, {})


def _has_subsequence(trie: _Trie, sequence: Order, first: int = 0) -> bool:
    if _END in trie:
        return True
    for at in range(first, len(sequence)):
        if (rest := trie.get(sequence[at])) and _has_subsequence(rest, sequence, at + 1):
            return True
    return False
