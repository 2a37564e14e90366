"""What the commands print: the rules in force, the verdict and the routes."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from rich.console import Console
from rich.table import Table
from rich.text import Text

from vrpopt.cli import wording
from vrpopt.cli.wording import amount, percent
from vrpopt.problem.clock import time_text
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import sides
from vrpopt.problem.report import Report, RouteReport
from vrpopt.problem.result import GapReport, Result, Start
from vrpopt.problem.route_rules import customers_on
from vrpopt.problem.solution import Route
from vrpopt.problem.validation import counted

Fact = tuple[str, str | Text]

_COLOURS = {"optimal": "green", "feasible": "yellow", "infeasible": "red", "unknown": "red"}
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


def headline(instance: Instance) -> str:
    items = sum(len(customer.items) for customer in instance.customers)
    cargo = [f"{counted(items, 'item')} in {3 if instance.has_boxes else 2}D"] if items else []
    return ", ".join([instance.name, counted(len(instance.customers), "customer"), *cargo])


def show(instance: Instance, answer: Result | Report | GapReport, *, as_json: bool) -> None:
    if as_json:
        print(json.dumps(answer.to_dict(), indent=2))
        return
    if isinstance(answer, Report):
        facts, routes = _check_facts(answer), answer.routes
    elif isinstance(answer, GapReport):
        facts, routes = _gap_facts(answer), answer.best.routes
    else:
        facts, routes = _result_facts(answer), answer.routes
    # Names and ids are the user's text, never markup.
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 10_000  # one fact a line suits a log or a pipe
    for block in (_grid(_instance_facts(instance)), _grid(facts), _routes(instance, routes)):
        if block.row_count:
            for line in console.render_lines(block, pad=False):
                text = Text.assemble(*((_visible(part.text), part.style or "") for part in line))
                text.rstrip()
                console.print(text)
            console.print()


def _visible(text: str) -> str:
    """A control character in a name must not steer the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", "\N{REPLACEMENT CHARACTER}", text)


def _grid(facts: Iterable[Fact]) -> Table:
    grid = Table.grid(padding=(0, 2))
    grid.add_column(style="bold", min_width=11, no_wrap=True)
    grid.add_column(overflow="fold")
    for name, value in facts:
        grid.add_row(name, value)
    return grid


def _instance_facts(instance: Instance) -> Iterator[Fact]:
    yield "Instance", headline(instance)
    yield "Rules", "; ".join(wording.rules(instance))
    if instance.loading is not None:
        yield "Loading", "; ".join(wording.loading(instance))
    yield "Fleet", "\n".join(wording.fleet(instance))
    yield from (("Note", note) for note in instance.notes)


def _result_facts(result: Result) -> Iterator[Fact]:
    yield "Status", Text(result.status, style=f"bold {_COLOURS[result.status]}")
    if result.objective is not None:
        yield "Cost", amount(result.objective)
    if result.status != "infeasible":
        yield "Lower bound", _bound(result)
    if result.gap is not None:
        yield "Gap", percent(result.gap)
    if result.vehicles is not None:
        fewest = result.vehicles_lower_bound
        yield "Vehicles", f"{result.vehicles}{'' if fewest is None else f' (lower bound {fewest})'}"
    yield from _run_facts(result)
    if result.status != "infeasible":
        yield "Start", _start(result.start)
    if result.routes:
        yield "Check", "the independent checker confirmed the plan"


def _run_facts(result: Result) -> Iterator[Fact]:
    run = f"{result.method}, seed {result.seed}, {result.seconds:.1f} s"
    yield "Stopped", f"{_STOP_REASONS[result.stop_reason]} ({run})"
    if result.message:
        yield "Reason", result.message


def _bound(result: Result) -> str:
    return "none proved" if result.lower_bound is None else amount(result.lower_bound)


