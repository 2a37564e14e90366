"""One finished run of a study."""

from dataclasses import dataclass, field
from typing import Any, Literal

from vrpopt.problem.result import Progress, Status, StopReason
from vrpopt.problem.solution import Solution

RunStatus = Status | Literal["invalid", "failed"]


@dataclass(frozen=True, kw_only=True)
class StudyRun:
    """What was run, and what came of it. Fields that `Result` also has mean the same.

    `status` may also be "invalid" (a function's plan fails the check) or "failed" (the run
    raised an error, crashed or hung); `message` then says how. `algorithm` is the method of
    `solve`, or "function:" and a digest of the function's code.
    """

    instance: str
    method: str
    seed: int
    status: RunStatus
    objective: float | None = None
    lower_bound: float | None = None
    vehicles: int | None = None
    vehicles_lower_bound: int | None = None
    start_objective: float | None = None
    seconds: float | None = None
    stop_reason: StopReason | None = None
    message: str | None = None
    key: str = field(repr=False)
    instance_hash: str = field(repr=False)
    algorithm: str = field(repr=False)
    options: dict[str, Any] = field(repr=False)
    time_limit: float | None = field(repr=False)
    workers: int = field(repr=False)
    versions: dict[str, str] = field(repr=False)
    finished_at: str = field(repr=False)
    solution: Solution | None = field(default=None, repr=False)
    history: tuple[Progress, ...] = field(default=(), repr=False)
