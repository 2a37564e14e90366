"""Instances and answers as HTML for notebooks: escaped, and short whatever their size."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from vrpopt.problem.facts import (
    Answer,
    Fact,
    answer_facts,
    instance_facts,
    route_columns,
    routes_of,
)
from vrpopt.problem.instance import Instance
from vrpopt.problem.markup import Html, element
from vrpopt.problem.solution import Solution
from vrpopt.problem.validation import counted, figure
from vrpopt.problem.visits import window_text
from vrpopt.problem.wording import amount

_MOST_ROWS = 12
_MOST_LETTERS = 300
# Readable on a light theme and on a dark one.
_COLOURS = {"green": "#1a9167", "yellow": "#c27400", "red": "#e0364f"}
_LEFT = "text-align: left; vertical-align: top"


def instance_html(instance: Instance) -> str:
    customers = instance.customers[:_MOST_ROWS]
    columns = {
        "Customer": [str(customer.id) for customer in customers],
        "Longitude" if instance.geographic else "x": [_place(c.x) for c in customers],
        "Latitude" if instance.geographic else "y": [_place(c.y) for c in customers],
        "Delivery": [amount(customer.delivery) for customer in customers],
        "Pickup": [amount(customer.pickup) for customer in customers],
        "Service time": [amount(customer.service_time) for customer in customers],
        "Window": [window_text(instance, customer) for customer in customers],
        "Items": [str(len(customer.items)) for customer in customers],
    }
    used = {
        title: cells
        for title, cells in columns.items()
        if title == "Customer" or set(cells) - {"", "0"}
    }
    return cell_output(
        _facts(instance_facts(instance)), _table(used, len(instance.customers), "customer")
    )


def answer_html(answer: Answer) -> str:
    routes = routes_of(answer)
    table = _table(route_columns(None, routes), len(routes), "route")
    return cell_output(_facts(answer_facts(answer)), table)


def solution_html(solution: Solution) -> str:
    routes = solution.routes[:_MOST_ROWS]
    columns = {"Route": [str(number) for number in range(1, len(routes) + 1)]}
    if any(route.vehicle_type is not None for route in routes):
        columns["Type"] = ["" if r.vehicle_type is None else str(r.vehicle_type) for r in routes]
    columns["Stops"] = [", ".join(map(str, route.stops)) for route in routes]
    return cell_output(_table(columns, len(solution), "route") or "A plan with no routes")


def _place(coordinate: float | None) -> str:
    return "" if coordinate is None else figure(coordinate)


def cell_output(*parts: str) -> str:
    # The classes keep MathJax from reading a name with dollar signs as a formula.
    return element("div", *parts, class_="tex2jax_ignore mathjax_ignore")


def _facts(facts: Iterable[Fact]) -> Html:
    rows = []
    for name, text, tone in _few(facts):
        verdict = f"; font-weight: bold; color: {_COLOURS[tone]}" if tone else ""
        cells = element("th", name, style=_LEFT), element("td", _cut(text), style=_LEFT + verdict)
        rows.append(element("tr", *cells))
    return element("table", *rows)


def _few(facts: Iterable[Fact]) -> Iterator[Fact]:
    """Violations, vehicle types and notes can be many."""
    for _, run in groupby(facts, key=lambda fact: fact.name):
        alike = list(run)
        yield from alike[:_MOST_ROWS]
        if len(alike) > _MOST_ROWS:
            yield Fact("", f"and {len(alike) - _MOST_ROWS} more")


def _table(columns: Mapping[str, Sequence[str]], total: int, noun: str) -> str:
    def row(tag: str, texts: Iterable[str]) -> Html:
        styles = (_LEFT if title in ("Customer", "Stops") else "" for title in columns)
        cells = zip(texts, styles, strict=True)
        return element("tr", *(element(tag, _cut(text), style=style) for text, style in cells))

    if not total:
        return ""
    rows = [row("td", texts) for texts in list(zip(*columns.values(), strict=True))[:_MOST_ROWS]]
    if total > _MOST_ROWS:
        rest = f"and {counted(total - _MOST_ROWS, f'more {noun}')}"
        rows.append(element("tr", element("td", rest, colspan=str(len(columns)), style=_LEFT)))
    return element("table", element("thead", row("th", columns)), element("tbody", *rows))


def _cut(text: str) -> str:
    return text if len(text) <= _MOST_LETTERS else f"{text[:_MOST_LETTERS]}..."
