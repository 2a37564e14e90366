"""Inequalities that every plan satisfies, and the search for those that an LP solution breaks."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import networkx as nx
import numpy as np

from vrpopt.chance import new_dice
from vrpopt.exact.fleet_bounds import measures, whole_vehicles
from vrpopt.exact.network import Network
from vrpopt.exact.set_walks import VIOLATION, underserved_sets
from vrpopt.problem.matrices import Flags, Floats, Ints

WEIGHT_GRID = 64  # every weight is a multiple of its inverse
_SUPPORT = 1e-6
_MOST_IN_A_ROUND = 60
_LARGEST_GROWN_SET = 120
_LARGEST_TWO_PATH_SET = 14
_TWO_PATH_STATES = 3000
_PATHS_TO_TRY = 20_000


class Cut(NamedTuple):
    """Over the arcs (tails, heads) and types k, weights[k] * x sums to at least `least`."""

    tails: Ints
    heads: Ints
    weights: Floats
    least: float
    entered: tuple[Flags, float] | None = None  # the set and the vehicles of an entry cut


class Separator:
    """Finds violated cuts, and remembers which sets one vehicle can serve in a row."""

    def __init__(self, network: Network, checkpoint: Callable[[], object] = bool) -> None:
        self.network, self._checkpoint = network, checkpoint
        self._arcs = network.linked
        self._measures = measures(network)
        self._sizes = np.array(
            [m.size / m.room[network.kinds].max() for m in self._measures]
        ).T  # [node, measure], in loads of the largest vehicle
        self._one_vehicle_serves: dict[bytes, bool] = {}
        self._rng, self._dice = np.random.default_rng(0), new_dice(0)

    def separate(self, flows: Floats) -> list[Cut]:
        """Cuts that `flows` ([type, tail, head]) violates."""
        flow = flows.sum(axis=0)
        totals = self._sizes.sum(axis=0)
        binding = self._sizes.T[totals >= min(totals.max(), 1 + 1e-9)]
        walked = (underserved_sets(flow, loads, self._dice)[0] for loads in binding)
        sets = np.vstack([self._components(flow), *walked])
        cuts = self._capacity_cuts(flow, sets)
        if len(cuts) >= _MOST_IN_A_ROUND // 4:
            return cuts  # the other searches take many times as long
        sets = np.vstack([sets, *self._grown_sets(flow)])
        cuts = self._capacity_cuts(flow, sets) or self._capacity_cuts(flow, self._min_cuts(flow))
        if len(self.network.kinds) > 1:
            cuts += self._mixed_fleet_cuts(flows, sets)
        if self.network.windows.can_be_late and not self.network.splits:
            cuts += self._late_path_cuts(flow)
            cuts = cuts or self._two_path_cuts(flow, sets)
        return cuts

    def entry_cut(self, members: Flags, vehicles: float) -> Cut:
        """At least so many vehicles enter the set."""
        ones = np.ones(len(self.network.usable))
        entering = self._arcs & np.outer(~members, members)
        inside = self._arcs & np.outer(members, members)
        if not self.network.splits and inside.sum() < entering.sum():
            # Each customer is entered once, so the same cut can be written with fewer arcs.
            tails, heads = np.nonzero(inside)
            return Cut(tails, heads, -ones, vehicles - members.sum(), (members, vehicles))
        tails, heads = np.nonzero(entering)
        return Cut(tails, heads, ones, vehicles, (members, vehicles))

    def _components(self, flow: Floats) -> Flags:
        """Whole tours and subtours: these make the separation exact on integer solutions."""
        graph = nx.from_numpy_array(flow[1:, 1:] + flow[1:, 1:].T > _SUPPORT)
        parts = list(nx.connected_components(graph))
        sets = np.zeros((len(parts) + 1, len(flow)), dtype=bool)
        for row, part in zip(sets, parts, strict=False):
            row[np.fromiter(part, int) + 1] = True
        sets[-1, 1:] = True
        return sets

    def _grown_sets(self, flow: Floats) -> Iterator[Flags]:
        """From every customer at once, keep adding the customer most tied to the set."""
        size = len(flow)
        seeds = self._rng.permutation(np.arange(1, size))[: max(10, 200_000 // size**2 * 10)]
        rows = np.arange(len(seeds))
        ties, visits = flow + flow.T, flow.sum(axis=0)
        for weight in (0.0, 1.0, self._rng.uniform(0, 2)):
            members = np.zeros((len(seeds), size), dtype=bool)
            gain = (
                weight * self._sizes.max(axis=1)
                - visits
                + self._rng.uniform(0, 1e-3, members.shape)
            )
            gain[:, 0] = -np.inf
            entering, load = np.zeros(len(seeds)), np.zeros((len(seeds), self._sizes.shape[1]))
            tied, added = np.zeros(members.shape), seeds
            for _ in range(min(size - 2, _LARGEST_GROWN_SET)):
                members[rows, added] = True
                entering += visits[added] - tied[rows, added]
                load += self._sizes[added]
                promising = entering < np.maximum(whole_vehicles(load.max(axis=1)), 2) - VIOLATION
                yield members[promising | (len(self.network.kinds) > 1)]
                tied += ties[added]
                gain[rows, added] = -np.inf
                added = (gain + tied).argmax(axis=1)

    def _min_cuts(self, flow: Floats) -> Flags:
        """For each measure, the set whose entering flow falls furthest short of its load."""
        size = len(flow)
        sets = np.zeros((self._sizes.shape[1], size), dtype=bool)
        # Whole capacities keep networkx's flow exact.
        support = [
            (i, j, round(1e6 * flow[i, j])) for i, j in np.argwhere(flow > _SUPPORT).tolist()
        ]
        for row, loads in zip(sets, self._sizes.T, strict=True):
            self._checkpoint()
            graph = nx.DiGraph()
            graph.add_node(0)
            graph.add_weighted_edges_from(support, weight="capacity")
            demands = ((node, size, round(1e6 * loads[node])) for node in range(1, size))
            graph.add_weighted_edges_from(demands, weight="capacity")
            _, (_, beyond) = nx.minimum_cut(graph, 0, size)
            row[list(beyond - {size})] = True
        return sets

    def _capacity_cuts(self, flow: Floats, sets: Flags) -> list[Cut]:
        """A set is entered by as many vehicles as its load needs, rounded up."""
        needed = whole_vehicles((sets @ self._sizes).max(axis=1))
        chosen = _most_violated(sets, needed - _entering(flow, sets))
        return [self.entry_cut(sets[at], needed[at]) for at in chosen]

    def _mixed_fleet_cuts(self, flows: Floats, sets: Flags) -> list[Cut]:
        """The room that enters a set covers its load, in whole multiples of each type's room."""
        entering = np.array([_entering(flow, sets) for flow in flows])
        cuts = []
        for measure in self._measures:
            loads = sets @ measure.size
            rooms = np.unique(measure.room[self.network.kinds])
            for unit in rooms if len(rooms) > 1 else ():
                self._checkpoint()
                weights, needed = _rounded_cover(measure.room / unit, loads / unit)
                shortfall = needed - (weights * entering.T).sum(axis=1)
                for at in _most_violated(sets, shortfall / np.maximum(needed, 1) ** 0.5, most=8):
                    tails, heads = np.nonzero(self._arcs & np.outer(~sets[at], sets[at]))
                    cuts.append(Cut(tails, heads, weights[at], needed[at]))
        return cuts

    def _two_path_cuts(self, flow: Floats, sets: Flags) -> list[Cut]:
        """A set that no vehicle can serve in time in one go is entered twice (Kohl et al.)."""
        small = sets[sets.sum(axis=1) <= _LARGEST_TWO_PATH_SET]
        shortfall = 2 - _entering(flow, small)
        candidates = _most_violated(small, shortfall, most=10 * _MOST_IN_A_ROUND)
        cuts = (self.entry_cut(small[at], 2) for at in candidates if not self._servable(small[at]))
        return [cut for cut, _ in zip(cuts, range(_MOST_IN_A_ROUND), strict=False)]

    def _servable(self, members: Flags) -> bool:
        self._checkpoint()
        key = members.tobytes()
        if key not in self._one_vehicle_serves:
            self._one_vehicle_serves[key] = self._some_order_on_time(np.flatnonzero(members))
        return self._one_vehicle_serves[key]

    def _some_order_on_time(self, nodes: Ints) -> bool:
        """Depth-first over orders. Giving up counts as yes, which only forgoes a cut."""
        windows = self.network.windows
        nodes = nodes[np.argsort(-windows.latest[nodes])]
        block = np.ix_(nodes, nodes)
        step = np.where(self._arcs[block], self.network.step[block], np.inf).tolist()
        earliest = windows.earliest[nodes].tolist()
        latest = (windows.latest[nodes] + windows.slack).tolist()
        everyone = range(len(nodes))
        stack = [(1 << node, node, earliest[node]) for node in everyone]
        soonest: dict[tuple[int, int], float] = {}
        while stack and len(soonest) < _TWO_PATH_STATES:
            served, last, time = stack.pop()
            waiting = [node for node in everyone if not served >> node & 1]
            if not waiting:
                return True
            if time > latest[waiting[-1]] or time >= soonest.get((served, last), np.inf):
                continue
            soonest[served, last] = time
            for node in waiting:
                if (start := max(earliest[node], time + step[last][node])) <= latest[node]:
                    stack.append((served | 1 << node, node, start))
        return bool(stack)

    def _late_path_cuts(self, flow: Floats) -> list[Cut]:
        """A path that ends late is not driven: tournament cuts (Ascheuer and others)."""
        network, windows = self.network, self.network.windows
        onward = [(np.flatnonzero(row[1:] > _SUPPORT) + 1).tolist() for row in flow]
        stack = [([node], float(windows.earliest[node]), 0.0) for node in network.customers]
        late = []
        for _ in range(_PATHS_TO_TRY):
            if not stack:
                break
            path, time, forward_flow = stack.pop()
            for node in onward[path[-1]]:
                total = forward_flow + sum(flow[earlier, node] for earlier in path)
                if node in path or total < len(path) - 1 + VIOLATION:
                    continue
                start = max(windows.earliest[node], time + network.step[path[-1], node])
                if start > windows.latest[node] + windows.slack:
                    late.append([*path, node])
                else:
                    stack.append(([*path, node], start, total))
        cuts = []
        for path in sorted(late, key=len)[:_MOST_IN_A_ROUND]:
            tails, heads = np.array(path)[np.array(np.triu_indices(len(path), 1))]
            cuts.append(Cut(tails, heads, -np.ones(len(network.usable)), 2 - len(path)))
        return cuts


