"""Grow the ng-paths of one direction, bucket by bucket (after Sadykov, Uchoa and Pessoa).

Each node in turn pulls the labels that reach it within the horizon. So a label is compared with
nearly all that could dominate it before it is ever extended. The order only saves work: any
order gives labels that dominate every path.
"""

import math

import numpy as np

from vrpopt.exact.kernels.bits import EMPTY, EVERY, after_paying, wide
from vrpopt.exact.kernels.extension import arrive, bucket_of, can_finish, cross, reach_of
from vrpopt.exact.kernels.state import BUCKETS, DONE, FULL, NONE, RUNNING, Entry, Side
from vrpopt.jit import by_reference, entry, inlined, kernel


@inlined
def _describe_draft(side: Side, entry: Entry) -> None:
    draft, visit_words = side.control.made, side.graph.layout.visit_words
    entry.cost, entry.label, entry.visits = side.labels[draft].cost, np.int32(draft), EMPTY
    for word in range(visit_words):
        entry.visits |= side.bits[draft, word]
    entry.rows = side.bits[draft, visit_words]
    entry.second = np.float32(side.used[draft, min(1, side.used.shape[1] - 1)])


@kernel
def _dominated(side: Side, new: Entry, start: int, count: int) -> bool:
    """Whether one of these entries, which are in order of cost, does all that the draft can."""
    control, bits, used, entries = side.control, side.bits, side.used, side.entries
    penalties, first_rows = side.graph.penalties, side.graph.layout.visit_words
    cost, draft, second, lax = new.cost, new.label, new.second, control.lax
    unvisited, even = (~EVERY, ~EVERY) if lax else (~new.visits, ~new.rows)
    words, resources = (0, 1) if lax else (bits.shape[1], used.shape[1])
    for at in range(start, start + count):
        old = entries[at]
        if old.cost > cost:
            count = at - start
            break
        if old.visits & unvisited or (old.second > second and not lax):
            continue
        room = after_paying(cost - old.cost, old.rows & even, penalties, first_rows)
        word = 0
        while word < words and room >= 0:
            if word != first_rows:
                extra = bits[old.label, word] & ~bits[draft, word]
                room = after_paying(room, extra, penalties, word)
            word += 1
        dominates = room >= 0
        for resource in range(resources if dominates else 0):
            dominates &= used[old.label, resource] <= used[draft, resource]
        if dominates:
            control.work += at - start
            return True
    control.work += count
    return False


@kernel
def _sift(side: Side, at: int, count: int) -> None:
    keys, values = side.heap_keys, side.heap_values
    key, value = keys[at], values[at]
    while 2 * at + 1 < count:
        child = 2 * at + 1
        if child + 1 < count and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= key:
            break
        keys[at], values[at] = keys[child], values[child]
        at = child
    keys[at], values[at] = key, value


