"""The best plan's cost and the lower bound over the time of a solve."""

import os
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from vrpopt.formats.saved_result import SavedResult, read_saved_result
from vrpopt.formats.source import FilePath
from vrpopt.plots.canvas import GREY, ROUTE_COLOURS, given_or_new, head, quiet_frame, sample
from vrpopt.plots.lettering import short
from vrpopt.plots.subject import Search
from vrpopt.problem.errors import InputError
from vrpopt.problem.matrices import Floats
from vrpopt.problem.result import GapReport, Result, relative_gap
from vrpopt.problem.wording import amount, percent

HISTORY_SIZE = 6.4, 3.6
_NO_HISTORY = (
    "a history comes only with the result of a solve. Give that result, or the .json file "
    "that `vrpopt solve --output` saved."
)
_EARLIEST = 1e-3


def plot_history(result: Result | GapReport | FilePath, *, ax: Axes | None = None) -> Axes:
    """Draw the best plan's cost and the lower bound over time, from a result or its JSON file.

    >>> import vrpopt
    >>> result = vrpopt.solve(vrpopt.read("cvrp-small"), method="tabu", iterations=10)
    >>> plot_history(result).get_xlabel()
    'Seconds'
    """
    search = read_saved_result(result) if isinstance(result, str | os.PathLike) else result
    return draw_history(given_or_new(ax, HISTORY_SIZE), search)


def has_history(search: Search | None) -> bool:
    return search is not None and bool(_solve_of(search).history)


def draw_history(ax: Axes, search: Search | None) -> Axes:
    if not isinstance(search, Search):
        raise InputError(_NO_HISTORY)
    solve = _solve_of(search)
    moments = [(p.seconds, p.objective, p.lower_bound) for p in solve.history]
    end = max([solve.seconds, _EARLIEST, *(moment[0] for moment in moments)])
    moments.append((end, solve.objective, solve.lower_bound))
    seconds, costs, bounds = np.array(moments, dtype=np.float64).T  # None becomes NaN
    seconds = seconds.clip(_EARLIEST)

    key = []
    for name, values, colour in (("Best plan", costs, 0), ("Lower bound", bounds, 1)):
        if np.isfinite(values[-1]):
            look: dict[str, Any] = {"color": ROUTE_COLOURS[colour], "linewidth": 1.6}
            (line,) = ax.step(seconds, values, where="post", label=name, **look)
            line.set(marker="o", markevery=[-1], markersize=5)
            key.append((sample(**look), f"{name} {amount(float(values[-1]))}"))
    halfway = max(0, int(np.searchsorted(seconds, end / 2)) - 1)
    late = [costs[-1], bounds[-1], costs[halfway], bounds[halfway]]
    if isinstance(search, GapReport):
        late.append(search.objective)
        ax.axhline(search.objective, color=GREY, linestyle="--", linewidth=1, label="Your plan")
        key.append((sample(color=GREY, linestyle="--"), f"Your plan {amount(search.objective)}"))
    quiet_frame(ax, "Seconds", "Cost")
    if key:
        ax.fill_between(seconds, bounds, costs, step="post", color=GREY, alpha=0.13, linewidth=0)
        _scale(ax, seconds, np.concatenate([costs, bounds, late]), np.array(late))
    else:
        ax.set(xlim=(0, end), yticks=[])
        ax.text(0.5, 0.5, "No plan and no bound", ha="center", transform=ax.transAxes)
    gap = relative_gap(solve.objective, solve.lower_bound)
    verdict = solve.status if gap is None or solve.status == "optimal" else f"gap {percent(gap)}"
    head(ax, f"{short(solve.instance, 24)}: {verdict} after {end:.3g} s", key)
    return ax


def _solve_of(search: Search) -> Result | SavedResult:
    return search.best if isinstance(search, GapReport) else search


def _scale(ax: Axes, seconds: Floats, values: Floats, late: Floats) -> None:
    """An early plan or bound can be far off, and is cut so as not to flatten the `late` ones."""
    low, high = np.nanmin(late), np.nanmax(late)
    reach = max(high - low, 0.15 * high)
    low, high = max(np.nanmin(values), low - reach), min(np.nanmax(values), high + reach)
    margin = 0.07 * (high - low) or 0.01 * high or 1.0
    ax.set_ylim(low - margin, high + margin)
    ax.ticklabel_format(axis="y", useOffset=False, scilimits=(-4, 9))
    ax.grid(axis="y", color=GREY, alpha=0.2, linewidth=0.6)
    if seconds[-1] > 100 * seconds[0] and np.median(seconds) < seconds[-1] / 10:
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        ax.xaxis.set_minor_formatter(NullFormatter())
    else:
        ax.set_xlim(0, 1.03 * seconds[-1])
