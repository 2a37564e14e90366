"""Solve vehicle routing problems to proven optimality, and measure any plan's gap."""

from importlib import import_module
from typing import TYPE_CHECKING

from vrpopt.checking import check
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.errors import InputError, SolverError, VrpoptError
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import Hold, Item, Loading, Placement
from vrpopt.problem.report import Report, RouteReport
from vrpopt.problem.result import GapReport, Progress, Result, Start
from vrpopt.problem.solution import Route, Solution

if TYPE_CHECKING:
    from vrpopt import adapters, models, papers, plots, studies
    from vrpopt.formats import read, read_solution, read_tables, write, write_solution
    from vrpopt.packing import Packing, pack
    from vrpopt.problem.generators import generate
    from vrpopt.solver import gap, solve

__all__ = [
    "Customer",
    "Depot",
    "GapReport",
    "Hold",
    "InputError",
    "Instance",
    "Item",
    "Loading",
    "Packing",
    "Placement",
    "Progress",
    "Report",
    "Result",
    "Route",
    "RouteReport",
    "Solution",
    "SolverError",
    "Start",
    "VehicleType",
    "VrpoptError",
    "adapters",
    "check",
    "gap",
    "generate",
    "models",
    "pack",
    "papers",
    "plots",
    "read",
    "read_solution",
    "read_tables",
    "solve",
    "studies",
    "write",
    "write_solution",
]

# Each module with the names that come from it. They load on first use, to keep the import quick.
_LAZY = {
    "adapters": (),
    "formats": ("read", "read_solution", "read_tables", "write", "write_solution"),
    "models": (),
    "packing": ("Packing", "pack"),
    "papers": (),
    "plots": (),
    "problem.generators": ("generate",),
    "solver": ("gap", "solve"),
    "studies": (),
}


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:  # type checkers would otherwise accept any name

    def __getattr__(name):
        for module, names in _LAZY.items():
            if name == module or name in names:
                loaded = import_module(f"vrpopt.{module}")
                return loaded if name == module else getattr(loaded, name)
        raise AttributeError(f"module 'vrpopt' has no attribute {name!r}")
