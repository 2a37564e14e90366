"""Pyomo formulations, and the solvers that they go to."""
