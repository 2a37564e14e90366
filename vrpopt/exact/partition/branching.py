"""Choose what to branch on: a number of vehicles, a customer's vehicle type, or an edge."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from vrpopt.exact.partition.master import Master
from vrpopt.exact.partition.rows import ArcRow, departures
from vrpopt.exact.partition.task import Task

_FRACTIONAL = 1e-4
_PIVOTS_A_PROBE = 100


class Quantity(NamedTuple):
    """Something that is a whole number in every plan."""

    name: Literal["vehicles", "served by", "edge"]
    first: int  # a type, or -1 for all; or an edge's lower end
    second: int = 0  # a customer

    def row(self, task: Task) -> ArcRow:
        kinds, nodes, _ = task.costs.shape
        if self.name == "vehicles":
            return departures(task, None if self.first < 0 else self.first)
        if self.name == "served by":
            everywhere, customer = np.ones(nodes, dtype=bool), np.arange(nodes) == self.second
            return ArcRow(everywhere, customer, np.eye(kinds)[self.first])
        ends = np.zeros(nodes, dtype=bool)
        ends[[self.first, self.second]] = True
        return ArcRow(ends, ends, np.ones(kinds))


class Split(NamedTuple):
    """Either the quantity is below `least`, or it is not."""

    quantity: Quantity
    least: int

    def rows(self, task: Task) -> tuple[ArcRow, ArcRow]:
        row = self.quantity.row(task)
        return replace(row, upper=self.least - 1), replace(row, lower=self.least)


class Brancher:
    """Strong branching. What a quantity has gained before decides whether it is tried again."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._scores: dict[Quantity, float] = {}

    def candidates(self, master: Master, count: int) -> list[Split]:
        """The splits that cut off the master's solution, the most promising first."""
        values = {
            quantity: value
            for quantity, value in _quantities(self._task, master)
            if abs(value - round(value)) > _FRACTIONAL
        }
        splits = [Split(q, math.ceil(values[q])) for q in self._shortlist(values, count)]
        if len(splits) < 2:
            return splits
        rows = [row for split in splits for row in split.rows(self._task)]
        objectives = master.probe(rows, _PIVOTS_A_PROBE).reshape(-1, 2)
        scores = {s: self.score(master, *o) for s, o in zip(splits, objectives, strict=True)}
        for split, score in scores.items():
            known = self._scores.get(split.quantity, score)
            self._scores[split.quantity] = (known + score) / 2
        return sorted(splits, key=lambda split: -scores[split])

    def score(self, master: Master, down: float, up: float) -> float:
        room = max(self._task.worth_trying - master.objective, 1e-9 * master.unit)
        gains = (min(max((value - master.objective) / room, 1e-4), 1.0) for value in (down, up))
        return math.sqrt(math.prod(gains))

    def _shortlist(self, values: dict[Quantity, float], count: int) -> list[Quantity]:
        distances = self._task.network.instance.distances
        lengths = {q: float(distances[q.first, q.second]) for q in values if q.name == "edge"}
        usual = max(float(np.median([*lengths.values(), 0.0])), 1e-9)

        def promise(quantity: Quantity) -> float:
            share = values[quantity] % 1
            return min(share, 1 - share) * (1 + lengths.get(quantity, usual) / usual) ** 0.5

        fleet = [quantity for quantity in values if quantity.name == "vehicles"]
        tried = sorted(values.keys() & self._scores.keys(), key=lambda q: (-self._scores[q], q))
        fresh = sorted(values.keys() - self._scores.keys(), key=lambda q: (-promise(q), q))
        ranked = dict.fromkeys([*fleet, *tried[: count // 2], *fresh, *tried])
        return list(ranked)[: max(count, len(fleet))]


def unsettled(task: Task, master: Master, decided: Sequence[Split]) -> Split | None:
    """A part of a whole-numbered solution that the `decided` lower limits do not yet force."""
    for quantity, value in _quantities(task, master):
        split = Split(quantity, round(value))
        if quantity.name != "vehicles" and split.least and split not in decided:
            return split
    return None


def _quantities(task: Task, master: Master) -> Iterator[tuple[Quantity, float]]:
    columns, values = master.support
    flows = columns.flows(values, master.rows.shape)
    yield Quantity("vehicles", -1), float(values.sum())
    if len(task.network.kinds) > 1:
        served = flows.sum(axis=1)
        for kind, node in np.argwhere(served).tolist():
            name: Literal["vehicles", "served by"] = "served by" if node else "vehicles"
            yield Quantity(name, kind, node), served[kind, node]
    flow = flows.sum(axis=0)
    edges = np.triu(flow + flow.T)
    for low, high in np.argwhere(edges).tolist():
        yield Quantity("edge", low, high), edges[low, high]
