"""Numbers in words for people, as the progress line shows them."""

from vrpopt.problem.wording import amount, percent

__all__ = ["amount", "percent"]
