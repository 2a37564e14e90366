"""Packages that only some users install."""

from importlib import import_module
from typing import Any

from vrpopt.problem.errors import InputError


def import_extra(module: str, extra: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise missing_extra(module, extra) from None


def missing_extra(package: str, extra: str) -> InputError:
    return InputError(f"this needs {package}: install vrpopt with its extra [{extra}].")
