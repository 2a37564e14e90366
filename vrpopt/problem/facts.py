"""An instance and an answer as facts in plain words, for a terminal, a notebook or a page."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from vrpopt.problem import wording
from vrpopt.problem.clock import time_text
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import sides
from vrpopt.problem.report import Report, RouteReport
from vrpopt.problem.result import GapReport, Result, Start, Status, relative_gap
from vrpopt.problem.route_rules import customers_on
from vrpopt.problem.solution import Route
from vrpopt.problem.validation import Id, counted
from vrpopt.problem.visits import vehicle_of
from vrpopt.problem.wording import amount, percent

Answer = Result | Report | GapReport
Tone = Literal["", "green", "yellow", "red"]

_TONES: dict[Status, Tone] = {
    "optimal": "green",
    "feasible": "yellow",
    "infeasible": "red",
    "unknown": "red",
}
_STOP_REASONS = {
    "proved": "the proof is complete",
    "gap": "the gap target was reached",
    "time": "the time limit was reached",
    "iterations": "the iteration limit was reached",
    "finished": "the method finished",
    "interrupted": "interrupted",
}
_START_OUTCOMES = {
    "kept": "which nothing beat",
    "improved": "then improved",
    "rejected": "but rejected",
}


class Fact(NamedTuple):
    """One without a name goes on with the one before it. A verdict has a tone."""

    name: str
    text: str
    tone: Tone = ""


def headline(instance: Instance) -> str:
    items = sum(len(customer.items) for customer in instance.customers)
    cargo = [f"{counted(items, 'item')} in {3 if instance.has_boxes else 2}D"] if items else []
    return ", ".join([instance.name, counted(len(instance.customers), "customer"), *cargo])


def instance_facts(instance: Instance) -> Iterator[Fact]:
    yield Fact("Instance", headline(instance))
    yield Fact("Rules", "; ".join(wording.rules(instance)))
    if instance.loading is not None:
        yield Fact("Loading", "; ".join(wording.loading(instance)))
    yield from (
        Fact("" if at else "Fleet", line) for at, line in enumerate(wording.fleet(instance))
    )
    yield from (Fact("Note", note) for note in instance.notes)


def answer_facts(answer: Answer) -> Iterator[Fact]:
    if isinstance(answer, Report):
        return _check_facts(answer)
    return _gap_facts(answer) if isinstance(answer, GapReport) else _result_facts(answer)


def routes_of(answer: Answer) -> tuple[RouteReport, ...]:
    return (answer.best if isinstance(answer, GapReport) else answer).routes


def status_facts(status: Status, objective: float | None, bound: float | None) -> Iterator[Fact]:
    yield Fact("Status", status, _TONES[status])
    if objective is not None:
        yield Fact("Cost", amount(objective))
    if status != "infeasible":
        yield _bound(bound)
    if (gap := relative_gap(objective, bound)) is not None:
        yield Fact("Gap", percent(gap))


def route_columns(instance: Instance | None, routes: Sequence[RouteReport]) -> dict[str, list[str]]:
    """The figures of each route, under their titles. The last column lists the stops."""
    columns = {"Route": [str(number) for number in range(1, len(routes) + 1)]}
    kinds = [str(driven.route.vehicle_type) for driven in routes]
    if len(set(kinds) if instance is None else instance.vehicle_types) > 1:
        columns["Type"] = kinds
    columns["Peak load"] = [amount(max(driven.loads)) for driven in routes]
    if instance is not None and instance.loading is not None:
        cargoes = [_cargo(instance, driven.route) for driven in routes]
        columns["Items"] = [str(count) for count, _ in cargoes]
        columns["Hold used"] = [f"{share:.0%}" for _, share in cargoes]
    columns["Distance"] = [amount(driven.distance) for driven in routes]
    for name in ("duration", "cost"):
        values = [amount(getattr(driven, name)) for driven in routes]
        if values != columns["Distance"]:
            columns[name.capitalize()] = values
    if instance is not None and instance.clock:
        columns["Leaves"] = [time_text(instance, driven.departure) for driven in routes]
        columns["Returns"] = [time_text(instance, driven.return_time) for driven in routes]
    calls = Counter(stop for driven in routes for stop in driven.route.stops)
    columns["Stops"] = [", ".join(_stops(instance, driven, calls)) for driven in routes]
    return columns


def _result_facts(result: Result) -> Iterator[Fact]:
    yield from status_facts(result.status, result.objective, result.lower_bound)
    if result.vehicles is not None:
        fewest = result.vehicles_lower_bound
        bound = "" if fewest is None else f" (lower bound {fewest})"
        yield Fact("Vehicles", f"{result.vehicles}{bound}")
    yield from _run_facts(result)
    if result.status != "infeasible":
        yield Fact("Start", _start(result.start))
    if result.routes:
        yield Fact("Check", "the independent checker confirmed the plan")


def _run_facts(result: Result) -> Iterator[Fact]:
    run = f"{result.method}, seed {result.seed}, {result.seconds:.1f} s"
    yield Fact("Stopped", f"{_STOP_REASONS[result.stop_reason]} ({run})")
    if result.message:
        yield Fact("Reason", result.message)


def _bound(bound: float | None) -> Fact:
    return Fact("Lower bound", "none proved" if bound is None else amount(bound))


def _start(start: Start) -> str:
    if start.outcome == "none":
        return "none" if start.source == "none" else f"{start.source} gave no plan"
    origin = "the given plan" if start.source == "given" else f"a plan from {start.source}"
    return f"{origin} at {amount(start.objective)}, {_START_OUTCOMES[start.outcome]}"


def _check_facts(report: Report) -> Iterator[Fact]:
    if report.feasible:
        yield Fact("Check", "passed: the plan keeps every rule", "green")
    else:
        yield Fact("Check", f"failed: {counted(len(report.violations), 'violation')}", "red")
        yield from (Fact("", f"- {violation}") for violation in report.violations)
    yield Fact("Cost", amount(report.cost))
    yield Fact("Vehicles", str(report.vehicles))


def _gap_facts(report: GapReport) -> Iterator[Fact]:
    best = report.best
    given, found = counted(report.vehicles, "vehicle"), counted(best.vehicles or 0, "vehicle")
    yield Fact("Your plan", f"cost {amount(report.objective)}, {given}")
    yield Fact("Best plan", f"cost {amount(best.objective)}, {found}, {best.status}")
    yield _bound(best.lower_bound)
    yield Fact("Gap", _gap_verdict(report), _TONES[report.status])
    yield from _run_facts(best)
    yield Fact("Check", "the independent checker confirmed both plans; the best one follows")


def _gap_verdict(report: GapReport) -> str:
    best = report.best
    if report.status == "optimal":
        return "none: your plan is optimal"
    if best.status == "optimal":
        verdict = percent(report.proven_gap)
    elif report.gap is None:
        verdict = f"at least {percent(report.proven_gap)}"
    else:
        verdict = f"between {percent(report.proven_gap)} and {percent(report.gap)}"
    verdict += " of your plan's cost can be saved"
    spare = report.vehicles - (best.vehicles or 0)
    if best.vehicles_lower_bound is not None and spare > 0:
        verdict += f", and {counted(spare, 'vehicle')}"
    return verdict


def _cargo(instance: Instance, route: Route) -> tuple[int, float]:
    """The route's number of items, and their share of the hold's volume or floor."""
    items = [item for customer in customers_on(instance, route) for item in customer.items]
    hold = vehicle_of(instance, route).hold
    assert hold is not None
    room = math.prod(sides(hold)) if instance.has_boxes else hold.length * hold.width
    return len(items), sum(math.prod(sides(item)) for item in items) / room


def _stops(instance: Instance | None, driven: RouteReport, calls: Counter[Id]) -> Iterator[str]:
    """Each stop, with the clock time of its service, and its amounts if routes share it."""
    route = driven.route
    rows = route.stops, driven.service_starts, route.deliveries or (), route.pickups or ()
    for stop, start, delivery, pickup in zip(*rows, strict=True):
        visit = (
            f"{stop} at {time_text(instance, start)}" if instance and instance.clock else str(stop)
        )
        share = f"drop {amount(delivery)}" + (f", pick up {amount(pickup)}" if pickup else "")
        yield f"{visit} ({share})" if calls[stop] > 1 else visit
