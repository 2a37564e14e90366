"""The load on board along one route."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from vrpopt.plots.canvas import (
    FAULT,
    GREY,
    blend,
    given_or_new,
    head,
    quiet_frame,
    room,
)
from vrpopt.plots.lettering import SMALL, literal, short, width
from vrpopt.plots.subject import Drawable, Subject, subject_of
from vrpopt.problem.instance import Instance
from vrpopt.problem.visits import vehicle_of, visits_on
from vrpopt.problem.wording import amount

LOAD_SIZE = 6.4, 3.2


def plot_load(
    instance: Instance, plan: Drawable, *, route: int = 1, ax: Axes | None = None
) -> Axes:
    """Draw the load on each leg of a route against the capacity, with pickups apart.

    >>> shop = Instance.from_arrays(coordinates=[(0, 0), (3, 4)], deliveries=[0, 5], capacity=8)
    >>> plot_load(shop, [[1]]).get_title("left")
    'Route 1: peak load 5 of 8'
    """
    subject = subject_of(instance, plan)
    return draw_load(given_or_new(ax, LOAD_SIZE), subject, route)


def draw_load(ax: Axes, subject: Subject, route: int | None) -> Axes:
    number, driven = subject.one(route)
    visits = visits_on(subject.instance, driven)
    capacity = vehicle_of(subject.instance, driven.route).capacity
    loads, edges = np.array(driven.loads), np.arange(len(visits))
    collected = np.cumsum([visit.pickup for visit in visits[:-1]])
    excess = np.where([visit.overloaded for visit in visits[:-1]], loads - capacity, 0)
    colour = subject.colours[number]
    layers = {
        "To deliver": (0 * loads, loads - collected, blend(colour, "white", 0.15)),
        "Picked up": (loads - collected, loads, blend(colour, "white", 0.6)),
        "Over capacity": (loads - excess, loads, FAULT),
    }
    key: list[tuple[Artist, str]] = []
    for name, (low, high, fill) in layers.items():
        if not np.allclose(low, high, rtol=0, atol=1e-12 * capacity):
            ax.stairs(high, edges, baseline=low, fill=True, color=fill, linewidth=0, label=name)
            key.append((Patch(color=fill), name))
    top = loads.max()
    if not 0 < 5 * top < capacity:  # a far larger capacity would flatten the loads
        top = max(top, capacity)
        line = ax.axhline(capacity, color=GREY, linestyle="--", linewidth=1, label="Capacity")
        key.append((line, "Capacity"))
    ax.set(xlim=(0, edges[-1]), ylim=(0, 1.12 * top))

    pitch = room(ax)[0] / len(loads)
    if pitch > 8:
        ax.vlines(edges[1:-1], 0, np.minimum(loads[:-1], loads[1:]), colors="white", linewidth=0.6)
    figures = [amount(load) for load in driven.loads]
    if max(map(width, figures)) + 2 < pitch:
        for leg, text in enumerate(figures):
            _figure(ax, text, leg + 0.5, loads[leg])
    _name_stops(ax, ["Depot", *(short(stop) for stop in driven.route.stops), "Depot"], pitch)
    title = f"Route {number}: peak load {amount(max(driven.loads))} of {amount(capacity)}"
    head(ax, title, key)
    return ax


def _figure(ax: Axes, text: str, x: float, y: float) -> None:
    backing = {"facecolor": ax.get_facecolor(), "linewidth": 0, "pad": 0.5}
    ax.annotate(
        text,
        (x, y),
        (0, 2),
        textcoords="offset points",
        ha="center",
        va="bottom",
        fontsize=SMALL,
        bbox=backing,
    )


def _name_stops(ax: Axes, names: list[str], pitch: float) -> None:
    if pitch < SMALL:
        quiet_frame(ax, "Stop", "Load")
        return
    quiet_frame(ax, "", "Load")
    ax.set_xticks(range(len(names)), names, fontsize=SMALL, **literal(*names))
    if max(map(width, names[1:-1])) + 3 > pitch or pitch < 20:
        for text in ax.get_xticklabels():
            text.set(rotation=40 if pitch > 14 else 90, rotation_mode="anchor")
            text.set(ha="right", va="top" if pitch > 14 else "center")
