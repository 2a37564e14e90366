"""To and from PyVRP, OR-Tools' routing solver, networkx and vrplib."""

from vrpopt.adapters.integers import Scale
from vrpopt.adapters.ortools_routes import (
    from_ortools_routes,
    from_ortools_solution,
    to_ortools_routes,
)
from vrpopt.adapters.pyvrp_export import to_pyvrp, to_pyvrp_solution
from vrpopt.adapters.pyvrp_import import from_pyvrp, from_pyvrp_solution
from vrpopt.adapters.road_graph import from_networkx
from vrpopt.adapters.vrplib_dict import from_vrplib

__all__ = [
    "Scale",
    "from_networkx",
    "from_ortools_routes",
    "from_ortools_solution",
    "from_pyvrp",
    "from_pyvrp_solution",
    "from_vrplib",
    "to_ortools_routes",
    "to_pyvrp",
    "to_pyvrp_solution",
]
