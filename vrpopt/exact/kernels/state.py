"""What labelling works on. A label is a path from the depot, in one of the two directions.

A label's bits come in two parts: the customers that it remembers having visited, then the subset
rows that it has visited an odd number of times. Both obey one rule: an arc keeps some bits, a
node flips some, and flipping a bit that is set costs its penalty. A customer's is infinite.
"""

from typing import NamedTuple

import numpy as np

from vrpopt.exact.kernels.bits import Words
from vrpopt.problem.matrices import Floats, Ints
from vrpopt.records import Table

NONE = -1
RUNNING, DONE, FULL = range(3)
# Labels are bucketed by their first resource, in so many equal steps up to its limit.
BUCKETS = 64


class Arc:
    cost: float  # reduced
    tail: np.int32
    head: np.int32
    pulled: np.int32  # the last label of the tail that has tried this arc


class Layout:
    visit_words: int
    # The highest load is at least what has been taken aboard. Without pickups, both are 0.
    peak: int
    aboard: int


class Graph(NamedTuple):
    """Along an arc, a resource grows by its use, is lifted to the floor, and may not pass the
    ceiling. Two paths that meet at a node fit together if their sums are within the limits."""

    arcs: Table[Arc]  # grouped by head
    first_arc: Ints  # of each head
    use: Floats  # [arc, resource]
    floor: Floats
    ceiling: Floats
    limits: Floats
    keep: Words  # [arc, word]
    flip: Words  # [node, word]
    penalties: Floats  # of each bit
    layout: Layout


class Label:
    cost: float
    node: np.int32
    parent: np.int32
    next: np.int32  # at the same node, by rising first resource or nearly so


class Entry:
    """A label, with enough of it at hand to settle most comparisons."""

    cost: float
    visits: np.uint64  # all of its visit words folded into one
    rows: np.uint64  # its first word of subset rows, which has the dearest
    label: np.int32
    second: np.float32  # its second resource


class Shelf:
    """Where a node's entries are, by rising cost."""

    start: int
    count: int
    room: int
    last_label: int


class Control:
    made: int  # labels; the next row is the draft. Row i heads the list of node i's labels.
    shelved: int
    work: int
    node: int
    busy: bool
    # Labels are made whose first resource lies in (begin, end], at present up to the horizon.
    begin: float
    end: float
    horizon: float
    most_cost: float  # if finite, a label must be part of a route that costs no more
    # The heuristics: compare cost and first resource only, or keep so many labels of a batch.
    lax: bool
    beam: int
    arc: int  # where a pass over the arcs goes on
    found: int
    best: float


class Side(NamedTuple):
    graph: Graph
    labels: Table[Label]
    used: Floats  # [label, resource]
    bits: Words  # [label, word]
    entries: Table[Entry]  # the batch being settled, then the shelves
    shelves: Table[Shelf]
    heap_keys: Floats
    heap_values: Ints
    # The labels by node, bucket and cost, and the least cost up to each bucket.
    bucketed: Table[Entry]
    bucket_starts: Ints  # [node, bucket]
    least: Floats
    control: Control
