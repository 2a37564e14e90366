"""The report's charts, as SVG. Names stay out of them: the page has the legend and captions."""

import io
from collections.abc import Callable, Sequence
from itertools import cycle, product
from typing import NamedTuple

from matplotlib import rc_context, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vrpopt.studies.comparison import Comparison, Row, Yardstick

# Okabe and Ito's colours, which the colour-blind can tell apart. Seven against five markers
# give 35 methods a look of their own.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#555555", "#56B4E9")
_MARKERS = {"o": "●", "s": "■", "^": "▲", "D": "◆", "v": "▼"}
_EARLIEST = 1e-3


class Look(NamedTuple):
    colour: str
    marker: str

    @property
    def symbol(self) -> str:
        return _MARKERS[self.marker]


def looks_of(methods: Sequence[str]) -> dict[str, Look]:
    return dict(zip(methods, map(Look, cycle(_COLOURS), cycle(_MARKERS)), strict=False))


def convergence(comparison: Comparison, yardstick: Yardstick) -> bytes:
    """Each method's best run on one instance."""
    axes = _axes("Seconds", "Cost", size=(4.4, 3.0))
    ends = [] if yardstick.bound is None else [yardstick.bound]
    for method, look in looks_of(comparison.methods).items():
        if (run := comparison.rows[yardstick.instance.name, method].best) is None:
            continue
        points = [(p.seconds, p.objective) for p in run.history if p.objective is not None]
        seconds, costs = [max(_EARLIEST, p[0]) for p in points], [p[1] for p in points]
        axes.step(seconds, costs, where="post", color=look.colour, linewidth=1.3)
        axes.plot(seconds[-1:], costs[-1:], marker=look.marker, color=look.colour)
        ends += costs[-1:]
    if yardstick.bound is not None:
        axes.axhline(yardstick.bound, color="black", linestyle="--", linewidth=0.8, zorder=1)
    # First plans can cost several times the last, and would flatten all that matters.
    span = max(max(ends) - min(ends), 0.1 * max(ends)) or 1.0
    axes.set_ylim(min(ends) - 0.08 * span, max(ends) + 0.6 * span)
    axes.set_xscale("log")
    _plain_ticks(axes, "x")
    return _svg(axes)


def gap_against_size(comparison: Comparison) -> bytes:
    axes = _by_size(comparison, "Cost Δ%", lambda row: row.cost_delta)
    axes.update_datalim([(axes.dataLim.x0, 0), (axes.dataLim.x0, 1)], updatex=False)
    axes.autoscale_view()
    return _svg(axes)


def time_against_size(comparison: Comparison) -> bytes:
    axes = _by_size(comparison, "Seconds", lambda row: row.seconds and max(_EARLIEST, row.seconds))
    axes.set_yscale("log")
    _plain_ticks(axes, "y")
    return _svg(axes)


def _by_size(comparison: Comparison, title: str, value: Callable[[Row], float | None]) -> Axes:
    axes = _axes("Customers", title, size=(6.0, 3.8))
    looks = looks_of(comparison.methods)
    for (method, look), proved in product(looks.items(), (True, False)):
        points = [
            (len(row.instance.customers), height)
            for row in comparison.rows.values()
            if row.method == method and row.yardstick.proved == proved
            if (height := value(row)) is not None
        ]
        sizes, heights = [p[0] for p in points], [p[1] for p in points]
        fill = look.colour if proved else "none"
        axes.plot(sizes, heights, look.marker, color=look.colour, markerfacecolor=fill, alpha=0.85)
    axes.xaxis.set_major_locator(ticker.MaxNLocator(integer=True, min_n_ticks=1))
    return axes


def _axes(across: str, up: str, size: tuple[float, float]) -> Axes:
    axes = Figure(figsize=size, layout="constrained").add_subplot(xlabel=across, ylabel=up)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6e6e6")
    axes.set_axisbelow(True)
    axes.ticklabel_format(useOffset=False)
    return axes


def _plain_ticks(axes: Axes, name: str) -> None:
    """Label a logarithmic axis with 0.1, 1, 10, and show at least two such labels."""
    low, high = getattr(axes, f"get_{name}lim")()
    getattr(axes, f"set_{name}lim")(min(low, high / 100), high)
    axis = getattr(axes, f"{name}axis")
    axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(ticker.NullFormatter())


def _svg(axes: Axes) -> bytes:
    image, figure = io.BytesIO(), axes.get_figure(root=True)
    assert figure is not None
    with rc_context({"svg.hashsalt": "vrpopt"}):  # the same runs give the same file
        figure.savefig(image, format="svg", metadata={"Date": None})
    return image.getvalue()