def _entering(flow: Floats, sets: Flags) -> Floats:
    tails, heads = np.nonzero(flow > _SUPPORT)
    return np.asarray((sets[:, heads] & ~sets[:, tails]) @ flow[tails, heads], dtype=np.float64)


def _most_violated(sets: Flags, violation: Floats, most: int = _MOST_IN_A_ROUND) -> list[int]:
    """Positions of distinct violated sets, preferring small ones, which make sparse rows."""
    violated = np.flatnonzero(violation > VIOLATION)
    merit = violation[violated] / np.sqrt(np.maximum(sets[violated].sum(axis=1), 1))
    distinct = {sets[at].tobytes(): int(at) for at in violated[np.argsort(-merit)]}
    return list(distinct.values())[:most]


def _rounded_cover(rooms: Floats, loads: Floats) -> tuple[Floats, Floats]:
    """Mixed-integer rounding of "rooms · vehicles >= load", for each load: [load, type]."""
    needed = whole_vehicles(loads)
    fraction = np.clip(loads * (1 - 1e-8) - (needed - 1), 1e-9, 1)[:, None]
    weights = np.floor(rooms) + np.minimum(1, (rooms - np.floor(rooms)) / fraction)
    # Rounding a weight up keeps the cut valid, and gives CP-SAT whole coefficients to scale to.
    return np.ceil(np.minimum(weights, needed[:, None]) * WEIGHT_GRID) / WEIGHT_GRID, needed
