"""Times as an instance's user wrote them: on the clock, or as plain numbers."""

import math

from vrpopt.problem.instance import Instance
from vrpopt.problem.validation import figure


def time_text(instance: Instance, time: float, *, exact: bool = False) -> str:
    """A moment as HH:MM if the instance has `clock`, or else as a number with two decimals.

    The hours go on past midnight, so 25:30 is half past one on the next day. `exact` keeps the
    seconds or the decimals, for a message that compares two times.
    """
    if not instance.clock or not math.isfinite(time):
        return figure(time if exact else round(time, 2))
    minutes, seconds = divmod(round(60 * time), 60) if exact else (round(time), 0)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
