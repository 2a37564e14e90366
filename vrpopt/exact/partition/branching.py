"""Choose what to branch on: a number of vehicles, a customer's vehicle type, or an edge."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from vrpopt.exact.partition.generation import Source
from vrpopt.exact.partition.master import Master
from vrpopt.exact.partition.pricing import STAGES
from vrpopt.exact.partition.rows import ArcRow, departures
from vrpopt.exact.partition.task import Task

_FRACTIONAL = 1e-4
_PROBED, _PIVOTS_A_PROBE = 16, 100
_PRICED, _PRICINGS_A_PROBE = 4, 5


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

    def fractional_split(self, master: Master, source: Source) -> Split | None:
        """Try many splits on the master as it is, and the best few with heuristic pricing."""
        master.solve()
        master.drop_slack_cuts()
        master.drop_dear_columns()
        master.solve()
        values = self._fractional(master)
        quantities = self._open_fleet(values) or self._shortlist(values, _PROBED)
        splits = [Split(quantity, math.ceil(values[quantity])) for quantity in quantities]
        if len(splits) < 2:
            return next(iter(splits), None)
        rows = [row for split in splits for row in split.rows(self._task)]
        objectives = master.probe(rows, _PIVOTS_A_PROBE).reshape(-1, 2)
        scores = {s: self._score(master, o) for s, o in zip(splits, objectives, strict=True)}
        for split, score in scores.items():
            known = self._scores.get(split.quantity, score)
            self._scores[split.quantity] = (known + score) / 2
        splits.sort(key=lambda split: -scores[split])
        if not source.last_work:  # a list of routes makes nodes too cheap to be worth more
            return splits[0]
        best, best_score = splits[0], 0.0
        for split in splits[:_PRICED]:
            # New routes only lower the gains.
            if scores[split] > best_score:
                priced = [self._priced(master, source, row) for row in split.rows(self._task)]
                if (score := self._score(master, priced)) > best_score:
                    best, best_score = split, score
        return best

    def fleet_is_open(self, master: Master) -> bool:
        """Whether to branch on the fleet now: until it is whole, cuts and edges gain little."""
        return bool(self._open_fleet(self._fractional(master)))

    def _open_fleet(self, values: dict[Quantity, float]) -> list[Quantity]:
        network = self._task.network
        if self._task.counting or not network.fleet.fixed_cost[network.kinds].any():
            return []
        return [quantity for quantity in values if quantity.name == "vehicles"]

    def _fractional(self, master: Master) -> dict[Quantity, float]:
        values = _quantities(self._task, master)
        return {q: value for q, value in values if abs(value - round(value)) > _FRACTIONAL}

    def _priced(self, master: Master, source: Source, row: ArcRow) -> float:
        child = Master(self._task, master.rows.listed, master.columns, master.scale, master.basis)
        child.add_rows([row])
        child.solve()
        for _ in range(_PRICINGS_A_PROBE):
            if not child.add_columns(
                source.price(child.rows.prices(child.duals), STAGES[0]).columns
            ):
                break
            child.solve()
        return child.objective

    def _score(self, master: Master, objectives: Iterable[float]) -> float:
        room = max(self._task.worth_trying - master.objective, 1e-9 * master.unit)
        gains = (min(max((value - master.objective) / room, 1e-4), 1.0) for value in objectives)
        return math.sqrt(math.prod(gains))

    def _shortlist(self, values: dict[Quantity, float], count: int) -> list[Quantity]:
        distances = self._task.network.instance.distances
        lengths = {q: float(distances[q.first, q.second]) for q in values if q.name == "edge"}
        usual = max(float(np.median([*lengths.values(), 0.0])), 1e-9)

        def promise(quantity: Quantity) -> float:
            share = values[quantity] % 1
            return min(share, 1 - share) * math.sqrt(1 + lengths.get(quantity, usual) / usual)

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
