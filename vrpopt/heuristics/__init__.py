"""Searches for good plans. They prove nothing, and give the exact methods their start."""

from vrpopt.heuristics.compilation import compile_kernels
from vrpopt.heuristics.searches import run_ga, run_tabu

__all__ = ["compile_kernels", "run_ga", "run_tabu"]
