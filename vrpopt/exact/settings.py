"""The choices that only exact methods have."""

from typing import Literal, NamedTuple

Formulation = Literal["cuts", "coordinates"]
Backend = Literal["highs", "cpsat"]


class Settings(NamedTuple):
    formulation: Formulation = "cuts"
    backend: Backend = "highs"
    memory_mb: float = 2000
