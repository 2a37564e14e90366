"""Digests that change when an instance or a user's code does, and are the same in any process.

A pickle will not do: it names an importable function without its code, and holds line numbers
and the order of sets.
"""

import dis
import hashlib
import json
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

from vrpopt.formats import instance_json
from vrpopt.problem.instance import Instance

_LABELS = ("format", "version", "name", "notes")
_INSTALLED = {"site-packages", "dist-packages"}


def digest(document: object) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()


def instance_digest(instance: Instance) -> str:
    """Of all that makes the problem, which its name does not."""
    document = json.loads(instance_json.render(instance))
    return digest({key: value for key, value in document.items() if key not in _LABELS})


def code_digest(function: object, options: dict[str, Any]) -> str:
    """Of a function and all that it reaches, up to the border of other people's packages."""
    home = str(getattr(getattr(function, "func", function), "__module__", ""))
    return _Walk(home.partition(".")[0]).digest([function, sorted(options.items())])


class _Walk:
    def __init__(self, home: str) -> None:
        self._home = home
        # Holding each object keeps its id from being given to another.
        self._seen: dict[int, tuple[object, str]] = {}

    def digest(self, value: object) -> str:
        if value is None or type(value) in (bool, int, float, complex, str):
            return repr(value)
        if isinstance(value, bytes):
            return hashlib.sha256(value).hexdigest()
        if id(value) not in self._seen:
            self._seen[id(value)] = value, "cycle"
            parts = [type(value).__name__, *map(self.digest, self._parts(value))]
            self._seen[id(value)] = value, digest(parts)
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> list[object]:
        if type(value) in (list, tuple):
            return list(value)
        if isinstance(value, set | frozenset):
            return [*sorted(map(self.digest, value))]
        if type(value) in (dict, MappingProxyType):
            return list(value.items())
        if isinstance(value, CodeType):
            layout = value.co_names, value.co_varnames, value.co_exceptiontable
            return [value.co_code, value.co_consts, *layout]
        if isinstance(value, FunctionType):
            return list(self._function_parts(value))
        if isinstance(value, ModuleType):
            return self._package_parts(value.__name__)
        if isinstance(value, type):
            return self._class_parts(value)
        if isinstance(value, property):
            return [value.fget, value.fset]
        try:
            # A cache or a compiler around a function has state that says nothing of its answers.
            if callable(wrapped := getattr(value, "__wrapped__", None)):
                return [wrapped]
            state = value.__reduce_ex__(4)
        except Exception:  # a lock or an open file has no value to compare
            return [getattr(value, "func", None)]
        if isinstance(state, str):
            return [state]
        return [list(part) if isinstance(part, Iterator) else part for part in state]

    def _function_parts(self, function: FunctionType) -> Iterator[object]:
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # a variable that has no value yet
                yield cell.cell_contents
        module = function.__globals__.get("__name__", "")
        if self._is_library(module):
            yield module, function.__qualname__
            return
        yield function.__code__, function.__defaults__, function.__kwdefaults__
        constants = []
        for step in _instructions(function.__code__):
            if step.opname in ("LOAD_CONST", "LOAD_SMALL_INT"):
                constants.append(step.argval)
            elif step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                yield function.__globals__.get(step.argval)
            elif step.opname == "IMPORT_NAME":
                dots, _ = constants[-2:]  # a relative import stays in the function's own package
                yield self._package_parts(module if dots else step.argval)

    def _class_parts(self, kind: type) -> list[object]:
        if self._is_library(kind.__module__):
            return [kind.__module__, kind.__qualname__]
        members = vars(kind).items()
        return [kind.__bases__, [m for m in members if callable(m[1]) or m[0][:2] != "__"]]

    def _package_parts(self, module: str) -> list[object]:
        """A module that is used whole counts with the source of its whole package."""
        if self._is_library(module) or (file := _file_of(module)) is None:
            return [module]
        files = sorted(file.parent.rglob("*.py")) if file.name == "__init__.py" else [file]
        return [path.read_bytes() for path in files]

    def _is_library(self, module: str) -> bool:
        package = module.partition(".")[0]
        if package == "vrpopt" or package in sys.stdlib_module_names:
            return True
        if package == self._home or (file := _file_of(module)) is None:
            return False
        return bool(_INSTALLED.intersection(file.parts))


def _file_of(module: str) -> Path | None:
    """The file of the module's top package, or of the module if that package is a bare folder."""
    for name in dict.fromkeys([module.partition(".")[0], module]):
        with suppress(ImportError, ValueError):
            if (spec := find_spec(name)) and spec.origin and Path(spec.origin).is_file():
                return Path(spec.origin)
    return None


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)
