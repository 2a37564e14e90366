"""Instances and plans in files: one module a format."""

from vrpopt.formats.instance_files import read, write
from vrpopt.formats.liu_shen import with_liu_shen_fleet
from vrpopt.formats.solution_files import read_solution, write_solution

__all__ = ["read", "read_solution", "with_liu_shen_fleet", "write", "write_solution"]
