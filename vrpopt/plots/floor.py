"""A vehicle's hold from above."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from vrpopt.plots.canvas import INK, Size, given_or_new
from vrpopt.plots.hold import DOOR, FLOOR, cargo_of, finish, name_door
from vrpopt.plots.perspective import FROM_ABOVE, near_face
from vrpopt.plots.subject import Drawable, Subject, subject_of
from vrpopt.problem.instance import Instance


def plot_floor(
    instance: Instance, plan: Drawable, *, route: int = 1, ax: Axes | None = None
) -> Axes:
    """Draw a route's rectangles, or its boxes from above, with the door and the unloading order.

    >>> import vrpopt
    >>> plot_floor(vrpopt.read("2l-cvrp-small"), [[2]]).get_title("left")
    'Route 1: 1 item in a hold of 20 x 10'
    """
    subject = subject_of(instance, plan)
    return draw_floor(given_or_new(ax, floor_size(subject, route)), subject, route)


def floor_size(subject: Subject, route: int | None) -> Size:
    hold = cargo_of(subject, route).hold
    return 6.4, 1.1 + 5.6 * min(0.9, hold.width / hold.length)


def draw_floor(ax: Axes, subject: Subject, route: int | None) -> Axes:
    cargo = cargo_of(subject, route)
    length, width = cargo.hold.length, cargo.hold.width
    ax.fill([0, length, length, 0], [0, 0, width, width], color=FLOOR, linewidth=0, zorder=0)
    upwards = np.argsort(cargo.high[:, 2], kind="stable")
    tops = [near_face(cargo.low[at], cargo.high[at], 2)[:, :2] for at in upwards]
    colours = [cargo.colours[at] for at in upwards]
    items = PolyCollection(tops, facecolors=colours, edgecolors=INK, linewidths=0.7, label="Items")
    items.set_alpha(1 if subject.instance.has_boxes else 0.85)  # so that an overlap shows
    ax.add_collection(items)
    ax.plot([length, 0, 0, length], [0, 0, width, width], color=INK, linewidth=2.2)
    ax.plot([length] * 2, [0, width], color=DOOR, linewidth=2.6, dashes=(2.5, 1.2), label="Door")
    name_door(ax, (length, width / 2), (6, 0))
    finish(ax, cargo, FROM_ABOVE)
    return ax
