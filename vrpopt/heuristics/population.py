"""The feasible and the infeasible subpopulation, ranked by cost and diversity (Vidal, 2012)."""

import math
from typing import NamedTuple

import numpy as np

from vrpopt.chance import below
from vrpopt.heuristics.plans import store
from vrpopt.heuristics.pricing import penalised
from vrpopt.heuristics.state import FIRST_MEMBER, NONE, State
from vrpopt.jit import kernel
from vrpopt.problem.matrices import Floats, Ints
from vrpopt.records import Table, table

SUBPOPULATION = 20
# Both subpopulations and a newcomer.
MEMBERS = 2 * SUBPOPULATION + 1
_ELITE = 4


class Member:
    alive: bool
    cost: float
    novelty: float
    # Lower is fitter.
    fitness: float


class Adjacent:
    prev: int
    next: int


class Population(NamedTuple):
    """Members are numbered like the rows of `State.plans`."""

    # The most members of one subpopulation.
    size: int
    members: Table[Member]
    adjacent: Table[Adjacent]
    differences: Floats
    peers: Ints
    # For the crossover: one entry a stored route.
    route_starts: Ints
    route_ranks: Floats


def new_population(state: State, size: int = SUBPOPULATION) -> Population:
    rows, routes = len(state.scores), len(state.routes)
    return Population(
        size=size,
        members=table(Member, rows),
        adjacent=table(Adjacent, (rows, len(state.sites))),
        differences=np.zeros((rows, rows)),
        peers=np.zeros(rows, np.int64),
        route_starts=np.zeros(routes, np.int64),
        route_ranks=np.zeros(routes),
    )


@kernel
def _difference(state: State, population: Population, a: int, b: int) -> float:
    """The share of one plan's arcs that the other lacks in both directions."""
    broken = 0
    for site in range(1, len(state.sites)):
        ours, theirs = population.adjacent[a, site], population.adjacent[b, site]
        broken += (ours.next != theirs.next) & (ours.next != theirs.prev)
        broken += (ours.prev != theirs.prev) & (ours.prev != theirs.next)
    return broken / (2 * len(state.sites))


@kernel
def _gather_peers(state: State, population: Population, feasible: bool) -> int:
    count = 0
    for row in range(FIRST_MEMBER, len(state.scores)):
        if population.members[row].alive and state.scores[row].feasible == feasible:
            population.peers[count] = row
            count += 1
    return count


@kernel
def _novelty(population: Population, row: int, count: int) -> float:
    """The summed difference from the three most similar peers, or zero for a clone."""
    first = second = third = 1.0
    for at in range(count):
        if population.peers[at] != row:
            difference = population.differences[row, population.peers[at]]
            if difference < first:
                first, second, third = difference, first, second
            elif difference < second:
                second, third = difference, second
            elif difference < third:
                third = difference
    return first + second + third if first else 0.0


@kernel
def _rank(state: State, population: Population, count: int) -> int:
    """Give the peers their biased fitness, and return the one that is least worth keeping."""
    members, peers = population.members, population.peers
    for at in range(count):
        members[peers[at]].cost = penalised(state, state.scores[peers[at]])
        members[peers[at]].novelty = _novelty(population, peers[at], count)
    worst, worst_fitness = NONE, -math.inf
    for at in range(count):
        member, cheaper, more_novel = members[peers[at]], 0, 0
        for other in range(count):
            peer = members[peers[other]]
            cheaper += (peer.cost < member.cost) | ((peer.cost == member.cost) & (other < at))
            more_novel += peer.novelty > member.novelty
        member.fitness = (cheaper + max(0.0, 1 - _ELITE / count) * more_novel) / count
        clone = member.novelty == 0
        if cheaper and member.fitness + 2 * clone > worst_fitness:
            worst, worst_fitness = peers[at], member.fitness + 2 * clone
    return worst


@kernel
def admit(state: State, population: Population) -> int:
    """Add the plan in hand, drop a member if that makes one too many, and return the new row."""
    row = FIRST_MEMBER
    while population.members[row].alive:
        row += 1
    store(state, row)
    for site in range(1, len(state.sites)):
        index = state.sites[site].first_visit
        while state.visits[index].route == NONE:
            index += 1
        visit, adjacent = state.visits[index], population.adjacent[row, site]
        adjacent.prev, adjacent.next = state.visits[visit.prev].site, state.visits[visit.next].site
    population.members[row].alive = True
    count = _gather_peers(state, population, state.scores[row].feasible)
    for at in range(count):
        peer = population.peers[at]
        difference = _difference(state, population, row, peer)
        population.differences[row, peer] = population.differences[peer, row] = difference
    worst = _rank(state, population, count)
    if count > population.size:
        population.members[worst].alive = False
    return row


@kernel
def select_parent(state: State, population: Population) -> int:
    """The fitter of two random members."""
    winner, drawn = NONE, 0
    while drawn < 2:
        row = FIRST_MEMBER + below(state, MEMBERS)
        member = population.members[row]
        if member.alive:
            if drawn == 0 or member.fitness < population.members[winner].fitness:
                winner = row
            drawn += 1
    return winner
