"""A run that is still to be made, and the key under which the store knows it."""

import math
import numbers
import reprlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, is_dataclass
from functools import cached_property
from typing import Any

from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.validation import label
from vrpopt.studies.fingerprint import code_digest, digest
from vrpopt.studies.method import Method
from vrpopt.supervision import DEFAULT_SECONDS

_FUNCTION = "function:"


@dataclass(frozen=True)
class Recipe:
    """A method as it travels. Only the process that runs it unpacks `pickled`."""

    name: str
    algorithm: str
    options: dict[str, Any]
    pickled: bytes

    @property
    def is_function(self) -> bool:
        return self.algorithm.startswith(_FUNCTION)

    @cached_property
    def key(self) -> str:
        # A function's digest covers its options, which may be more than JSON can hold.
        return digest([self.algorithm, {} if self.is_function else self.options])


@dataclass(frozen=True)
class Job:
    instance: Instance
    instance_hash: str
    recipe: Recipe
    time_limit: float | None
    seed: int

    @cached_property
    def key(self) -> str:
        return digest([self.instance_hash, self.recipe.key, _plain(self.time_limit), self.seed])


def seconds_allowed(time_limit: float | None) -> float:
    return DEFAULT_SECONDS if time_limit is None else time_limit


def recipe_of(method: Method) -> Recipe:
    import cloudpickle

    options = dict(method.options)
    try:
        pickled = cloudpickle.dumps((method.method, options))
    except Exception as error:
        raise InputError(
            f"the method {label(method.name)} cannot be sent to another process: {error}. "
            "Let the function open or create that object itself."
        ) from None
    algorithm = method.method
    if not isinstance(algorithm, str):
        algorithm = _FUNCTION + code_digest(algorithm, options)
    return Recipe(method.name, algorithm, _plain(options), pickled)


def _plain(value: object) -> Any:
    """The value as JSON holds it, with 5.0 the same as 5."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real) and math.isfinite(value):
        return math.trunc(value) if float(value).is_integer() else float(value)
    if is_dataclass(value) and not isinstance(value, type):
        return _plain(asdict(value))
    if isinstance(value, Mapping):
        return {str(key): _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    return reprlib.repr(value)
