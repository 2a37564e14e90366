"""The choices that only exact methods have."""

from collections.abc import Callable
from typing import Literal, NamedTuple

Formulation = Literal["cuts", "coordinates"]
Backend = Literal["highs", "cpsat"]
# A heuristic that searches for better plans until the function that it is given says to stop.
Sideline = Callable[[Callable[[], bool]], None]


class Settings(NamedTuple):
    formulation: Formulation = "cuts"
    backend: Backend = "highs"
    memory_mb: float = 2000
