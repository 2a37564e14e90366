"""A Pyomo model under construction, with the shorthand that its formulations share."""

import threading
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import pyomo.environ as pyo

from vrpopt.exact.coordinates import Piece, floor_spot
from vrpopt.exact.layout import Arc, Layout, Row, Visit
from vrpopt.exact.scaling import unit_for
from vrpopt.exact.search import Assignment

# Pyomo's writers, copies and solver interfaces take over the garbage collector and the standard
# streams, and leave them in disorder if two threads do so at once.
PYOMO_LOCK = threading.Lock()


class ArcModel:
    """`x` maps each arc to its variable. `checkpoint` may end the building by raising."""

    def __init__(self, layout: Layout, checkpoint: Callable[[], None]) -> None:
        self.layout, self.network, self.checkpoint = layout, layout.network, checkpoint
        self.pyomo: Any = pyo.ConcreteModel(name="vrpopt")
        self.pyomo.never = pyo.Var(bounds=(0, 0))
        self.x: dict[Arc, Any] = {}
        self.shapes: dict[Piece, tuple[tuple[int, ...], ...]] = {}  # of items with coordinates
        # Solver tolerances are absolute, so loads are counted in a unit near the capacity.
        self.load_unit = unit_for(
            self.network.fleet.capacity[self.network.kinds].max(initial=0), 1, 1000
        )

    def variables(self, name: str, index: Iterable[Any], **options: Any) -> dict[Any, Any]:
        """Add variables, not negative unless told otherwise. A plain dict is quicker to index."""
        self.checkpoint()
        component = pyo.Var(list(index), **{"domain": pyo.NonNegativeReals} | options)
        self.pyomo.add_component(name, component)
        return dict(component.items())

    def require(self, name: str, rules: Iterable[Any]) -> None:
        """Add a named family of constraints."""
        rows = pyo.ConstraintList()
        self.pyomo.add_component(name, rows)
        for rule in rules:
            self.checkpoint()
            if rule is not True:
                # A rule over no variables is already decided; the solver must still hear a no.
                rows.add(self.pyomo.never >= 1 if rule is False else rule)

    def drives(self, arcs: Iterable[Arc]) -> Any:
        return pyo.quicksum(self.x[arc] for arc in arcs)

    def terms(self, row: Row) -> tuple[list[tuple[Any, float]], float]:
        """A row over arcs, in this model's variables."""
        weights, least = row
        return [(self.x[arc], weight) for arc, weight in weights.items()], least

    def holds(self, row: Row) -> Any:
        terms, least = self.terms(row)
        return pyo.quicksum(weight * variable for variable, weight in terms) >= least

    def values_of(self, plan: Assignment) -> Iterator[tuple[Any, float]]:
        """The value of every variable that a plan decides by itself, zeros included."""
        used = set(plan.arcs)
        yield from ((x, float(arc in used)) for arc, x in self.x.items())
        for name, amounts in (("delivered", plan.deliveries), ("picked_up", plan.pickups)):
            for visit, share in self._shares(name):
                yield share, amounts.get(visit, 0.0) / self.load_unit
        for piece, shapes in self.shapes.items():
            spot = plan.spots[piece]
            yield from ((self.pyomo.item_x[piece], spot[0]), (self.pyomo.item_y[piece], spot[1]))
            if shapes[1:]:
                yield self.pyomo.item_turned[piece], shapes.index(spot[3:5])

    def assignment(self, value: Callable[[Any], float]) -> Assignment:
        """Read a plan, given the solver's value for each variable."""
        delivered, picked_up = (
            {visit: value(share) * self.load_unit for visit, share in self._shares(name)}
            for name in ("delivered", "picked_up")
        )
        spots = {}
        for piece, shapes in self.shapes.items():
            turned = round(value(self.pyomo.item_turned[piece])) if shapes[1:] else 0
            corner = value(self.pyomo.item_x[piece]), value(self.pyomo.item_y[piece])
            spots[piece] = floor_spot(*corner, shapes[turned])
        arcs = [arc for arc, x in self.x.items() if value(x) > 0.5]
        return Assignment(arcs, delivered, picked_up, spots)

    def _shares(self, name: str) -> Iterable[tuple[Visit, Any]]:
        component = self.pyomo.component(name)
        return () if component is None else component.items()


def total(variables: dict[Arc, Any], arcs: Iterable[Arc]) -> Any:
    """The sum over those of the arcs that have a variable."""
    return pyo.quicksum(variables[arc] for arc in arcs if arc in variables)
