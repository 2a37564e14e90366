"""Random duals, and what they make of a route by plain arithmetic."""

import math
from itertools import pairwise

import numpy as np

from vrpopt.exact.goals import Attempt
from vrpopt.exact.network import build_network
from vrpopt.exact.partition.rows import ArcRow, Rows, SubsetRow
from vrpopt.exact.partition.space import whole_space
from vrpopt.exact.partition.task import Task
from vrpopt.problem.run import Run


def task_for(instance):
    return Task(Run(instance), build_network(instance), Attempt("cost", math.inf, 1.0))


def strict_space(task):
    """With every resource active from the start."""
    space = whole_space(task)
    return space.activated({resource.name for resource in space.resources})


def coefficient(row, kind, order, nodes):
    legs = list(pairwise((0, *order, 0)))
    if isinstance(row, ArcRow):
        return row.weights[kind] * sum(bool(row.tails[i] and row.heads[j]) for i, j in legs)
    pairs = visits = 0
    for i, j in legs:
        if row.memory is not None and i * nodes + j not in row.memory:
            visits = 0
        visits += j in row.members
        pairs, visits = pairs + visits // 2, visits % 2
    return pairs


class Duals:
    """Prizes near a round trip's cost, and so many cuts of each kind."""

    def __init__(self, task, seed, cuts):
        rng = np.random.default_rng(seed)
        kinds, self.nodes, _ = task.costs.shape
        scale = task.costs[:, 0, 1:].mean() + 1
        self.prizes = [0, *rng.uniform(-0.3, 2, self.nodes - 1) * scale]
        self.priced = []
        for _ in range(min(cuts, 3)):
            inside = rng.random(self.nodes) < 0.5
            inside[0] = False
            weights = rng.integers(0, 3, kinds).astype(float)
            self.priced.append(
                (ArcRow(~inside, inside, weights, lower=1), rng.uniform(0, scale / 3))
            )
            self.priced.append(
                (ArcRow(inside, inside, weights, upper=1), -rng.uniform(0, scale / 3))
            )
        for _ in range(cuts if self.nodes > 3 else 0):
            members = tuple(rng.choice(range(1, self.nodes), 3, replace=False).tolist())
            arcs = rng.random((self.nodes, self.nodes)) < 0.4
            memory = np.flatnonzero(arcs | arcs.T) if rng.random() < 0.7 else None
            dual = -rng.uniform(0, 3 * scale / cuts) * (rng.random() < 0.9)
            self.priced.append((SubsetRow(members, memory), dual))
        self.rows = Rows(task.costs.shape, [row for row, _ in self.priced])
        self.prices = self.rows.prices(np.array(self.prizes[1:] + [d for _, d in self.priced]))

    def reduced(self, cost, kind, order):
        cuts = sum(dual * coefficient(row, kind, order, self.nodes) for row, dual in self.priced)
        return cost - sum(self.prizes[node] for node in order) - cuts
