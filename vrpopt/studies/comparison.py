"""A study's figures: what is known of each instance, and how each method measures up to it."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from vrpopt.problem.errors import SolverError
from vrpopt.problem.instance import Instance
from vrpopt.problem.result import relative_gap
from vrpopt.problem.tolerance import OPTIMALITY_GAP
from vrpopt.problem.validation import label
from vrpopt.studies.jobs import Job
from vrpopt.studies.record import StudyRun


def mean(values: Iterable[float | None]) -> float | None:
    """Of the values that are known."""
    known = [value for value in values if value is not None]
    return statistics.fmean(known) if known else None


def excess(cost: float | None, base: float | None) -> float | None:
    """How far `cost` is above `base`, in percent of `base`."""
    if cost is None or base is None:
        return None
    if abs(cost - base) <= OPTIMALITY_GAP * base:
        return 0.0
    return 100 * (cost - base) / base if base else None


@dataclass(frozen=True)
class Sample:
    """Some runs on one instance."""

    instance: Instance
    runs: Sequence[StudyRun]

    @cached_property
    def plans(self) -> list[StudyRun]:
        return [run for run in self.runs if run.objective is not None]

    @cached_property
    def best(self) -> StudyRun | None:
        counted = self.instance.objective == "vehicles-first"
        return min(self.plans, key=lambda r: (counted and r.vehicles, r.objective), default=None)

    @property
    def best_cost(self) -> float | None:
        return None if self.best is None else self.best.objective

    @property
    def best_vehicles(self) -> int | None:
        return None if self.best is None else self.best.vehicles

    @property
    def seconds(self) -> float | None:
        return mean(run.seconds for run in self.runs)


@dataclass(frozen=True)
class Yardstick(Sample):
    """All runs on one instance, and what they prove together."""

    def __post_init__(self) -> None:
        if self.best_cost is not None and (
            self.infeasible or (self.bound or 0.0) > self.best_cost * (1 + OPTIMALITY_GAP)
        ):
            raise SolverError(
                f"on {label(self.instance.name)}, a checked plan of cost {self.best_cost} "
                "contradicts another run's proof. This is a fault in vrpopt; please report it."
            )

    @property
    def infeasible(self) -> bool:
        return any(run.status == "infeasible" for run in self.runs)

    @cached_property
    def bound(self) -> float | None:
        """Under "vehicles-first", for plans with no more vehicles than the best.

        Each run's bound covers those, as no run's plan has fewer vehicles than the best.
        """
        runs = self.plans if self.instance.objective == "vehicles-first" else self.runs
        return max((run.lower_bound for run in runs if run.lower_bound is not None), default=None)

    @cached_property
    def proved(self) -> bool:
        gap = relative_gap(self.best_cost, self.bound)
        if gap is None or gap > OPTIMALITY_GAP:
            return False
        fewest = max(run.vehicles_lower_bound or 1 for run in self.runs)
        return self.instance.objective == "cost" or self.best_vehicles == fewest

    @property
    def against(self) -> str | None:
        """The word for what a gap is measured against."""
        if self.infeasible:
            return "infeasible"
        return "optimum" if self.proved else None if self.bound is None else "bound"

    def covers(self, vehicles: int | None) -> bool:
        """Whether the cost of a plan with so many vehicles can be held against the bound."""
        return self.instance.objective == "cost" or vehicles == self.best_vehicles


@dataclass(frozen=True)
class Row(Sample):
    """One method's runs on one instance."""

    method: str
    planned: int
    yardstick: Yardstick
    reference_seconds: float | None

    @property
    def cost(self) -> float | None:
        return mean(run.objective for run in self.plans)

    @property
    def spread(self) -> float | None:
        costs = [run.objective or 0.0 for run in self.plans]
        return statistics.stdev(costs) if len(costs) > 1 else None

    @property
    def vehicles(self) -> float | None:
        return mean(run.vehicles for run in self.plans)

    @property
    def comparable(self) -> bool:
        return all(self.yardstick.covers(run.vehicles) for run in self.plans)

    @property
    def against(self) -> str | None:
        return self.yardstick.against if self.comparable else "more vehicles"

    @property
    def bound(self) -> float | None:
        return self.yardstick.bound if self.comparable else None

    @property
    def cost_delta(self) -> float | None:
        return excess(self.cost, self.bound)

    @property
    def gap(self) -> float | None:
        gap = relative_gap(self.best_cost, self.bound)
        return None if gap is None else 0.0 if gap <= OPTIMALITY_GAP else 100 * gap

    @property
    def above_best(self) -> float | None:
        return excess(self.cost, self.yardstick.best_cost) if self.comparable else None

    @property
    def time_delta(self) -> float | None:
        if self.seconds is None or not self.reference_seconds:
            return None
        return 100 * self.seconds / self.reference_seconds


class Comparison:
    """`rows` is keyed by the instance's name and the method's, and `yardsticks` by the first."""

    def __init__(self, jobs: Sequence[Job], runs: Sequence[StudyRun], reference: str | None):
        self.jobs, self.runs, self.reference = jobs, runs, reference
        self.methods = list(dict.fromkeys(job.recipe.name for job in jobs))
        planned = Counter((job.instance.name, job.recipe.name) for job in jobs)
        made: dict[tuple[str, str | None], list[StudyRun]] = defaultdict(list)
        for run in runs:
            made[run.instance, run.method].append(run)
        self.yardsticks: dict[str, Yardstick] = {}
        self.rows: dict[tuple[str, str], Row] = {}
        for name, instance in {job.instance.name: job.instance for job in jobs}.items():
            everything = [run for method in self.methods for run in made[name, method]]
            yardstick = self.yardsticks[name] = Yardstick(instance, everything)
            seconds = Sample(instance, made[name, reference]).seconds
            for method in self.methods:
                own, count = made[name, method], planned[name, method]
                self.rows[name, method] = Row(instance, own, method, count, yardstick, seconds)
