"""The routes on a map."""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from vrpopt.plots.canvas import (
    FAULT,
    GREY,
    INK,
    PALE,
    Key,
    Size,
    given_or_new,
    head,
    quiet_frame,
    room,
    sample,
)
from vrpopt.plots.labels import Labeller
from vrpopt.plots.lettering import short
from vrpopt.plots.positions import Chart, chart_of
from vrpopt.plots.subject import Drawable, Subject, subject_of
from vrpopt.problem.instance import Instance
from vrpopt.problem.matrices import Floats
from vrpopt.problem.validation import as_flag, counted
from vrpopt.problem.visits import visits_on
from vrpopt.problem.wording import amount

_MOST_LABELS = 50
_MOST_BOLD_ROUTES = 10
_ARROW = Path([(1, 0), (-0.8, 0.75), (-0.4, 0), (-0.8, -0.75), (1, 0)], closed=True)
_MARKS: dict[str, dict[str, Any]] = {
    "Depot": {"marker": "s", "markersize": 8, "color": INK, "markeredgecolor": "white"},
    "Split between routes": {"marker": "D", "markersize": 6, "color": INK, "mfc": "white"},
    "Late": {"marker": "o", "markersize": 10, "color": FAULT, "mfc": "none", "mew": 1.4},
    "Visited again": {"marker": "D", "markersize": 8, "color": FAULT, "mfc": "none", "mew": 1.4},
    "Not visited": {"marker": "X", "markersize": 7, "color": FAULT, "mew": 0},
}


