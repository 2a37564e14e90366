"""Solve vehicle routing problems to proven optimality, and measure any plan's gap."""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from vrpopt import models, papers
from vrpopt.checking import check
from vrpopt.formats import read, read_solution, write, write_solution
from vrpopt.packing import Packing, pack
from vrpopt.problem.entities import Customer, Depot, VehicleType
from vrpopt.problem.errors import InputError, SolverError, VrpoptError
from vrpopt.problem.generators import generate
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import Hold, Item, Loading, Placement
from vrpopt.problem.report import Report, RouteReport
from vrpopt.problem.result import GapReport, Progress, Result, Start
from vrpopt.problem.solution import Route, Solution
from vrpopt.solver import gap, solve

if TYPE_CHECKING:
    from vrpopt import studies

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
    "check",
    "gap",
    "generate",
    "models",
    "pack",
    "papers",
    "read",
    "read_solution",
    "solve",
    "studies",
    "write",
    "write_solution",
]


def __getattr__(name: str) -> ModuleType:
    # Few scripts run studies, and every script pays for what is imported here.
    if name == "studies":
        return import_module("vrpopt.studies")
    raise AttributeError(f"module 'vrpopt' has no attribute {name!r}")
