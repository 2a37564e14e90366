"""Pairs of customers that no route can serve together, and the limits that keep them apart.

Each test holds whoever else is on the route: other customers may be a short cut between the two,
and their boxes may be a support.
"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from vrpopt.exact.network import MARGIN, Network
from vrpopt.packing import bounds
from vrpopt.problem.matrices import Flags, Floats

# Shortest paths between all pairs take cubic time, and large instances gain little from them.
MOST_FOR_CONFLICTS = 200


class Conflicts:
    def __init__(self, network: Network) -> None:
        self._serves = np.asarray(network.usable.any(axis=1))
        self._allowed_by = dict(_allowed_orders(network))
        self.apart = self._apart(self._allowed_by)

    def clique(self, among: Flags) -> list[int]:
        """Many nodes that are each apart from all the others, grown greedily from every node."""
        nodes = np.flatnonzero(among)
        nodes = nodes[np.argsort(-self.apart[np.ix_(nodes, nodes)].sum(axis=1), kind="stable")]
        rows = np.packbits(self.apart[np.ix_(nodes, nodes)], axis=1, bitorder="little")
        rivals = [int.from_bytes(row.tobytes(), "little") for row in rows]
        best: list[int] = []
        for first, candidates in enumerate(rivals):
            members = [first]
            while candidates:
                members.append((candidates & -candidates).bit_length() - 1)
                candidates &= rivals[members[-1]]
            best = max(best, members, key=len)
        return sorted(nodes[best].tolist())

    def causes(self, tails: Sequence[int], heads: Sequence[int]) -> list[str]:
        """Limits that suffice for all conflicts between the two groups, with none to spare."""
        pairs, causes = np.ix_(tails, heads), list(self._allowed_by)
        for cause in self._allowed_by:
            others = [other for other in causes if other != cause]
            if np.array_equal(self._apart(others)[pairs], self.apart[pairs]):
                causes = others
        return causes or ["the vehicle types that can serve them"]

    def _apart(self, causes: Iterable[str]) -> Flags:
        allowed = self._serves[:, :, None] & self._serves[:, None, :]
        for cause in causes:
            allowed &= self._allowed_by[cause]
        precedes = np.asarray(allowed.any(axis=0))
        return np.asarray(~(precedes | precedes.T | np.eye(len(precedes), dtype=bool)))


def _allowed_orders(network: Network) -> Iterator[tuple[str, Flags]]:
    """For each limit, [type, i, j] or [i, j]: whether it lets a route visit i and later j."""
    peak, windows = network.peak_loads(slice(None)), network.windows
    yield "the capacity", peak <= (network.fleet.capacity * (1 + MARGIN))[:, None, None]

    if windows.can_be_late:
        arrival = windows.earliest[:, None] + _shortest_paths(network.step)
        yield "their time windows", arrival <= windows.latest + windows.slack
    for resource in network.limits:
        if resource.name == "stops":
            between = resource.use
        elif resource.name == "distance":
            between = _shortest_paths(resource.use)
        elif resource.name == "duration":
            waiting = windows.earliest - windows.latest[:, None]
            between = np.maximum(_shortest_paths(resource.use), waiting)
        else:
            continue
        used = resource.before[:, None] + between + resource.after
        yield f"max_{resource.name}", used <= (resource.limit + resource.slack)[:, None, None]
    if (stowage := network.stowage) is not None:
        yield "their items", ~bounds.conflicts(stowage)


def _shortest_paths(use: Floats) -> Floats:
    """Between all nodes, by way of customers only."""
    for via in range(1, len(use)):
        use = np.minimum(use, use[:, [via]] + use[via])
    return use
