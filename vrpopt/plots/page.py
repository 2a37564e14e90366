"""One HTML page for a plan."""

from collections.abc import Iterable, Iterator
from importlib import resources

from vrpopt.plots.canvas import image
from vrpopt.plots.history import has_history
from vrpopt.plots.kinds import figure_for
from vrpopt.plots.listings import loading_list, stop_list, table
from vrpopt.plots.subject import Subject
from vrpopt.problem.clock import time_text
from vrpopt.problem.entities import VehicleType
from vrpopt.problem.facts import Fact, instance_facts, route_columns
from vrpopt.problem.markup import Html, document, element, fragment, svg_image
from vrpopt.problem.report import RouteReport
from vrpopt.problem.validation import counted
from vrpopt.problem.visits import vehicle_of
from vrpopt.problem.wording import amount, has_windows

# Each picture takes a moment to draw and some 30 KB.
_MOST_ROUTES_WITH_CHARTS = 15
_MOST_ROUTES_WITH_HOLDS = 100
_MOST_STOPS_IN_OVERALL_SCHEDULE = 25
_TILES = ("Status", "Cost", "Lower bound", "Gap", "Vehicles", "Your plan", "Best plan")
_DESCRIPTIONS = {
    "routes": "A map",
    "schedule": "The schedule against the time windows",
    "load": "The load on each leg",
    "floor": "The hold from above",
    "boxes": "The hold in 3D",
    "history": "The best cost and the lower bound over time",
}


def render_page(subject: Subject) -> str:
    style = resources.files("vrpopt.plots").joinpath("page.css").read_text(encoding="utf-8")
    body = [
        *_overview(subject),
        *(_vehicle(subject, *pair) for pair in enumerate(subject.routes, 1)),
    ]
    return document(f"{subject.instance.name}: {subject.verdict}", style, body)


def _overview(subject: Subject) -> Iterator[Html]:
    instance, routes = subject.instance, subject.routes
    tiles = [fact for fact in subject.facts if fact.name in _TILES or fact.tone == "red"]
    rest = [fact for fact in subject.facts if fact not in tiles]
    yield element("h1", instance.name)
    yield element("dl", *(element("div", _fact(fact)) for fact in tiles), class_="tiles")
    yield element("dl", *map(_fact, rest), class_="facts")

    large = len(instance.customers) > 60
    pictures = [_picture(subject, "routes", wide=large)]
    stops = sum(len(driven.route.stops) for driven in routes)
    if has_windows(instance) and 0 < stops <= _MOST_STOPS_IN_OVERALL_SCHEDULE:
        pictures.append(_picture(subject, "schedule"))
    if subject.search_applies and has_history(subject.search):
        pictures.append(_picture(subject, "history"))
    yield element("div", *pictures, class_="pictures")
    if routes:
        columns = route_columns(instance, routes)
        columns["Route"] = [
            _badge(subject, n, "a", href=f"#route-{n}") for n in range(1, len(routes) + 1)
        ]
        columns["Stops"] = [str(len(driven.route.stops)) for driven in routes]
        yield table(columns, text=("Type",))
    if len(routes) > _MOST_ROUTES_WITH_CHARTS:
        yield element(
            "p",
            f"With {len(routes)} routes, not every picture of each is on this page. ",
            "vrpopt plot draws any of them, with --kind and --route.",
        )
    yield element("dl", *map(_fact, instance_facts(instance)), class_="facts")


def _vehicle(subject: Subject, number: int, driven: RouteReport) -> Html:
    instance, count = subject.instance, len(subject.routes)
    vehicle = vehicle_of(instance, driven.route)
    leaves, back = time_text(instance, driven.departure), time_text(instance, driven.return_time)
    kind = "" if vehicle.id == VehicleType.id else f" {vehicle.id}"
    parts = [
        element("h2", "Route ", _badge(subject, number, "span"), kind),
        element(
            "p",
            f"{counted(len(driven.route.stops), 'stop')}, distance {amount(driven.distance)}, "
            f"cost {amount(driven.cost)}. Leaves at {leaves}, back at {back}. "
            f"Peak load {amount(max(driven.loads))} of {amount(vehicle.capacity)}.",
        ),
        stop_list(instance, driven),
    ]
    if count <= _MOST_ROUTES_WITH_CHARTS:
        kinds = ["routes", "load", *["schedule"] * has_windows(instance)]
        parts.append(_pictures(subject, kinds, number))
    if instance.loading is not None:
        parts += [element("h3", "Loading order"), *loading_list(instance, driven.route)]
        if driven.route.placements and count <= _MOST_ROUTES_WITH_HOLDS:
            parts.append(_pictures(subject, [*["boxes"] * instance.has_boxes, "floor"], number))
    return element("section", fragment(parts, "\n"), id=f"route-{number}", class_="vehicle")


def _fact(fact: Fact) -> Html:
    return fragment([element("dt", fact.name), element("dd", fact.text, class_=fact.tone)])


def _badge(subject: Subject, number: int, name: str, **attributes: str) -> Html:
    style = f"background: {subject.colours[number]}"
    return element(name, str(number), class_="badge", style=style, **attributes)


def _pictures(subject: Subject, kinds: Iterable[str], route: int) -> Html:
    return element("div", *(_picture(subject, kind, route) for kind in kinds), class_="pictures")


def _picture(subject: Subject, kind: str, route: int | None = None, wide: bool = False) -> Html:
    svg = image(figure_for(subject, kind, route, scale=1 if wide else 0.75), "svg")
    description = _DESCRIPTIONS[kind] + (f", route {route}" if route else "")
    return element("figure", svg_image(svg, description), class_="wide" if wide else kind)
