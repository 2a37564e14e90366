"""Between routes and the master's rows: coefficients, and the prices that duals put on routes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpopt.exact.kernels.bits import EMPTY, ONE, Words, lowest, penalty_of, wide
from vrpopt.jit import entry, inlined
from vrpopt.problem.matrices import Flags, Floats, Ints

Stops = NDArray[np.int16]  # [route, position], filled up with at least one zero
Places = NDArray[np.int32]


class Memory(NamedTuple):
    """Bits that a route carries: see `state`."""

    keep: Words  # [tail, head, word]
    flip: Words  # [node, word]


class RowArrays(NamedTuple):
    tails: Flags  # [node, arc row]
    heads: Flags
    weights: Floats  # [type, arc row]
    subsets: Memory
    # Where each customer's row, each arc row and each subset row is in the master, or -1.
    places: Places


class Sparse(NamedTuple):
    starts: Places
    rows: Places
    values: Floats


@inlined
def _hits(memory: Memory, state: Words, tail: int, head: int, word: int) -> np.uint64:
    """Move a route's bits along an arc; return those that it pays for."""
    kept = state[word] & memory.keep[tail, head, word]
    state[word] = kept ^ memory.flip[head, word]
    return np.uint64(kept & memory.flip[head, word])


@entry
def fill_matrix(
    rows: RowArrays, kinds: Ints, stops: Stops, state: Words, counts: Places, matrix: Sparse
) -> int:
    """Write the routes' coefficients, column by column; return how many there are."""
    nodes, arc_rows = rows.tails.shape
    filled = 0
    for route in range(len(kinds)):
        tail = 0
        for word in range(len(state)):
            state[word] = EMPTY
        for position in range(stops.shape[1]):
            head = wide(stops[route, position])
            counts[head] += 1
            for row in range(arc_rows):
                counts[nodes + row] += rows.tails[tail, row] & rows.heads[head, row]
            for word in range(len(state)):
                hits = _hits(rows.subsets, state, tail, head, word)
                while hits:
                    counts[nodes + arc_rows + 64 * word + lowest(hits)] += 1
                    hits &= hits - ONE
            if head == 0:
                break
            tail = head
        matrix.starts[route] = filled
        for row in range(len(counts)):
            if counts[row]:
                value, counts[row] = float(counts[row]), 0
                if nodes <= row < nodes + arc_rows:
                    value *= rows.weights[kinds[route], row - nodes]
                if value and rows.places[row] >= 0:
                    matrix.rows[filled], matrix.values[filled] = rows.places[row], value
                    filled += 1
    matrix.starts[len(kinds)] = filled
    return filled


@entry
def charge_arcs(rows: RowArrays, duals: Floats, charges: Floats) -> None:
    """Take the duals of the arc rows from `charges`, which is [type, tail, head]."""
    nodes = len(rows.tails)
    for row in range(len(duals)):
        for kind in range(len(charges) if duals[row] else 0):
            price = duals[row] * rows.weights[kind, row]
            for tail in range(nodes):
                for head in range(nodes if rows.tails[tail, row] else 0):
                    charges[kind, tail, head] -= price * rows.heads[head, row]


@entry
def add_charges(
    charges: Floats,
    memory: Memory,
    penalties: Floats,
    kinds: Ints,
    stops: Stops,
    state: Words,
    totals: Floats,
) -> None:
    """Add to each route's total the charges of its arcs and the penalties of its bits."""
    for route in range(len(kinds)):
        tail, total = 0, 0.0
        for word in range(len(state)):
            state[word] = EMPTY
        for position in range(stops.shape[1]):
            head = wide(stops[route, position])
            total += charges[kinds[route], tail, head]
            for word in range(len(state)):
                total += penalty_of(_hits(memory, state, tail, head, word), penalties, word)
            if head == 0:
                break
            tail = head
        totals[route] += total


@entry
def gather_bits(source: Words, picks: Ints, places: Ints, target: Words) -> None:
    """Row i of `target` gets the bits of row picks[i] of `source`, each moved to its place."""
    for row in range(len(picks)):
        for word in range(source.shape[1]):
            bits = source[picks[row], word]
            while bits:
                place = places[64 * word + lowest(bits)]
                if place >= 0:
                    target[row, place >> 6] |= ONE << np.uint64(place & 63)
                bits &= bits - ONE
