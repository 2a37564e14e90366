"""The memory that labels live in, and the driving of the kernels that make them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from vrpopt.exact.kernels.matrix import Stops
from vrpopt.exact.kernels.state import (
    BUCKETS,
    FULL,
    NONE,
    RUNNING,
    Control,
    Entry,
    Graph,
    Label,
    Shelf,
    Side,
)
from vrpopt.problem.matrices import Floats, Ints
from vrpopt.records import as_array, record, row_type, table

_BATCH = 4096
_LARGEST_BLOCK = 2**36  # labels are numbered in 32 bits
_WORK_A_SLICE = 5_000_000
# Shelves double as they grow, and leave their old places unused.
_ENTRIES_A_LABEL = 4


class TooManyLabels(Exception):  # noqa: N818
    """A search has run out of the memory or the effort that it was given."""


class Block:
    """A fixed amount of memory, used again by each search. Only what is touched is resident."""

    def __init__(self, size: float) -> None:
        self.size = int(min(size, _LARGEST_BLOCK))
        while True:
            try:
                self._bytes = np.empty(self.size, dtype=np.uint8)
                return
            except MemoryError:  # the limit is a most, and the machine may have less
                self.size //= 2

    def carve(self, kinds: list[Any], most: int) -> list[Any]:
        """An array of each type, all as long as there is room for, up to `most`."""
        types = [np.dtype(kind) for kind in kinds]
        length = min(most, self.size // sum(kind.itemsize for kind in types)) // 8 * 8
        arrays, start = [], 0
        for kind in types:
            arrays.append(np.ndarray(length, kind, self._bytes, start))
            start += length * kind.itemsize
        return arrays


class Workspace:
    """One thread's memory: for each direction, and for listing routes."""

    def __init__(self, size: float) -> None:
        self.forward, self.backward = Block(size / 4), Block(size / 4)
        self.listing = Block(size / 2)
        # For each type, the share of the first resource at which the directions meet.
        self.halfway: dict[int, float] = {}
        self.work = 0


def label_types(graph: Graph) -> list[Any]:
    return [row_type(Label), (float, (len(graph.limits),)), (np.uint64, (graph.flip.shape[1],))]


def labelling_side(graph: Graph, starts: Floats, block: Block) -> Side:
    kinds = [*label_types(graph), (row_type(Entry), (_ENTRIES_A_LABEL,)), row_type(Entry)]
    labels, used, bits, entries, bucketed = block.carve(kinds, 2**30)
    return new_side(graph, starts, labels, used, bits, entries.reshape(-1), bucketed)


def new_side(
    graph: Graph, starts: Floats, labels: Any, used: Any, bits: Any, entries: Any, bucketed: Any
) -> Side:
    """A search that has only the path that is still at the depot."""
    nodes = root = len(graph.flip)
    batch = min(_BATCH, len(entries) // 8)
    if len(labels) < 2 * nodes + 8:
        raise TooManyLabels
    labels[: root + 1] = (0.0, 0, NONE, NONE)
    labels["next"][0], used[root], bits[root] = root, starts, 0
    entries[batch + 1] = (0.0, 0, 0, root, 0.0)
    shelves = table(Shelf, nodes, last_label=np.arange(nodes))
    as_array(shelves)[0] = (batch + 1, 1, 1, root)
    control = record(
        Control,
        made=root + 1,
        shelved=batch + 2,
        node=1,
        busy=True,
        begin=-math.inf,
        most_cost=math.inf,
        beam=NONE,
    )
    heap = np.empty(batch), np.empty(batch, dtype=np.int64)
    buckets = np.zeros((nodes, BUCKETS + 1), dtype=np.int64), np.empty((nodes, BUCKETS))
    return Side(graph, labels, used, bits, entries, shelves, *heap, bucketed, *buckets, control)


def finish(
    kernel: Callable[..., int],
    arguments: tuple[Any, ...],
    checkpoint: Callable[[], None],
    most_work: float = math.inf,
) -> None:
    """Run a kernel in slices until it is done."""
    slices = 0
    while (state := kernel(*arguments, _WORK_A_SLICE)) == RUNNING:
        checkpoint()
        if (slices := slices + 1) * _WORK_A_SLICE > most_work:
            raise TooManyLabels
    if state == FULL:
        raise TooManyLabels


def paths_back(side: Side, ends: Ints) -> Stops:
    """The nodes from each label back to the depot, filled up with at least one zero."""
    labels, root = as_array(side.labels), len(side.shelves)
    nodes, parents, steps = labels["node"], labels["parent"], []
    while True:
        steps.append(nodes[ends])
        if not steps[-1].any():
            return np.column_stack(steps).astype(np.int16)
        ends = np.maximum(parents[ends], root)


def without_gaps(stops: Stops) -> Stops:
    """Move each row's zeros to its end."""
    lengths = (stops > 0).sum(axis=1)
    closed = np.zeros((len(stops), lengths.max(initial=0) + 1), dtype=np.int16)
    closed[np.arange(closed.shape[1]) < lengths[:, None]] = stops[stops > 0]
    return closed
