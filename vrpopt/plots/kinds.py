"""The kinds of picture, and a whole figure of any of them."""

import math
from collections.abc import Callable
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vrpopt.plots.boxes import boxes_size, draw_boxes, require_boxes
from vrpopt.plots.canvas import Size, figure_of, panels
from vrpopt.plots.floor import draw_floor, floor_size
from vrpopt.plots.history import HISTORY_SIZE, draw_history
from vrpopt.plots.load import LOAD_SIZE, draw_load
from vrpopt.plots.routes import draw_routes, map_size
from vrpopt.plots.schedule import draw_schedule, schedule_size
from vrpopt.plots.stowage import require_items
from vrpopt.plots.subject import Subject
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance

_MOST_PANELS = 100


class Kind(NamedTuple):
    """`require` refuses an instance that has no such picture."""

    draw: Callable[[Axes, Subject, int | None], Axes]
    size: Callable[[Subject, int | None], Size]
    panel_for_each_route: bool = False
    require: Callable[[Instance], None] = lambda _: None


KINDS = {
    "routes": Kind(draw_routes, map_size),
    "schedule": Kind(draw_schedule, schedule_size),
    "load": Kind(draw_load, lambda *_: LOAD_SIZE, True),
    "floor": Kind(draw_floor, floor_size, True, require_items),
    "boxes": Kind(draw_boxes, boxes_size, True, require_boxes),
    "history": Kind(lambda ax, shown, _: draw_history(ax, shown.search), lambda *_: HISTORY_SIZE),
}


def figure_for(subject: Subject, kind: str, route: int | None, scale: float = 1.0) -> Figure:
    """`scale` narrows the figure, and leaves the letters their size."""
    draw, size, panel_for_each_route, _ = KINDS[kind]
    routes = [*subject.numbered(route)] if panel_for_each_route else [route]
    if len(routes) > _MOST_PANELS:
        raise InputError(
            f"a {kind} picture has room for {_MOST_PANELS} routes, and the plan has {len(routes)}. "
            "Choose one route."
        )
    across, up = max(size(subject, number) for number in routes)
    if len(routes) > 1:
        scale *= 0.8
    shrunk = across * scale, up if kind == "schedule" else (up - 0.8) * scale + 0.8
    axes = panels(shrunk, len(routes), columns=math.ceil(math.sqrt(len(routes) / 2)))
    for ax, number in zip(axes, routes, strict=True):
        draw(ax, subject, number)
    return figure_of(axes[0])
