"""Instances and plans in files: one module a format."""

from vrpopt.formats.instance_files import read, write
from vrpopt.formats.solution_files import read_solution, write_solution
from vrpopt.formats.spreadsheets.assembly import read_tables

__all__ = ["read", "read_solution", "read_tables", "write", "write_solution"]
