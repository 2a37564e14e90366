"""What all pictures share: figures that pyplot does not know of, colours, the title and the key."""

import io
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D

from vrpopt.plots.lettering import NORMAL, SMALL, literal, width
from vrpopt.problem.errors import InputError

Size = tuple[float, float]
Key = Sequence[tuple[Artist, str]]

INK, GREY, PALE = "#22272e", "#7d8590", "#e3e6ea"
FAULT = "#d1001f"
# Red is kept for faults. Each is dark enough for white text.
ROUTE_COLOURS = (
    *("#1f6fb2", "#dd7a00", "#1a9167", "#8a56b8", "#c9539a"),
    *("#8a6238", "#1597b0", "#7c8b12", "#3c3f9e", "#5b6b7a"),
)
_DOTS_PER_INCH = 150


class _NotebookAxes(Axes):
    def _repr_png_(self) -> bytes:
        return image(figure_of(self), "png", dots_per_inch=100)


def panels(size: Size, count: int = 1, columns: int = 1) -> list[Axes]:
    """So many axes of this size in inches, on one new figure."""
    rows = -(-count // columns)
    layout = ConstrainedLayoutEngine(w_pad=0.08, h_pad=0.08)
    figure = Figure(figsize=(size[0] * columns, size[1] * rows), layout=layout)
    return [
        figure.add_subplot(rows, columns, at + 1, axes_class=_NotebookAxes) for at in range(count)
    ]


def given_or_new(ax: Axes | None, size: Size) -> Axes:
    if ax is None:
        return panels(size)[0]
    if not isinstance(ax, Axes) or ax.name != "rectilinear":
        raise InputError(f"ax must be one ordinary 2D matplotlib Axes, not {ax!r}.")
    return ax


def figure_of(ax: Axes) -> Figure:
    figure = ax.get_figure(root=True)
    assert figure is not None
    return figure


def image(figure: Figure, kind: str, dots_per_inch: int = _DOTS_PER_INCH) -> bytes:
    data = io.BytesIO()
    figure.savefig(data, format=kind, dpi=dots_per_inch)
    return data.getvalue()


def room(ax: Axes) -> Size:
    """About the axes' width and height in points, before any layout has moved it."""
    box, scale = ax.get_position(original=True), 72 / ax.figure.dpi
    return box.width * ax.figure.bbox.width * scale, box.height * ax.figure.bbox.height * scale


def blend(colour: Any, other: Any, share: float) -> str:
    """The colour with that share of the other."""
    red, green, blue = (
        own + share * (added - own)
        for own, added in zip(to_rgb(colour), to_rgb(other), strict=True)
    )
    return to_hex((red, green, blue))


def sample(**look: Any) -> Line2D:
    """A line or a marker for the key."""
    look.setdefault("linestyle", "none" if "marker" in look else "-")
    return Line2D([], [], **look)


def quiet_frame(ax: Axes, across: str, up: str) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(labelsize=SMALL + 0.5, color=GREY, length=2.5)
    ax.set_xlabel(across, fontsize=NORMAL)
    ax.set_ylabel(up, fontsize=NORMAL)
    ax.set_axisbelow(True)


def head(ax: Axes, title: str, key: Key = ()) -> None:
    """Put the key between the title and the picture, where it hides nothing."""
    across = room(ax)[0]
    rows = 0
    if key:
        marks, texts = zip(*key, strict=True)
        widths = [width(text) + 3.2 * SMALL for text in texts]
        columns = len(key) if sum(widths) < across else max(1, int(across / max(widths)))
        rows = -(-len(key) // columns)
        legend = ax.legend(
            marks,
            texts,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=-(-len(key) // rows),
            frameon=False,
            fontsize=SMALL,
            borderpad=0,
            borderaxespad=0.5,
            labelspacing=0.4,
            handlelength=1.5,
            handletextpad=0.5,
            columnspacing=1.2,
        )
        for text in legend.get_texts():
            text.update(literal(text.get_text()))
    size = max(6.0, min(10.5, across / width(title, 1)))
    ax.set_title(title, loc="left", y=1, pad=8 + 1.55 * SMALL * rows, size=size, **literal(title))
