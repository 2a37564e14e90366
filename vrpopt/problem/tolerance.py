"""The two tolerances that define "feasible" and "optimal"."""

# Room for the float error in a sum, so that 0.1 + 0.2 meets a limit of 0.3, and for no more.
ROUNDOFF = 1e-12

# A plan is optimal when a valid bound is within this share of its cost.
OPTIMALITY_GAP = 1e-6


def exceeds(value: float, limit: float, magnitude: float = 0.0) -> bool:
    """Whether `value` breaks `limit`. `magnitude` is the size of the terms of a difference."""
    return value > limit + ROUNDOFF * max(limit, magnitude)
