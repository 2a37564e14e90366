"""Whatever is handed in as a plan, checked against its instance and ready to be drawn."""

import math
import os
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vrpopt.checking import check
from vrpopt.formats.saved_result import SavedResult, read_saved_result
from vrpopt.formats.solution_files import read_solution
from vrpopt.formats.source import FilePath
from vrpopt.plots.canvas import ROUTE_COLOURS
from vrpopt.plots.lettering import short
from vrpopt.problem.checker import judge
from vrpopt.problem.errors import InputError
from vrpopt.problem.facts import Fact, answer_facts, status_facts
from vrpopt.problem.instance import Instance, require_instance
from vrpopt.problem.report import Report, RouteReport
from vrpopt.problem.result import GapReport, Plan, Result, relative_gap
from vrpopt.problem.solution import Solution
from vrpopt.problem.tolerance import OPTIMALITY_GAP
from vrpopt.problem.validation import as_count, counted, label
from vrpopt.problem.wording import amount, percent

Drawable = Plan | GapReport | Report | FilePath | None
Search = Result | GapReport | SavedResult


@dataclass(frozen=True)
class Subject:
    """`verdict` is a few words for a title, and `search` is the solve behind the plan.

    What a saved search proved does not apply to another instance.
    """

    instance: Instance
    routes: tuple[RouteReport, ...]
    verdict: str
    facts: tuple[Fact, ...] = ()
    search: Search | None = None
    search_applies: bool = False

    @property
    def title(self) -> str:
        return f"{short(self.instance.name, 24)}: {self.verdict}"

    @cached_property
    def colours(self) -> dict[int, str]:
        """Each route's, by its number. A colour that must repeat does so as far away as it can."""
        nearest = np.full((len(ROUTE_COLOURS), len(self.instance.ids)), np.inf)
        colours = {}
        for number, driven in enumerate(self.routes, start=1):
            nodes = [self.instance.node(stop) for stop in driven.route.stops]
            at = int(nearest[:, nodes].min(axis=1).argmax())
            nearest[at] = np.minimum(nearest[at], self.instance.distances[nodes].min(axis=0))
            colours[number] = ROUTE_COLOURS[at]
        return colours

    def numbered(self, route: int | None = None) -> dict[int, RouteReport]:
        """That one route, or all, by their numbers from 1."""
        if not self.routes:
            raise InputError("there is no plan, so there is no route to draw.")
        if route is None:
            return dict(enumerate(self.routes, start=1))
        number = as_count(route, "route", least=1)
        if number > len(self.routes):
            routes = counted(len(self.routes), "route")
            raise InputError(f"there is no route {number}: the plan has {routes}.")
        return {number: self.routes[number - 1]}

    def one(self, route: int | None) -> tuple[int, RouteReport]:
        """That route, or else the first, with its number."""
        return next(iter(self.numbered(route).items()))


def subject_of(instance: Instance, plan: Drawable) -> Subject:
    require_instance(instance)
    if plan is None:
        return Subject(instance, (), counted(len(instance.customers), "customer"))
    if isinstance(plan, str | os.PathLike):
        return _from_file(instance, plan)
    if isinstance(plan, Result | GapReport):
        result = plan.best if isinstance(plan, GapReport) else plan
        routes = _confirmed(instance, result.solution, result.objective, feasible=True)
        verdict = _verdict(result, len(routes))
        verdict = f"best plan, {verdict}" if isinstance(plan, GapReport) else verdict
        return Subject(
            instance, routes, verdict, tuple(answer_facts(plan)), plan, search_applies=True
        )
    if isinstance(plan, Report):
        _confirmed(instance, plan.solution, plan.cost, plan.feasible)
        return _checked(instance, plan)
    return _checked(instance, check(instance, plan))


def _checked(instance: Instance, report: Report) -> Subject:
    verdict = f"cost {amount(report.cost)}, {counted(report.vehicles, 'vehicle')}"
    verdict = verdict if report.feasible else f"fails the check, {verdict}"
    return Subject(instance, report.routes, verdict, tuple(answer_facts(report)))


def _confirmed(
    instance: Instance, solution: Solution | None, cost: float | None, feasible: bool
) -> tuple[RouteReport, ...]:
    """The routes of an answer, which must not lend its verdict to another instance."""
    if solution is None or cost is None:
        return ()
    report = judge(instance, solution)
    if (feasible and not report) or not math.isclose(report.cost, cost, rel_tol=OPTIMALITY_GAP):
        cause = next(iter(report.violations), f"it costs {amount(report.cost)}, not {amount(cost)}")
        raise InputError(
            f"this answer is not for the instance {label(instance.name)}: there, {cause}. "
            "Pass its .solution to draw the plan all the same."
        )
    return report.routes


def _from_file(instance: Instance, path: FilePath) -> Subject:
    saved = read_saved_result(path)
    if saved is None or saved.has_plan:
        report = check(instance, read_solution(instance, path))
        subject = replace(_checked(instance, report), search=saved)
        if saved is None or not report.feasible:
            return subject
    else:
        subject = Subject(instance, (), "no plan", search=saved)
    name = os.path.basename(path)
    if saved.instance != instance.name:
        note = f"{name} is a result for {label(saved.instance)}, so its status is left out"
        return replace(subject, facts=(*subject.facts, Fact("Note", note)))
    # A file does not record the options of its solve, so the title claims only what was checked.
    facts = [
        *status_facts(saved.status, saved.objective, saved.lower_bound),
        *([Fact("Reason", saved.message)] if saved.message else []),
        *(fact for fact in subject.facts if fact.name != "Cost" or saved.objective is None),
        Fact(
            "Note", f"status and bound are quoted from {name}, for the options it was solved with"
        ),
    ]
    return replace(subject, facts=tuple(facts), search_applies=True)


def _verdict(result: Result, vehicles: int) -> str:
    if not vehicles:
        return "infeasible" if result.status == "infeasible" else "no plan was found"
    words = [f"cost {amount(result.objective)}", counted(vehicles, "vehicle")]
    if result.status == "optimal":
        words.insert(0, "optimal")
    elif (gap := relative_gap(result.objective, result.lower_bound)) is not None:
        words.insert(1, f"gap {percent(gap)}")
    return ", ".join(words)
