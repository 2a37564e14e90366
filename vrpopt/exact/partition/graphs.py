"""Lay a route space out as the graphs that labelling runs on, and put prices on them."""

import math

import numpy as np

from vrpopt.exact.kernels.bits import EVERY, packed
from vrpopt.exact.kernels.matrix import gather_bits
from vrpopt.exact.kernels.state import Arc, Graph, Layout
from vrpopt.exact.partition.resources import peak_and_aboard
from vrpopt.exact.partition.rows import Prices
from vrpopt.exact.partition.space import RouteSpace
from vrpopt.problem.matrices import Floats
from vrpopt.records import as_array, record, table


class Direction:
    """The arcs of one vehicle type, forwards or backwards, grouped by head.

    With `elementary`, every resource is active, and a path forgets neither customer nor row.
    """

    def __init__(
        self, space: RouteSpace, kind: int, *, backward: bool = False, elementary: bool = False
    ) -> None:
        own, other = int(backward), int(not backward)
        resources = space.resources if elementary else space.resources[: space.active]
        is_open = space.open[kind]
        self.heads, self.tails = heads, tails = np.nonzero(is_open if backward else is_open.T)
        # The arcs as they are driven.
        self.driven = (heads, tails) if backward else (tails, heads)
        self.starts = np.array([resource.start for resource in resources], dtype=float)
        self._elementary = elementary

        limits = np.array([resource.limits[kind] for resource in resources], dtype=float)
        use = np.column_stack([resource.use[self.driven] for resource in resources])
        floor = np.column_stack([resource.floors[own][heads] for resource in resources])
        needed = np.column_stack([resource.floors[other][heads] for resource in resources])
        needed[heads == 0] = self.starts
        floor[:, 0] = np.maximum(floor[:, 0], space.earliest[own, kind, tails, heads] + use[:, 0])
        needed[:, 0] = np.maximum(needed[:, 0], space.earliest[other, kind, heads, tails])

        nodes = len(is_open)
        visits = packed(np.diag(np.arange(nodes) > 0))
        peak, aboard = peak_and_aboard(resources, backward)
        self._graph = Graph(
            arcs=table(Arc, len(heads), tail=tails, head=heads),
            first_arc=np.searchsorted(heads, np.arange(nodes + 1)),
            use=use,
            floor=floor,
            ceiling=limits - needed,
            limits=limits,
            keep=packed(space.neighbours)[heads],
            flip=visits,
            penalties=np.full(64 * visits.shape[1], math.inf),
            layout=record(Layout, visit_words=visits.shape[1], peak=peak, aboard=aboard),
        )

    def priced(self, arc_costs: Floats, prices: Prices) -> Graph:
        """The graph with these reduced costs ([tail, head]) and the subset rows that have a price.

        It shares its arcs with the graph that this method returned before.
        """
        graph, (nodes, visit_words) = self._graph, self._graph.flip.shape
        arcs = as_array(graph.arcs)
        arcs["cost"], arcs["pulled"] = arc_costs[self.driven], self.tails
        dearest = np.argsort(-prices.penalties, kind="stable")[: np.count_nonzero(prices.penalties)]
        places = np.full(len(prices.penalties), -1)
        places[dearest] = 64 * visit_words + np.arange(len(dearest))
        words = visit_words + max(1, -(-len(dearest) // 64))
        keep, flip = np.zeros((len(arcs), words), np.uint64), np.zeros((nodes, words), np.uint64)
        keep[:, :visit_words], flip[:, :visit_words] = graph.keep, graph.flip
        if len(dearest):
            gather_bits(prices.memory.flip, np.arange(nodes), places, flip)
            memory = prices.memory.keep.reshape(nodes * nodes, -1)
            gather_bits(memory, self.driven[0] * nodes + self.driven[1], places, keep)
        if self._elementary:
            keep[:] = EVERY
        penalties = np.concatenate([graph.penalties, prices.penalties[dearest]])
        return graph._replace(keep=keep, flip=flip, penalties=penalties)
