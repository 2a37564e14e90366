"""The problem, its plans and results, and the checker. Nothing here imports a solver module."""
