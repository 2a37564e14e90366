"""Find a user's function from text such as "mine.py:solve" or "package.module:solve"."""

import runpy
import sys
from importlib import import_module
from pathlib import Path

from vrpopt.problem.errors import InputError
from vrpopt.problem.validation import label
from vrpopt.studies.method import Function


def resolve(method: str, folder: Path) -> str | Function:
    """The function that `method` names, looked for from `folder`; a plain name stays as it is."""
    source, colon, name = method.rpartition(":")
    if not colon:
        if method.endswith(".py"):
            raise InputError(f"{label(method)} names no function. Write {method}:FUNCTION.")
        return method
    file = folder / source
    if source.endswith(".py") and not file.is_file():
        raise InputError(f"the method {label(method)} needs {file}, but there is no such file.")
    # As under `python`, the code may import what lies beside it, here and in the workers.
    home = str((file.parent if source.endswith(".py") else folder).resolve())
    if home not in sys.path:
        sys.path.append(home)
    try:
        # A file's functions belong to no module, so they travel whole to a cluster's machines.
        names = runpy.run_path(str(file)) if source.endswith(".py") else vars(import_module(source))
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {source}: {type(error).__name__}: {error}.") from error
    if not callable(function := names.get(name)):
        raise InputError(f"{source} has no function {label(name)}.")
    found: Function = function
    return found
