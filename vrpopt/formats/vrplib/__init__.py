"""VRPLIB and TSPLIB, with the additions of LKH-3, PyVRP and CVRPLIB's mixed-fleet files."""

from vrpopt.formats.vrplib.document import recognises
from vrpopt.formats.vrplib.reader import parse
from vrpopt.formats.vrplib.writer import render

__all__ = ["parse", "recognises", "render"]
