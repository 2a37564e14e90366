"""Compiled packing heuristics. They find placements, and never prove that there are none."""

from collections.abc import Callable, Sequence

from vrpopt.packing.cargo import Spot, Stowage


class FastPacker:
    def __init__(self, stowage: Stowage, seed: int, should_stop: Callable[[], bool]) -> None:
        self._known: dict[tuple[int, tuple[int, ...]], tuple[Spot, ...]] = {}

    def pack(self, kind: int, unloading: Sequence[int], effort: int) -> tuple[Spot, ...] | None:
        return self._known.get((kind, tuple(unloading)))

    def remember(self, kind: int, unloading: Sequence[int], spots: Sequence[Spot]) -> None:
        self._known[kind, tuple(unloading)] = tuple(spots)
