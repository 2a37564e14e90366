"""When each stop is served, against its window."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MultipleLocator

from vrpopt.plots.canvas import (
    FAULT,
    GREY,
    Size,
    given_or_new,
    head,
    quiet_frame,
    room,
    sample,
)
from vrpopt.plots.lettering import SMALL, literal, short
from vrpopt.plots.subject import Drawable, Subject, subject_of
from vrpopt.problem.clock import time_text
from vrpopt.problem.instance import Instance
from vrpopt.problem.visits import Visit, visits_on

_WINDOW: dict[str, Any] = {"facecolor": GREY, "alpha": 0.22, "linewidth": 0}
_LATE: dict[str, Any] = {"marker": "o", "color": FAULT, "mfc": "none", "mew": 1.4}
_CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720)

Rows = Sequence[tuple[int, Visit]]
Blocks = Mapping[int, Rows]  # by route


def plot_schedule(
    instance: Instance, plan: Drawable, *, route: int | None = None, ax: Axes | None = None
) -> Axes:
    """Draw a row for each stop, with its window, the wait and the service, for one route or all.

    >>> shop = Instance.from_arrays(coordinates=[(0, 0), (3, 4)], capacity=1)
    >>> plot_schedule(shop, [[1]], route=1).get_title("left")
    'Route 1: leaves at 0, back at 10'
    """
    subject = subject_of(instance, plan)
    return draw_schedule(given_or_new(ax, schedule_size(subject, route)), subject, route)


def schedule_size(subject: Subject, route: int | None) -> Size:
    rows = sum(len(driven.route.stops) + 3 for driven in subject.numbered(route).values())
    return 6.4, min(22.0, max(2.6, 1.2 + 0.155 * rows))


def draw_schedule(ax: Axes, subject: Subject, route: int | None) -> Axes:
    instance, shown = subject.instance, subject.numbered(route)
    blocks, top = {}, 0
    for number, driven in shown.items():
        blocks[number] = list(enumerate(visits_on(instance, driven), start=top))
        top += len(blocks[number]) + 1
    rows = [row for block in blocks.values() for row in block]
    left, right = _span([visit for _, visit in rows])
    pitch = room(ax)[1] / top
    windows = [(at, visit.place.time_window) for at, visit in rows]
    bars = [_bar(at, span[0], min(span[1], right), 0.8) for at, span in windows if span]
    ax.add_collection(PolyCollection(bars, label="Window", **_WINDOW), autolim=False)
    for number, block in blocks.items():
        _route(ax, block, subject.colours[number], pitch)
    late = [(visit.start, at) for at, visit in rows if visit.late]
    ax.plot(*zip(*late, strict=True), linestyle="none", label="Late", markersize=8, **_LATE)

    ax.set(xlim=(left, right), ylim=(top - 1.2, -0.8))
    quiet_frame(ax, "" if instance.clock else "Time", "")
    _time_axis(ax, instance, right - left)
    _name_rows(ax, blocks, subject.colours, pitch)
    colour = subject.colours[min(shown)] if len(shown) == 1 else GREY
    key = [
        (Patch(**_WINDOW), "Window", bars),
        (sample(color=colour, linewidth=1.2), "Driving", True),
        (sample(color=colour, linestyle=":"), "Waiting", any(v.start > v.arrival for _, v in rows)),
        (Patch(color=colour), "Service", any(v.departure > v.start for _, v in rows)),
        (sample(**_LATE), "Late", late),
    ]
    title = subject.title
    if route:
        ends = (time_text(instance, rows[at][1].start) for at in (0, -1))
        title = "Route {}: leaves at {}, back at {}".format(route, *ends)
    head(ax, title, [(mark, text) for mark, text, drawn in key if drawn])
    return ax


def _span(visits: list[Visit]) -> tuple[float, float]:
    """The time on the road, and the windows round it as far as they leave that readable."""
    first, last = min(visit.arrival for visit in visits), max(visit.departure for visit in visits)
    length = (last - first) or 1.0
    ends = [end for visit in visits for end in visit.place.time_window or ()]
    near = [end for end in ends if first - length / 2 <= end <= last + length / 2]
    return min([first, *near]) - 0.03 * length, max([last, *near]) + 0.03 * length


def _bar(row: int, start: float, end: float, thickness: float) -> list[tuple[float, float]]:
    low, high = row - thickness / 2, row + thickness / 2
    return [(start, low), (end, low), (end, high), (start, high)]


def _route(ax: Axes, rows: Rows, colour: str, pitch: float) -> None:
    line = min(1.2, 0.4 + pitch / 8)
    legs = [[(one.departure, at), (two.arrival, at + 1)] for (at, one), (_, two) in pairwise(rows)]
    waits = [[(v.arrival, at), (v.start, at)] for at, v in rows if v.start > v.arrival]
    services = [_bar(at, v.start, v.departure, 0.5) for at, v in rows if v.departure > v.start]
    ax.add_collection(LineCollection(legs, colors=colour, linewidths=line))
    ax.add_collection(LineCollection(waits, colors=colour, linewidths=line + 0.2, linestyles=":"))
    ax.add_collection(PolyCollection(services, color=colour, linewidth=0.4, label="Service"))
    for marker, part in (("o", rows[1:-1]), ("s", [rows[0], rows[-1]])):
        starts, heights = [visit.start for _, visit in part], [at for at, _ in part]
        ax.plot(starts, heights, marker, color=colour, markersize=min(4.5, pitch / 2), mew=0)


def _time_axis(ax: Axes, instance: Instance, length: float) -> None:
    ax.grid(axis="x", color=GREY, alpha=0.2, linewidth=0.6)
    if not instance.clock:
        ax.ticklabel_format(axis="x", useOffset=False, scilimits=(-4, 7))
        return
    least = length * 42 / room(ax)[0]
    step = next((step for step in _CLOCK_STEPS if step >= least), 1440 * (least // 1440 + 1))
    ax.xaxis.set_major_locator(MultipleLocator(step))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda time, _: time_text(instance, time)))


def _name_rows(ax: Axes, blocks: Blocks, colours: dict[int, str], pitch: float) -> None:
    named = list(_row_names(blocks, pitch))
    texts = [text for _, text, _ in named]
    size = min(SMALL, pitch) if pitch >= 5 else SMALL
    ax.set_yticks([row for row, _, _ in named], texts, fontsize=size, **literal(*texts))
    ax.tick_params(axis="y", length=0)
    for text, (_, _, number) in zip(ax.get_yticklabels(), named, strict=True):
        if number:
            text.set_color(colours[number])


def _row_names(blocks: Blocks, pitch: float) -> Iterator[tuple[float, str, int]]:
    """Each row with its id, or if those would run together each route that there is room for."""
    free = 0.0
    for number, ((first, _), *stops, (last, _)) in blocks.items():
        if pitch >= 5:
            yield first, f"Route {number}", number
            yield from ((at, short(visit.place.id), 0) for at, visit in stops)
            yield last, "return", number
        elif (middle := (first + last) / 2) >= free:
            yield middle, f"Route {number}", number
            free = middle + 1.1 * SMALL / pitch
