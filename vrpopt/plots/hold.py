"""What the floor plan and the 3D view share: colours, numbers and the key."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_hex
from matplotlib.patches import Patch

from vrpopt.plots.canvas import FAULT, INK, head, sample
from vrpopt.plots.lettering import NORMAL, SMALL, short
from vrpopt.plots.perspective import View
from vrpopt.plots.stowage import Stowed, corners, require_items, unloading_order
from vrpopt.plots.subject import Subject
from vrpopt.problem.items import Hold
from vrpopt.problem.matrices import Ints
from vrpopt.problem.validation import counted
from vrpopt.problem.visits import vehicle_of

DOOR = "#1a9167"
FLOOR = "#eceef1"
_MOST_NUMBERS = 150
_MOST_IN_KEY = 15
# From warm to cool as the stops go by, so that the order shows at a glance.
_SHADES = LinearSegmentedColormap.from_list(
    "stops", ["#f2956a", "#f7d070", "#b9d67f", "#6cc5b3", "#78aee6", "#b39ddb"]
)


class Cargo(NamedTuple):
    """One route's items in unloading order, with their corners and colours."""

    route: int
    hold: Hold
    items: list[Stowed]
    low: Ints
    high: Ints
    colours: list[str]
    unplaced: int


def cargo_of(subject: Subject, route: int | None) -> Cargo:
    instance = subject.instance
    require_items(instance)
    number, driven = subject.one(route)
    hold = vehicle_of(instance, driven.route).hold
    assert hold is not None
    items = unloading_order(instance, driven.route)
    stops = sorted({item.stop for item in items if item.stop}, reverse=instance.collects_items)
    shades: dict[int | None, str] = {
        stop: to_hex(_SHADES(at / max(1, len(stops) - 1))) for at, stop in enumerate(stops)
    }
    due = sum(len(instance.customers[instance.node(s) - 1].items) for s in driven.route.stops)
    return Cargo(
        number,
        hold,
        items,
        *corners([item.placement for item in items]),
        colours=[shades.get(item.stop, FAULT) for item in items],
        unplaced=max(0, due - len(items)),
    )


def finish(ax: Axes, cargo: Cargo, view: View) -> None:
    """Number the items, and add the title, the key and the caption."""
    hidden = []
    least = 0.006 * (np.abs(view.axes[0, :2]) @ (cargo.hold.length, cargo.hold.width))
    for at in range(len(cargo.items) if len(cargo.items) <= _MOST_NUMBERS else 0):
        if (spot := view.best_seen(cargo.low, cargo.high, at, least)) is None:
            hidden.append(at)
        else:
            _write_number(ax, cargo, at, *spot)
    ax.set(xticks=[], yticks=[])
    ax.spines[:].set_visible(False)
    ax.set_aspect("equal", anchor="NW")
    ax.margins(0.02)
    ax.autoscale_view()
    remarks = []
    if cargo.unplaced:
        remarks.append(f"No place is known for {counted(cargo.unplaced, 'item')}.")
    if 0 < len(cargo.items) <= _MOST_NUMBERS:
        remarks.append("Numbers give the unloading order: 1 comes out first.")
    if hidden:
        remarks.append(f"Hidden or small: {_listed(hidden)}.")
    ax.set_xlabel(" ".join(remarks), loc="left", fontsize=SMALL, wrap=True)
    items = counted(len(cargo.items) + cargo.unplaced, "item")
    head(ax, f"Route {cargo.route}: {items} in a hold of {cargo.hold}", _key(cargo))


def name_door(ax: Axes, at: tuple[float, float], offset: tuple[float, float]) -> None:
    look: dict[str, Any] = {"color": DOOR, "fontsize": NORMAL, "fontweight": "bold", "va": "center"}
    ax.annotate("Door", at, offset, textcoords="offset points", **look)


def _write_number(ax: Axes, cargo: Cargo, at: int, x: float, y: float) -> None:
    fragile = cargo.items[at].fragile
    ax.text(
        x,
        y,
        str(at + 1),
        color="white" if fragile else INK,
        fontsize=SMALL if len(cargo.items) < 40 else SMALL - 2,
        fontweight="bold",
        ha="center",
        va="center_baseline",
        in_layout=False,
        bbox={"boxstyle": "circle,pad=0.22", "facecolor": INK if fragile else "white", "lw": 0},
    )


def _key(cargo: Cargo) -> list[tuple[Artist, str]]:
    owners = {
        (item.stop or 0, str(item.placement.customer)): colour
        for item, colour in zip(cargo.items, cargo.colours, strict=True)
    }
    key: list[tuple[Artist, str]] = []
    for (stop, owner), colour in sorted(owners.items()):
        swatch = Patch(facecolor=colour, edgecolor=INK, linewidth=0.5)
        name = f"customer {short(owner)}" if owner.isdigit() else short(owner)
        key.append((swatch, f"Stop {stop}: {name}" if stop else f"No stop: {name}"))
    if len(key) > _MOST_IN_KEY:  # the colours run in order, so a few explain the rest
        key = [key[round(at * (len(key) - 1) / 5)] for at in range(6)]
    if any(item.fragile for item in cargo.items):
        key.append((sample(marker="o", color=INK, markersize=7), "Fragile"))
    return key


def _listed(positions: Sequence[int]) -> str:
    """Numbers from 1, with runs as ranges: "2, 5-7"."""
    runs = groupby(enumerate(positions), key=lambda pair: pair[1] - pair[0])
    spans = [[at + 1 for _, at in run] for _, run in runs]
    texts = [str(span[0]) + f"-{span[-1]}" * (len(span) > 1) for span in spans]
    return ", ".join(texts) if len(texts) <= 8 else counted(len(positions), "item")
