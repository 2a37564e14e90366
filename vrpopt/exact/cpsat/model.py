"""A CP-SAT model under construction, with the shorthand that its constraint families share."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from vrpopt.exact.coordinates import Piece
from vrpopt.exact.layout import Arc, Layout, Row, Visit

Variable = cp_model.IntVar


@dataclass
class Circuit:
    """Routes that share one variable a node: those of the whole fleet, or of one vehicle."""

    layers: list[int]
    nodes: list[int] = field(default_factory=list)
    drives: dict[tuple[int, int], Variable] = field(default_factory=dict)


class FloorItem(NamedTuple):
    """An item in the model with coordinates. `turned` is the position of its shape."""

    corner: list[Variable]
    turned: Variable
    shapes: tuple[tuple[int, ...], ...]


class CircuitModel:
    """`x` maps each arc to its literal. `checkpoint` may end the building by raising."""

    def __init__(self, layout: Layout, checkpoint: Callable[[], None]) -> None:
        self.layout, self.network, self.checkpoint = layout, layout.network, checkpoint
        self.cp = cp_model.CpModel()
        self.x: dict[Arc, Variable] = {}
        self.visited: dict[Visit, Variable] = {}
        self.circuits: list[Circuit] = []
        self.delivered: dict[Visit, Variable] = {}
        self.picked_up: dict[Visit, Variable] = {}
        self.items: dict[Piece, FloorItem] = {}
        self.load_factor = 1.0
        self.cost_factor = 1.0

    def each(self, items: Iterable[Any]) -> Iterator[Any]:
        """Iterate, with a checkpoint now and then."""
        for count, item in enumerate(items):
            if count % 256 == 0:
                self.checkpoint()
            yield item

    def drives(self, arcs: Iterable[Arc]) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.sum([self.x[arc] for arc in arcs])

    def holds(self, row: Row) -> Any:
        weights, least = row
        literals = [self.x[arc] for arc in weights]
        return cp_model.LinearExpr.weighted_sum(literals, list(weights.values())) >= least

    def cap(self, circuit: Circuit, node: int, value: Any, limits: list[int]) -> None:
        """Keep `value` within the limit of whichever layer visits the node."""
        layers = [layer for layer in circuit.layers if (node, layer) in self.visited]
        loosest = max(limits[layer] for layer in layers)
        if not self.network.splits:
            self.cp.add(value <= loosest)
        for layer in layers:
            if self.network.splits or limits[layer] < loosest:
                self.cp.add(value <= limits[layer]).only_enforce_if(self.visited[node, layer])
