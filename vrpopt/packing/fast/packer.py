"""The Python side of the packers: it asks the questions, watches the clock, and makes room."""

import threading
from collections.abc import Callable, Sequence

import numpy as np

from vrpopt.jit import prepare
from vrpopt.packing.cargo import Spot, Stowage
from vrpopt.packing.fast.memory import rehash
from vrpopt.packing.fast.search import answer, memorise, order_work
from vrpopt.packing.fast.setup import build_bay, piece_shapes
from vrpopt.packing.fast.state import NONE, Entry
from vrpopt.records import as_array, table

_SLICE_WORK = 20_000_000
# A table of this size (170 MB) forgets its failures before it grows.
_MOST_SLOTS = 1 << 22


class FastPacker:
    """Loads for one instance. Compiled searches share its memory through `bay`."""

    def __init__(self, stowage: Stowage, seed: int, should_stop: Callable[[], bool]) -> None:
        self._shapes = piece_shapes(stowage)
        self.bay = bay = build_bay(stowage, self._shapes, seed)
        self._should_stop = should_stop
        self._owned = [range(first, end) for first, end, _ in as_array(bay.owners).tolist()]
        self._spots = as_array(bay.pieces)[["shape", "x", "y", "z"]]
        self._lock = threading.Lock()
        tables = bay.entries, bay.entries, True
        prepare([(answer, (bay, 0, 0)), (memorise, (bay,)), (rehash, tables)])

    def pack(self, kind: int, unloading: Sequence[int], effort: int) -> tuple[Spot, ...] | None:
        """A spot for each box of the cargo, if one of `effort` item orders gives them all one.

        Orders that were tried before count, so an effort of 0 only asks the memory.
        """
        with self._lock:
            pieces = self._pose(kind, unloading)
            if not pieces:
                return ()
            most_orders = 1 + _SLICE_WORK // order_work(self.bay, len(pieces))
            while (untried := answer(self.bay, effort, most_orders)) != NONE:
                if untried == 0 or self._should_stop():
                    return None
            spots = zip(pieces, self._spots[pieces].tolist(), strict=True)
            return tuple((x, y, z, *self._shapes[at][shape]) for at, (shape, x, y, z) in spots)

    def remember(self, kind: int, unloading: Sequence[int], spots: Sequence[Spot]) -> None:
        """Keep a valid load that was found elsewhere."""
        with self._lock:
            if pieces := self._pose(kind, unloading):
                self._spots[pieces] = [
                    (self._shapes[at].index(spot[3:]), *spot[:3])
                    for at, spot in zip(pieces, spots, strict=True)
                ]
                memorise(self.bay)

    def make_room(self, questions: int, spots: int) -> None:
        """Let the memory take so many more questions and spots. This may replace `bay`."""
        bay, control = self.bay, self.bay.control
        while 2 * (control.entries + questions) > len(bay.entries):
            slots, old = len(bay.entries), as_array(bay.entries)
            forget = slots >= _MOST_SLOTS and 4 * (np.count_nonzero(old["end"]) + questions) < slots
            entries = table(Entry, slots if forget else 2 * slots)
            control.entries = rehash(bay.entries, entries, not forget)
            bay = bay._replace(entries=entries)
        if control.spots + spots > len(bay.spots):
            grown = np.zeros((2 * (control.spots + spots), 5), np.int32)
            grown[: control.spots] = bay.spots[: control.spots]
            bay = bay._replace(spots=grown)
        self.bay = bay

    def _pose(self, kind: int, unloading: Sequence[int]) -> list[int]:
        """Make this the question in hand, and list its pieces."""
        nodes = [node for node in unloading if self._owned[node]]
        pieces = [piece for node in nodes for piece in self._owned[node]]
        self.make_room(1, len(pieces))
        self.bay.control.kind, self.bay.control.stops = kind, len(nodes)
        self.bay.unloading[: len(nodes)] = nodes
        return pieces
