"""Set partitioning for up to 63 customers: a depth-first search, bounded by reduced costs.

It is called too often, and on too small models, for a MIP solver's start-up to pay.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpopt.heuristics.state import NONE
from vrpopt.jit import by_reference, entry, inlined
from vrpopt.problem.matrices import Floats, Ints
from vrpopt.records import Table, as_array, record, table

MOST_CUSTOMERS = 63


class Option:
    """A route. Its customers are the bits of `mask`."""

    mask: int
    stops: int
    kind: int
    cost: float
    surcharge: float


class Level:
    """A node of the search, below as many chosen options as its index."""

    unserved: int
    cost: float
    surcharge: float
    # Its options are the first `count` in its row of `Puzzle.open`; `next` is yet to be tried.
    count: int
    next: int
    # The customer to branch on, as a bit, and the option that serves it just now.
    bit: int
    chosen: int
    # The option at this level in the best cover.
    best: int


class Goal:
    # A better cover costs less than `cost`, and so has less `surcharge` in all.
    cost: float
    surcharge: float
    fewest_routes: int
    # The number of routes in the best cover found.
    routes: int
    # What is left to spend, in about nanoseconds.
    work: int


class Puzzle(NamedTuple):
    options: Table[Option]  # by rising surcharge
    members: NDArray[np.int32]  # [option, stop]: a bit's number
    free: Ints  # vehicles, by type
    goal: Goal
    levels: Table[Level]
    open: NDArray[np.int32]
    # For each customer: how many open options serve it, and their least surcharge for a stop.
    choices: Ints
    shares: Floats


def new_puzzle(
    options: Table[Option], members: NDArray[np.int32], free: Ints, most_routes: int, goal: Goal
) -> Puzzle:
    """The customers are those of the options."""
    everyone = np.bitwise_or.reduce(as_array(options)["mask"], initial=0)
    return Puzzle(
        options=options,
        members=members,
        free=free,
        goal=goal,
        levels=table(Level, most_routes + 1, unserved=everyone, count=len(options)),
        open=np.tile(np.arange(len(options), dtype=np.int32), (most_routes + 1, 1)),
        choices=np.zeros(int(everyone).bit_length(), np.int64),
        shares=np.zeros(int(everyone).bit_length()),
    )


def empty_puzzle() -> Puzzle:
    """One to compile for."""
    members = np.zeros((0, 1), np.int32)
    return new_puzzle(table(Option, 0), members, np.zeros(1, np.int64), 1, record(Goal))


@inlined
def _open(puzzle: Puzzle, depth: int) -> bool:
    """List the options that are left at a level. False if they cannot make a better cover."""
    level, parent = puzzle.levels[depth], max(depth - 1, 0)
    choices, shares, count = puzzle.choices, puzzle.shares, 0
    slack, served = puzzle.goal.surcharge - level.surcharge, ~level.unserved
    for customer in range(len(choices)):
        choices[customer], shares[customer] = 0, math.inf
    for at in range(puzzle.levels[parent].count):
        index = puzzle.open[parent, at]
        if puzzle.options[index].surcharge >= slack:
            break
        puzzle.open[depth, count] = index
        count += puzzle.options[index].mask & served == 0
        puzzle.goal.work -= 2
    for at in range(count):
        index = puzzle.open[depth, at]
        share = puzzle.options[index].surcharge / puzzle.options[index].stops
        for stop in range(puzzle.options[index].stops):
            customer = puzzle.members[index, stop]
            choices[customer] += 1
            shares[customer] = min(shares[customer], share)
    puzzle.goal.work -= 100 + 15 * count
    level.count, level.next, level.chosen, fewest = count, 0, NONE, count + 1
    for customer in range(len(choices)):
        if level.unserved >> customer & 1:
            slack -= shares[customer]
            if choices[customer] < fewest:
                fewest, level.bit = choices[customer], 1 << customer
    return slack > 0


@entry
def cover(whole_puzzle: Puzzle) -> bool:
    """Look for better covers until the work is spent. True if none can have been missed."""
    puzzle = by_reference(whole_puzzle)
    levels, goal, depth, fresh = puzzle.levels, puzzle.goal, 0, True
    while depth >= 0 and goal.work > 0:
        level = levels[depth]
        if fresh and not _open(puzzle, depth):
            depth, fresh = depth - 1, False
            continue
        if level.chosen != NONE:
            puzzle.free[puzzle.options[level.chosen].kind] += 1
        level.chosen, fresh = NONE, False
        while level.chosen == NONE and level.next < level.count:
            index = puzzle.open[depth, level.next]
            level.next += 1
            if puzzle.options[index].mask & level.bit and puzzle.free[puzzle.options[index].kind]:
                level.chosen = index
        if level.chosen == NONE:
            depth -= 1
            continue
        option, child = puzzle.options[level.chosen], levels[depth + 1]
        puzzle.free[option.kind] -= 1
        child.unserved = level.unserved & ~option.mask
        child.cost, child.surcharge = level.cost + option.cost, level.surcharge + option.surcharge
        if child.unserved:
            fresh = depth + 2 < len(levels)
            depth += fresh
        elif child.cost < goal.cost and depth + 1 >= goal.fewest_routes:
            goal.surcharge -= goal.cost - child.cost
            goal.cost, goal.routes = child.cost, depth + 1
            for above in range(depth + 1):
                levels[above].best = levels[above].chosen
    return depth < 0
