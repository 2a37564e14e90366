"""Pictures of a plan, a page for it, and its route sheet.

A plan is a result, a report, a gap report, a solution, lists of ids, or the path of a plan's
file. Routes are numbered from 1. Each `plot_` function draws on `ax` and returns it. Without
one it makes a figure that pyplot does not know of: a notebook shows it, and nothing need close it.
"""

from vrpopt.plots.boxes import plot_boxes
from vrpopt.plots.files import write
from vrpopt.plots.floor import plot_floor
from vrpopt.plots.history import plot_history
from vrpopt.plots.load import plot_load
from vrpopt.plots.routes import plot_routes
from vrpopt.plots.schedule import plot_schedule

__all__ = [
    "plot_boxes",
    "plot_floor",
    "plot_history",
    "plot_load",
    "plot_routes",
    "plot_schedule",
    "write",
]