def plot_routes(
    instance: Instance,
    plan: Drawable = None,
    *,
    route: int | None = None,
    labels: bool | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the routes on a map, or only one of them; without a plan, draw the places.

    Ids are shown for up to 50 stops, unless `labels` says otherwise. An instance without
    coordinates is laid out from its distances.

    >>> shop = Instance.from_arrays(coordinates=[(0, 0), (3, 4)], capacity=1, name="shop")
    >>> plot_routes(shop, [[1]]).get_title("left")
    'shop: cost 10, 1 vehicle'
    """
    subject = subject_of(instance, plan)
    labels = None if labels is None else as_flag(labels, "labels")
    return draw_routes(given_or_new(ax, map_size(subject, route)), subject, route, labels)


def map_size(subject: Subject, route: int | None) -> Size:
    chart = chart_of(subject.instance)
    nodes = _in_view(subject, route)
    across, up = np.ptp(chart.points[nodes], axis=0) * (1, chart.aspect)
    side, tallest = (6.4, 0.7) if len(nodes) <= 12 else (6.4 if len(nodes) <= 200 else 9.0, 0.9)
    return side, side * float(np.clip(up / across if across else 1, 0.55, tallest)) + 0.3


def draw_routes(ax: Axes, subject: Subject, route: int | None, labels: bool | None = None) -> Axes:
    instance, chart, colours = subject.instance, chart_of(subject.instance), subject.colours
    shown = subject.numbered(route) if subject.routes or route is not None else {}
    tours = {n: [0, *map(instance.node, driven.route.stops), 0] for n, driven in shown.items()}
    nodes = _in_view(subject, route)
    paper, size = _frame(ax, instance, chart, nodes)
    dot = float(np.clip(0.13 * size.min() / np.sqrt(len(nodes)), 2.2, 5.5))
    rest = PALE if route else GREY
    ax.plot(*chart.points[1:].T, "o", color=rest, markersize=0.8 * dot, mew=0, zorder=1)
    crowded = len(tours) > _MOST_BOLD_ROUTES
    for number, tour in tours.items():
        if crowded:  # so many legs at the depot would hide all else
            spokes = [chart.points[tour[:2]], chart.points[tour[-2:]]]
            ax.add_collection(LineCollection(spokes, colors=colours[number], lw=0.5, alpha=0.4))
            tour = tours[number] = tour[1:-1]
        _tour(ax, number, colours[number], chart.points[tour], paper[tour], dot)
    key = _marks(ax, chart.points, _marked_nodes(subject, route))

    legs = [leg for tour in tours.values() for leg in pairwise(tour)]
    labeller = Labeller(ax, chart.points, paper, size, nodes, legs)
    if labels or (labels is None and len(nodes) <= _MOST_LABELS + 1):
        for node in nodes[1:]:
            labeller.name(node, short(instance.ids[node]), clearance=dot / 2 + 2.5)
    if route:
        stops, distance = counted(len(tours[route]) - 2, "stop"), amount(shown[route].distance)
        head(ax, f"Route {route}: {stops}, distance {distance}", key)
        return ax
    for number, tour in tours.items():
        labeller.badge(tour, f"R{number}" if crowded else f"Route {number}", colours[number])
    head(ax, subject.title, key)
    return ax


def _in_view(subject: Subject, route: int | None) -> list[int]:
    """The nodes that the map must hold, the depot first."""
    if route is None:
        return list(range(len(subject.instance.ids)))
    return sorted({0, *map(subject.instance.node, subject.one(route)[1].route.stops)})


def _frame(ax: Axes, instance: Instance, chart: Chart, nodes: list[int]) -> tuple[Floats, Floats]:
    """Fit the view to the nodes. Return each place's position on the page, and the view's size."""
    low, high = chart.points[nodes].min(axis=0), chart.points[nodes].max(axis=0)
    stretch, size = np.array([1, chart.aspect]), 1.1 * np.array(room(ax))
    least = 0.01 if instance.geographic else 1.0  # for places that all coincide
    unit = 1.2 * float(((high - low) * stretch / size).max()) or least / size.min()
    corner = (low + high - unit * size / stretch) / 2
    ax.set_xlim(corner[0], corner[0] + unit * size[0])
    ax.set_ylim(corner[1], corner[1] + unit * size[1] / chart.aspect)
    ax.set_aspect(chart.aspect, anchor="NW")
    if chart.invented:
        quiet_frame(ax, "Not a map: the places are laid out from their distances", "")
        ax.set(xticks=[], yticks=[])
        ax.spines[:].set_visible(False)
    else:
        quiet_frame(ax, *(("Longitude", "Latitude") if instance.geographic else ("", "")))
        ax.locator_params(nbins=6)
        ax.ticklabel_format(useOffset=False, scilimits=(-4, 9))
    return (chart.points - corner) * stretch / unit, size


def _tour(ax: Axes, number: int, colour: str, points: Floats, paper: Floats, dot: float) -> None:
    thickness = 0.3 * dot + 0.1
    ax.plot(*points.T, "o-", color=colour, lw=thickness, markersize=dot, label=f"Route {number}")
    ax.lines[-1].set(markeredgecolor=ax.get_facecolor(), markeredgewidth=dot / 10)
    steps = np.diff(paper, axis=0)
    long = np.hypot(*steps.T) > 4 * dot + 8
    # Off the middle, so that the arrows of a leg driven both ways stay apart.
    x, y = (points[:-1] + 0.57 * np.diff(points, axis=0))[long].T
    arrows = ax.scatter(x, y, s=(0.75 * dot + 0.6) ** 2, color=colour, lw=0, zorder=2)
    turns = np.arctan2(steps[long, 1], steps[long, 0])
    arrows.set_paths([_ARROW.transformed(Affine2D().rotate(turn)) for turn in turns])


def _marked_nodes(subject: Subject, route: int | None) -> dict[str, list[int]]:
    instance = subject.instance
    shown = subject.numbered(route).values() if subject.routes else ()
    calls = Counter(stop for driven in subject.routes for stop in driven.route.stops)
    marked: dict[str, list[int]] = {name: [] for name in _MARKS} | {"Depot": [0]}
    for visit in (visit for driven in shown for visit in visits_on(instance, driven)):
        node = instance.node(visit.place.id)
        if visit.late:
            marked["Late"].append(node)
        if calls[visit.place.id] > 1:
            allowed = instance.may_split(instance.customers[node - 1])
            marked["Split between routes" if allowed else "Visited again"].append(node)
    if subject.routes and not route:
        missing = (customer for customer in instance.customers if not calls[customer.id])
        marked["Not visited"] = [instance.node(customer.id) for customer in missing]
    return {name: nodes for name, nodes in marked.items() if nodes}


def _marks(ax: Axes, points: Floats, marked: Mapping[str, list[int]]) -> Key:
    for name, nodes in marked.items():
        ax.plot(*points[nodes].T, linestyle="none", zorder=4, label=name, **_MARKS[name])
    return [(sample(**_MARKS[name]), name) for name in marked]
