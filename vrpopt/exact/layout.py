"""The arc variables of a compact model, and how plans are written in them and read back.

Arcs come in layers. A layer is a vehicle type; with split delivery it is one vehicle, since
goods could otherwise change vehicles at a customer that several of them visit.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from vrpopt.exact.cuts import WEIGHT_GRID, Cut
from vrpopt.exact.fleet_bounds import vehicles_needed
from vrpopt.exact.network import Network
from vrpopt.problem.arrays import Tour

Arc = tuple[int, int, int]  # tail, head, layer
Visit = tuple[int, int]  # node, layer
Row = tuple[dict[Arc, int], int]  # the weighted sum of the arcs is at least the number


# A user's constraints may need vehicles that the instance does not: so many more are modelled.
_MOST_SPARE_VEHICLES = 8


def layer_kinds(network: Network, start: list[Tour], ceiling: float = math.inf) -> list[int]:
    """The vehicle type of each layer: enough layers for an optimal plan, and for the start."""
    if not network.splits:
        return network.kinds
    in_start = [tour.kind for tour in start]
    return [
        kind
        for kind in network.kinds
        for _ in range(max(vehicles_needed(network, kind, ceiling), in_start.count(kind)))
    ]


def whole_fleet_kinds(network: Network) -> list[int]:
    """Like `layer_kinds`, with every vehicle of a type where that adds only a few."""
    kinds = layer_kinds(network, [])
    for kind in network.kinds if network.splits else ():
        spare = min(network.fleet.available[kind], network.most_routes) - kinds.count(kind)
        kinds += [kind] * int(spare if spare <= _MOST_SPARE_VEHICLES else 0)
    return sorted(kinds)


def count_arcs(network: Network, ceiling: float = math.inf) -> int:
    if not network.splits:
        return int(network.usable.sum())
    sizes = network.usable.sum(axis=(1, 2))
    return sum(vehicles_needed(network, k, ceiling) * int(sizes[k]) for k in network.kinds)


class Layout:
    def __init__(self, network: Network, kind_of: list[int]) -> None:
        self.network, self.kind_of = network, kind_of
        self.layers = range(len(self.kind_of))
        self.arcs: list[Arc] = [
            (tail, head, layer)
            for layer, kind in enumerate(self.kind_of)
            for tail, head in np.argwhere(network.usable[kind]).tolist()
        ]
        self.leaving: dict[Visit, list[Arc]] = defaultdict(list)
        self.entering: dict[Visit, list[Arc]] = defaultdict(list)
        self.between: dict[tuple[int, int], list[Arc]] = defaultdict(list)
        for arc in self.arcs:
            tail, head, layer = arc
            self.leaving[tail, layer].append(arc)
            self.entering[head, layer].append(arc)
            self.between[tail, head].append(arc)
        self.visits: list[Visit] = sorted(
            visit for visit in self.leaving.keys() | self.entering.keys() if visit[0]
        )
        self.departures = [arc for layer in self.layers for arc in self.leaving[0, layer]]

    def layers_of(self, kind: int) -> list[int]:
        return [layer for layer in self.layers if self.kind_of[layer] == kind]

    def twins(self) -> Iterator[tuple[int, int]]:
        """Neighbouring layers that stand for equal vehicles."""
        for layer in self.layers[1:]:
            if self.kind_of[layer - 1] == self.kind_of[layer]:
                yield layer - 1, layer

    def cut_row(self, cut: Cut) -> Row:
        scale = 1 if (cut.weights % 1 == 0).all() else WEIGHT_GRID
        weights = [round(scale * cut.weights[kind]) for kind in self.kind_of]
        pairs = zip(cut.tails.tolist(), cut.heads.tolist(), strict=True)
        arcs = (arc for pair in pairs for arc in self.between.get(pair, ()))
        return {arc: weights[arc[2]] for arc in arcs}, round(scale * cut.least)

    def row(self, pairs: Iterable[tuple[int, ...]], layer: int, weight: int) -> dict[Arc, int]:
        """One weight on those of the pairs that are arcs of the layer."""
        arcs = (arc for tail, head in pairs for arc in self.between.get((tail, head), ()))
        return {arc: weight for arc in arcs if arc[2] == layer}

    def place(self, tours: list[Tour]) -> list[tuple[Tour, int]] | None:
        """Each tour with its layer, in the order that the symmetry rows ask for."""
        free = {kind: self.layers_of(kind) for kind in {tour.kind for tour in tours}}
        placed = []
        for tour in sorted(tours, key=lambda tour: min(tour.nodes)):
            layers = free[tour.kind]
            if not layers:
                return None
            placed.append((tour, layers.pop(0) if self.network.splits else layers[0]))
        known = all(
            arc in self.between.get(arc[:2], ()) for pair in placed for arc in tour_arcs(*pair)
        )
        return placed if known else None

    def trace(self, used: Iterable[Arc]) -> list[tuple[Tour, int]]:
        """Follow the used arcs from the depot. A subtour is left out, for the checker to miss."""
        used = list(used)
        successor = {(tail, layer): head for tail, head, layer in used if tail}
        placed = []
        for _, node, layer in (arc for arc in used if arc[0] == 0):
            nodes = []
            while node:
                nodes.append(node)
                node = successor.pop((node, layer), 0)
            placed.append((Tour(self.kind_of[layer], tuple(nodes)), layer))
        return placed

    def forbid_route(self, tour: Tour) -> Iterator[Row]:
        for layer in self.layers_of(tour.kind):
            arcs = tour_arcs(tour, layer)
            yield dict.fromkeys(arcs, -1), 1 - len(arcs)

    def forbid_plan(self, used: list[Arc]) -> Row:
        """Some arc of the plan goes, or another route is added to it."""
        return dict.fromkeys(self.departures, 1) | dict.fromkeys(used, -1), 1 - len(used)


def tour_arcs(tour: Tour, layer: int) -> list[Arc]:
    return [(i, j, layer) for i, j in zip((0, *tour.nodes), (*tour.nodes, 0), strict=True)]
