"""A study described in a TOML file."""

import glob
import inspect
import os
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from vrpopt.formats import read
from vrpopt.formats.source import UNDECODABLE, FilePath, Source, load
from vrpopt.problem.errors import InputError
from vrpopt.problem.generators import generate
from vrpopt.problem.instance import Instance
from vrpopt.problem.validation import as_list, label, require_known_keys
from vrpopt.studies.functions import resolve
from vrpopt.studies.method import Method, as_name
from vrpopt.studies.study import Study

NO_REFERENCE = "none"


def read_study(path: FilePath) -> Study:
    """Read a study from TOML. The files that it names are relative to its own folder."""
    source, folder = load(path), Path(path).parent
    with source.blamed():
        given = _parse(source)
        require_known_keys(given, "the study", list(inspect.signature(Study).parameters))
        for key in ("instances", "methods"):
            if key not in given:
                raise InputError(f'the study has no "{key}".')
        entries = as_list(given["instances"], "instances")
        given["instances"] = [found for entry in entries for found in _instances(entry, folder)]
        given["methods"] = [
            _method(entry, folder) for entry in as_list(given["methods"], "methods")
        ]
        if "reference" in given:
            given["reference"] = as_reference(given["reference"], given["methods"], folder)
        return Study(**{"name": source.stem, **given})


def as_reference(entry: object, methods: list[Method], folder: Path) -> Method | str | None:
    if entry == NO_REFERENCE:
        return None
    return next((m.name for m in methods if m.name == entry), None) or _method(entry, folder)


def _parse(source: Source) -> dict[str, Any]:
    for line in source.lines:
        if UNDECODABLE in line.text and not line.text.startswith("#"):
            raise line.error("this text is not in UTF-8. Save the file as UTF-8.")
    try:
        return tomllib.loads(source.text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"invalid TOML: {error}.") from None


def _table(entry: object, key: str, what: str) -> dict[str, Any]:
    """An entry as a table, for which text is the short form."""
    if not isinstance(entry, str | dict):
        raise InputError(f"{what} must be text or a table, not {entry!r}.")
    return {key: entry} if isinstance(entry, str) else dict(entry)


def _method(entry: object, folder: Path) -> Method:
    options = _table(entry, "method", "a method")
    if "method" not in options:
        raise InputError(f'the table {entry} has no "method".')
    return Method(resolve(as_name(options.pop("method"), "method"), folder), **options)


def _instances(entry: object, folder: Path) -> Iterator[Instance]:
    options = _table(entry, "file", "an instance")
    if ("file" in options) == ("generate" in options):
        raise InputError(f'the table {entry} must have either "file" or "generate".')
    key, maker = ("file", read) if "file" in options else ("generate", generate)
    _, *keywords = inspect.signature(maker).parameters
    require_known_keys(options, "an instance", [key, "name", *keywords])
    what: Any = as_name(options.pop(key), key)
    name = options.pop("name", None)
    if "fleet" in options:
        options["fleet"] = folder / as_name(options["fleet"], "fleet")
    for source in _files(what, folder) if key == "file" else [what]:
        instance = maker(source, **options)
        yield instance if name is None else instance.replace(name=name)


def _files(pattern: str, folder: Path) -> list[Any]:
    if (folder / pattern).is_file():
        return [folder / pattern]
    if not set("*?[") & set(pattern):
        shipped = not (os.path.dirname(pattern) or os.path.splitext(pattern)[1])
        return [pattern if shipped else folder / pattern]
    if not (found := sorted(glob.glob(pattern, root_dir=folder, recursive=True))):
        raise InputError(f"no file matches {label(pattern)}.")
    return [folder / name for name in found]
