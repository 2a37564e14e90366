"""The feasible routes that a search has met, kept for models that choose among routes."""

from collections.abc import Iterator

from vrpopt.problem.arrays import Tour

# About 100 MB of routes; later routes only replace dearer orders of the same customers.
_MOST_ROUTES = 100_000


class RoutePool:
    """The cheapest known order of each set of customers, for each vehicle type."""

    def __init__(self) -> None:
        self._cheapest: dict[tuple[int, ...], tuple[Tour, float]] = {}

    def add(self, tour: Tour, cost: float) -> None:
        key = (tour.kind, *sorted(tour.nodes))
        known = self._cheapest.get(key)
        if cost < known[1] if known else len(self) < _MOST_ROUTES:
            self._cheapest[key] = tour, cost

    def __iter__(self) -> Iterator[tuple[Tour, float]]:
        return iter(self._cheapest.values())

    def __len__(self) -> int:
        return len(self._cheapest)