@kernel
def _pop(side: Side, left: int, count: int) -> int:
    """The value of least key among the `left` that remain of `count`."""
    for at in range(count // 2 if left == count else -1, -1, -1):
        _sift(side, at, count)
    least = wide(side.heap_values[0])
    side.heap_keys[0], side.heap_values[0] = side.heap_keys[left - 1], side.heap_values[left - 1]
    _sift(side, 0, left - 1)
    return least


@kernel
def _gather(side: Side, other: Side, node: int) -> int:
    """Put on the heap each extension to the node that is due, and that no settled label beats."""
    graph, control, labels, shelf = side.graph, side.control, side.labels, side.shelves[node]
    horizon = control.horizon if control.horizon < control.end else math.inf
    count, new = 0, side.entries[0]
    for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
        link = graph.arcs[arc]
        if link.cost == math.inf:
            continue
        while labels[wide(link.pulled)].next != NONE:
            parent = wide(labels[wide(link.pulled)].next)
            reach = reach_of(side, parent, arc)
            if reach > horizon or count == len(side.heap_keys):
                break
            link.pulled = np.int32(parent)
            control.work += 4
            if not control.begin < reach <= control.end:
                continue
            if control.most_cost < math.inf:
                crossed = can_finish(side, other, parent, arc, control.most_cost)
            else:
                crossed = cross(side, parent, arc)
            if crossed and arrive(side):
                _describe_draft(side, new)
                if not _dominated(side, new, shelf.start, shelf.count):
                    side.heap_keys[count], side.heap_values[count] = new.cost, parent << 32 | arc
                    count += 1
    return count


@kernel
def _settle(side: Side, count: int) -> int:
    """Make labels of the heap's extensions, cheapest first. Returns how many were worth it."""
    control, kept = side.control, 0
    for left in range(count, 0, -1):
        step = _pop(side, left, count)
        cross(side, step >> 32, step & 0xFFFFFFFF)
        arrive(side)
        _describe_draft(side, side.entries[kept])
        if not _dominated(side, side.entries[kept], 0, kept):
            if kept == control.beam:
                break
            kept += 1
            control.made += 1
    return kept


@kernel
def _shelve(side: Side, node: int, count: int) -> None:
    """Merge the batch into the node's shelf, and queue it for the arcs that leave the node."""
    shelf, entries = side.shelves[node], side.entries
    source, old, new = shelf.start, shelf.count, count
    shelf.count += count
    if shelf.count > shelf.room:
        shelf.start, shelf.room = side.control.shelved, 2 * shelf.count
        side.control.shelved += shelf.room
    while new or (old and source != shelf.start):
        if old and (not new or entries[source + old - 1].cost > entries[new - 1].cost):
            old -= 1
            taken = source + old
        else:
            new -= 1
            taken = new
        entries[shelf.start + old + new] = entries[taken]  # type: ignore[index]
    for at in range(count):
        side.heap_keys[at] = side.used[entries[at].label, 0]
        side.heap_values[at] = entries[at].label
    for left in range(count, 0, -1):
        label = _pop(side, left, count)
        side.labels[shelf.last_label].next = np.int32(label)
        shelf.last_label = label


@kernel
def _fill_buckets(side: Side) -> None:
    starts, filled = side.bucket_starts, 0
    for node in range(len(side.shelves)):
        shelf = side.shelves[node]
        for bucket in range(BUCKETS + 1):
            starts[node, bucket] = 0
        for at in range(shelf.start, shelf.start + shelf.count):
            starts[node, bucket_of(side, side.used[side.entries[at].label, 0])] += 1
        for bucket in range(BUCKETS + 1):
            filled += starts[node, bucket]
            starts[node, bucket] = filled
        for at in range(shelf.start + shelf.count - 1, shelf.start - 1, -1):
            bucket = bucket_of(side, side.used[side.entries[at].label, 0])
            starts[node, bucket] -= 1
            side.bucketed[starts[node, bucket]] = side.entries[at]  # type: ignore[index]
        least = math.inf
        for bucket in range(BUCKETS):
            if starts[node, bucket] < starts[node, bucket + 1]:
                least = min(least, side.bucketed[starts[node, bucket]].cost)
            side.least[node, bucket] = least


@entry
def grow_labels(whole_side: Side, whole_other: Side, effort: int) -> int:
    """Go on for about so much work. When DONE, the buckets are filled."""
    side, other = by_reference(whole_side), by_reference(whole_other)
    control, pause = side.control, side.control.work + effort
    while control.work < pause:
        if control.node == len(side.shelves):
            if control.horizon >= control.end and not control.busy:
                _fill_buckets(side)
                return DONE
            control.horizon += side.graph.limits[0] / BUCKETS
            control.node, control.busy = 1, False
        count = _gather(side, other, control.node)
        needed = 2 * (side.shelves[control.node].count + count)
        if control.made + count + 1 >= len(side.labels):
            return FULL
        if control.shelved + needed > len(side.entries):
            return FULL
        if count:
            _shelve(side, control.node, _settle(side, count))
            control.busy = True
        control.node += 1
    return RUNNING
