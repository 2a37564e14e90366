"""Checks on single input values, each with a message that names the field."""

import difflib
import math
import numbers
from collections.abc import Collection, Iterable, Mapping
from dataclasses import MISSING, fields
from typing import TYPE_CHECKING, TypeVar

from vrpopt.problem.errors import InputError

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Id = int | str
Entity = TypeVar("Entity", bound="DataclassInstance")

# Sums and products of larger values no longer fit a float's precision or a solver's integers.
LARGEST_VALUE = 1e15


def label(identifier: object) -> str:
    """An id as messages print it: text in quotes, numbers bare."""
    return f'"{identifier}"' if isinstance(identifier, str) else str(identifier)


def figure(value: float) -> str:
    """A number as messages print it: without float noise or a trailing zero."""
    return f"{value:.12g}"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def as_id(value: object, what: str) -> Id:
    if isinstance(value, str) and value.strip():
        return str(value)
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return int(value)
    raise InputError(f"{what} must be text or a whole number, not {value!r}.")


def as_text(value: object, what: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{what} must be text, not {value!r}.")
    return value


def as_number(value: object, what: str, *, signed: bool = False) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{what} must be a number, not {value!r}.")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not abs(number) <= LARGEST_VALUE:
        raise InputError(f"{what} must be finite and at most {LARGEST_VALUE:g}, not {number}.")
    if number < 0 and not signed:
        raise InputError(f"{what} must not be negative, but is {figure(number)}.")
    return number + 0.0  # adding zero turns -0.0 into 0.0


def as_limit(value: object, what: str) -> float | None:
    """A number, or None for no limit, which infinity also means."""
    if value is None or (isinstance(value, float) and value == math.inf):
        return None
    return as_number(value, what)


def as_count(value: object, what: str, *, least: int = 0) -> int:
    number = as_number(value, what, signed=True)
    if not number.is_integer() or number < least:
        raise InputError(f"{what} must be a whole number, {least} or more, not {figure(number)}.")
    return int(number)


def as_flag(value: object, what: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{what} must be true or false, not {value!r}.")
    return value


def as_list(value: object, what: str) -> list[object]:
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | dict):
        try:
            return list(value)
        except TypeError:  # a NumPy array of no dimensions claims to be iterable
            pass
    raise InputError(f"{what} must be a list, not {value!r}.")


def require_choice(value: object, what: str, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{what} must be one of {', '.join(choices)}, not {label(value)}.")


def require_known_keys(keys: Iterable[object], what: str, known: Collection[str]) -> None:
    for key in keys:
        if key not in known:
            close = difflib.get_close_matches(str(key), known, n=1)
            advice = f'Did you mean "{close[0]}"?' if close else f"Use: {', '.join(known)}."
            raise InputError(f"{what} has the unknown key {label(key)}. {advice}")


def as_entity(kind: type[Entity], value: object, what: str) -> Entity:
    """Take an entity as it is, or build it from a dict of its fields."""
    if isinstance(value, kind):
        return value
    if not isinstance(value, Mapping):
        raise InputError(f"{what} must be a {kind.__name__} or a dict, not {value!r}.")
    require_known_keys(value, what, [field.name for field in fields(kind)])
    for field in fields(kind):
        if field.default is MISSING and field.name not in value:
            raise InputError(f'{what} has no "{field.name}".')
    return kind(**value)


def settle(entity: object, name: str, value: object) -> None:
    """Store a validated value on a frozen object while it is being built."""
    object.__setattr__(entity, name, value)
