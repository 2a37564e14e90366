"""Search a fractional solution for the sets of customers behind violated cuts."""

import math
from typing import NamedTuple

from vrpopt.chance import Dice, below, uniform
from vrpopt.exact.kernels.bits import Words, penalty_of
from vrpopt.exact.kernels.matrix import Stops
from vrpopt.jit import entry, inlined
from vrpopt.problem.matrices import Flags, Floats, Ints

_LONGEST_WALK = 200


class Walks(NamedTuple):
    ties: Floats  # the flow between two nodes, both ways together
    visits: Floats
    loads: Floats  # in vehicles, a little less than the truth so that noise never rounds up
    members: Flags
    tied: Floats  # each node's flow to and from the members
    free_at: Ints
    sets: Flags  # [walk, node]
    violations: Floats


@inlined
def _next_flip(walks: Walks, load: float, goal: int, pull: float, move: int) -> int:
    """The customer to add or drop that keeps the entering flow low and the load just over goal."""
    best, flipped = math.inf, 0
    for node in range(1, len(walks.loads)):
        sign = -1.0 if walks.members[node] else 1.0
        after = load + sign * walks.loads[node]
        miss = max(after - goal - 0.5, 0.0) if after > goal else goal - after + 0.05
        score = sign * (walks.visits[node] - walks.tied[node]) + pull * miss
        if score < best and walks.free_at[node] <= move:
            best, flipped = score, node
    return flipped


@entry
def walk_sets(walks: Walks, dice: Dice, vehicles: int) -> None:
    """Tabu walks over sets. Each keeps the set whose entering flow falls furthest short."""
    size = len(walks.loads)
    for walk in range(len(walks.sets)):
        for node in range(size):
            walks.members[node], walks.tied[node], walks.free_at[node] = False, 0.0, 0
        goal, pull = below(dice, max(vehicles, 2)), 3 * uniform(dice)
        entering, load, flipped = 0.0, 0.0, 1 + below(dice, size - 1)
        for move in range(min(3 * size, _LONGEST_WALK)):
            sign = -1.0 if walks.members[flipped] else 1.0
            walks.members[flipped] = sign > 0
            walks.free_at[flipped] = move + 2 + below(dice, 7)
            entering += sign * (walks.visits[flipped] - walks.tied[flipped])
            load += sign * walks.loads[flipped]
            for node in range(size):
                walks.tied[node] += sign * walks.ties[flipped, node]
            if math.ceil(load - 1e-9) - entering > walks.violations[walk] + 1e-6:
                walks.violations[walk] = math.ceil(load - 1e-9) - entering
                for node in range(size):
                    walks.sets[walk, node] = walks.members[node]
            flipped = _next_flip(walks, load, goal, pull, move + 1)
            if flipped == 0:
                break


@entry
def find_triples(
    routes: Words, values: Floats, together: Floats, least: float, triples: Ints, sums: Floats
) -> int:
    """List the triples of which routes worth more than `least` visit at least two.

    `routes` has, for each customer, the routes that visit it as bits.
    """
    size, found = len(routes), 0
    for a in range(1, size):
        for b in range(a + 1, size):
            together[a, b] = 0.0
            for word in range(routes.shape[1]):
                together[a, b] += penalty_of(routes[a, word] & routes[b, word], values, word)
    for a in range(1, size):
        for b in range(a + 1, size):
            for c in range(b + 1, size if together[a, b] else 0):
                total = together[a, b] + together[a, c] + together[b, c]
                for word in range(routes.shape[1] if total > least else 0):
                    everyone = routes[a, word] & routes[b, word] & routes[c, word]
                    total -= 2 * penalty_of(everyone, values, word)
                if total > least and found < len(sums):
                    triples[found, 0], triples[found, 1], triples[found, 2] = a, b, c
                    sums[found] = total
                    found += 1
    return found


@entry
def mark_memory(stops: Stops, members: Flags, memory: Flags) -> None:
    """Mark the arcs that a subset row must remember to count all the pairs of these routes."""
    for route in range(len(stops)):
        opened = -1
        for position in range(stops.shape[1]):
            if members[stops[route, position]]:
                for at in range(opened, position if opened >= 0 else -1):
                    memory[stops[route, at], stops[route, at + 1]] = True
                opened = position if opened < 0 else -1
