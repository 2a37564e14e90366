"""Tell the log and the user's callback how a solve is going."""

import logging
from collections.abc import Callable

from vrpopt.problem.result import Progress
from vrpopt.problem.validation import counted

log = logging.getLogger("vrpopt.solve")

# Without news the callback still gets a turn this often, or it could not end a quiet search.
_QUIET_SECONDS = 1.0


class Reporter:
    """The callback may run inside a solver, so what it raises is kept as `ending` until later."""

    def __init__(self, name: str, on_progress: Callable[[Progress], object] | None) -> None:
        self._name, self._on_progress = name, on_progress
        self._last = Progress(0.0, "start", None, None, None)
        self._closed = False
        self.ending: BaseException | None = None

    def is_due(self, seconds: float) -> bool:
        return self._on_progress is not None and seconds >= self._last.seconds + _QUIET_SECONDS

    def tell(self, now: Progress) -> None:
        if self._closed:
            return
        last, self._last = self._last, now
        self._log(last, now)
        if self._on_progress is not None:
            try:
                self._on_progress(now)
            except (Exception, KeyboardInterrupt, SystemExit) as ending:
                self.ending, self._on_progress = ending, None

    def close(self) -> None:
        """Say no more, whatever a solver that is still winding down may find."""
        self._closed, self._on_progress = True, None

    def _log(self, last: Progress, now: Progress) -> None:
        stamp = self._name, now.seconds
        if now.phase != last.phase:
            log.info("%s, %.2f s: phase %s", *stamp, now.phase)
        if now.vehicles and (now.objective, now.vehicles) != (last.objective, last.vehicles):
            fleet = counted(now.vehicles, "vehicle")
            log.info("%s, %.2f s: a plan of cost %.10g with %s", *stamp, now.objective, fleet)
        if now.lower_bound is not None and now.lower_bound != last.lower_bound:
            log.debug("%s, %.2f s: bound %.10g", *stamp, now.lower_bound)
