"""The CP-SAT formulation, and its search."""