def _start(start: Start) -> str:
    if start.outcome == "none":
        return "none" if start.source == "none" else f"{start.source} gave no plan"
    origin = "the given plan" if start.source == "given" else f"a plan from {start.source}"
    return f"{origin} at {amount(start.objective)}, {_START_OUTCOMES[start.outcome]}"


def _check_facts(report: Report) -> Iterator[Fact]:
    if report.feasible:
        yield "Check", Text("passed: the plan keeps every rule", style="bold green")
    else:
        count = counted(len(report.violations), "violation")
        yield "Check", Text(f"failed: {count}", style="bold red")
        yield from (("", f"- {violation}") for violation in report.violations)
    yield "Cost", amount(report.cost)
    yield "Vehicles", str(report.vehicles)


def _gap_facts(report: GapReport) -> Iterator[Fact]:
    best, vehicles = report.best, report.best.vehicles or 0
    yield "Your plan", f"cost {amount(report.objective)}, {counted(report.vehicles, 'vehicle')}"
    yield (
        "Best plan",
        f"cost {amount(best.objective)}, {counted(vehicles, 'vehicle')}, {best.status}",
    )
    yield "Lower bound", _bound(best)
    yield "Gap", Text(_gap_verdict(report), style=f"bold {_COLOURS[report.status]}")
    yield from _run_facts(best)
    yield "Check", "the independent checker confirmed both plans; the best one follows"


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


def _routes(instance: Instance, routes: Sequence[RouteReport]) -> Table:
    columns = {"Route": [str(number) for number in range(1, len(routes) + 1)]}
    if len(instance.vehicle_types) > 1:
        columns["Type"] = [str(driven.route.vehicle_type) for driven in routes]
    columns["Peak load"] = [amount(max(driven.loads)) for driven in routes]
    if instance.loading is not None:
        cargoes = [_cargo(instance, driven.route) for driven in routes]
        columns["Items"] = [str(count) for count, _ in cargoes]
        columns["Hold used"] = [f"{share:.0%}" for _, share in cargoes]
    columns["Distance"] = [amount(driven.distance) for driven in routes]
    for name in ("duration", "cost"):
        values = [amount(getattr(driven, name)) for driven in routes]
        if values != columns["Distance"]:
            columns[name.capitalize()] = values
    if instance.clock:
        columns["Leaves"] = [time_text(instance, driven.departure) for driven in routes]
        columns["Returns"] = [time_text(instance, driven.return_time) for driven in routes]
    table = Table(box=None, pad_edge=False)
    for title in columns:
        table.add_column(title, justify="right", overflow="fold")
    table.add_column("Stops", overflow="fold")
    visits = Counter(stop for driven in routes for stop in driven.route.stops)
    for driven, *cells in zip(routes, *columns.values(), strict=True):
        table.add_row(*cells, ", ".join(_stops(instance, driven, visits)))
    return table


def _cargo(instance: Instance, route: Route) -> tuple[int, float]:
    """The route's number of items, and their share of the hold's volume or floor."""
    items = [item for customer in customers_on(instance, route) for item in customer.items]
    hold = next(kind.hold for kind in instance.vehicle_types if kind.id == route.vehicle_type)
    assert hold is not None
    room = math.prod(sides(hold)) if instance.has_boxes else hold.length * hold.width
    return len(items), sum(math.prod(sides(item)) for item in items) / room


def _stops(instance: Instance, driven: RouteReport, visits: Counter[int | str]) -> Iterator[str]:
    """Each stop, with the clock time of its service, and its amounts if routes share it."""
    route = driven.route
    amounts = zip(route.deliveries or (), route.pickups or (), strict=True)
    for stop, start, (delivery, pickup) in zip(
        route.stops, driven.service_starts, amounts, strict=True
    ):
        visit = f"{stop} at {time_text(instance, start)}" if instance.clock else str(stop)
        share = f"drop {amount(delivery)}" + (f", pick up {amount(pickup)}" if pickup else "")
        yield f"{visit} ({share})" if visits[stop] > 1 else visit
