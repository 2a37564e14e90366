"""One contestant of a study: a method of `solve`, or a user's function, with its options."""

import inspect
import math
from collections.abc import Callable
from typing import Any

from vrpopt.problem.errors import InputError
from vrpopt.problem.validation import as_count, as_limit, label, require_choice, require_known_keys
from vrpopt.solver import METHODS, solve

Function = Callable[..., Any]

# What a study decides for each run, and hands to a function that has parameters of these names.
_SUPPLIED = ("seed", "time_limit")
_OWN_SETTINGS = ("name", "time_limit", "runs")
_NOT_OPTIONS = {"instance", "method", "on_progress", *_SUPPLIED}


class Method:
    """A method's name or a function, under the `name` that the tables show.

    `time_limit` replaces the study's, and `runs` uses only the first so many of its seeds. Other
    keywords go to `solve`, or to the function.

    A function takes the instance, and also `seed` and `time_limit` if it has such parameters.
    It returns a plan in any form that `check` takes, a `Result`, or None if it found no plan.

    >>> Method("milp", name="cold milp", start="none")
    <Method "cold milp">
    """

    def __init__(
        self,
        method: str | Function,
        *,
        name: str | None = None,
        time_limit: float | None = None,
        runs: int | None = None,
        **options: Any,
    ) -> None:
        self.method = method
        self.name = _own_name(method) if name is None else as_name(name, "a method's name")
        self.time_limit = as_time_limit(time_limit)
        self.runs = None if runs is None else as_count(runs, "runs", least=1)
        self.options = options
        owner = f"the method {label(self.name)}"
        if "seed" in options:
            raise InputError(f"{owner} cannot have a seed of its own: set the study's seeds.")
        if callable(method):
            _require_signature(method, options, owner)
            return
        require_choice(method, "a method, if it is not a function,", METHODS)
        known = [key for key in inspect.signature(solve).parameters if key not in _NOT_OPTIONS]
        require_known_keys(options, owner, [*known, *_OWN_SETTINGS])
        if not isinstance(options.get("start", ""), str):
            raise InputError(f"{owner}: start must be a name, as a plan fits only one instance.")

    def __repr__(self) -> str:
        return f"<Method {label(self.name)}>"


MethodLike = Method | str | Function


def as_method(value: MethodLike) -> Method:
    return value if isinstance(value, Method) else Method(value)


def changed(method: Method, **changes: Any) -> Method:
    settings = {name: getattr(method, name) for name in _OWN_SETTINGS}
    return Method(method.method, **method.options, **settings | changes)


def as_name(value: object, what: str) -> str:
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{what} must be text that is not blank, not {value!r}.")
    return value


def as_time_limit(value: object) -> float | None:
    """None leaves the limit to someone else, which infinity does not."""
    if value is None:
        return None
    seconds = as_limit(value, "time_limit")
    return math.inf if seconds is None else seconds


def supplied_keywords(function: Function) -> list[str]:
    """Which of `seed` and `time_limit` the function takes."""
    parameters = inspect.signature(function).parameters
    takes_any = any(p.kind is p.VAR_KEYWORD for p in parameters.values())
    return [name for name in _SUPPLIED if takes_any or name in parameters]


def _own_name(method: object) -> str:
    if isinstance(method, str):
        return method
    inner = getattr(method, "func", method)  # a partial function has no name of its own
    return str(getattr(inner, "__name__", type(inner).__name__)).strip("<>")


def _require_signature(function: Function, options: dict[str, Any], owner: str) -> None:
    try:
        keywords = dict.fromkeys(supplied_keywords(function))
        inspect.signature(function).bind(None, **keywords, **options)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{owner} cannot be called with an instance and its options: {error}. "
            "Besides those, it may take seed and time_limit."
        ) from None
