"""A study described in a TOML file."""

import glob
import inspect
import logging
import os
import re
import tomllib
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Any

from vrpopt.formats import read
from vrpopt.formats.margins import open_end_notes
from vrpopt.formats.source import UNDECODABLE, FilePath, Source, load
from vrpopt.formats.syntax_advice import advice_near
from vrpopt.problem.errors import InputError
from vrpopt.problem.generators import generate
from vrpopt.problem.instance import Instance
from vrpopt.problem.validation import as_list, label, require_known_keys
from vrpopt.solver import METHODS, solve
from vrpopt.studies.functions import resolve
from vrpopt.studies.method import Method, as_name
from vrpopt.studies.study import Study

NO_REFERENCE = "none"

log = logging.getLogger("vrpopt.studies")

_FILE_OPTIONS = ("fleet", "items", "distances", "durations")


def read_study(path: FilePath) -> Study:
    """Read a study from TOML. The files that it names are relative to its own folder."""
    source, folder = load(path), Path(path).parent
    with source.blamed():
        keys = list(inspect.signature(Study).parameters)
        given = _in_small_letters(_parse(source), keys)
        require_known_keys(given, "the study", keys)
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
        for note in open_end_notes(source):
            log.warning("%s", source.error(f"{note}."))
        return Study(**{"name": source.stem, **given})


def as_reference(entry: object, methods: list[Method], folder: Path) -> Method | str | None:
    if entry == NO_REFERENCE:
        return None
    return next((m.name for m in methods if m.name == entry), None) or _method(entry, folder)


def _parse(source: Source) -> dict[str, Any]:
    lines = source.lines  # which also holds the file to the limits on size
    try:
        document = tomllib.loads(source.text)
    except tomllib.TOMLDecodeError as error:
        source.require_decoded(lines, option=False)
        advice = ""
        if at := re.search(r"line (\d+), column (\d+)", str(error)):
            advice = advice_near(source.text.split("\n")[int(at[1]) - 1], int(at[2]))
        raise InputError(f"invalid TOML: {error}.{advice}") from None
    except (RecursionError, ValueError):
        raise InputError(
            "invalid TOML: it is nested too deeply, or a number is too long."
        ) from None
    if UNDECODABLE in repr(document):  # and not only in comments
        source.require_decoded(lines, option=False)
    return document


def _in_small_letters(table: dict[str, Any], keys: Collection[str]) -> dict[str, Any]:
    """Only our own keys change: those of a user's function stay as they are."""
    changed = {}
    for typed, value in table.items():
        if (key := typed.lower() if typed.lower() in keys else typed) in changed:
            raise InputError(f"the key {label(key)} appears twice in one table.")
        changed[key] = value
    return changed


def _table(entry: object, key: str, what: str, *takers: Callable[..., object]) -> dict[str, Any]:
    """An entry as a table of options for `takers`. Text is the short form."""
    if isinstance(entry, str):
        return {key: entry}
    if not isinstance(entry, dict):
        raise InputError(f"{what} must be text or a table, not {entry!r}.")
    keys = {name for taker in takers for name in inspect.signature(taker).parameters}
    return _in_small_letters(entry, {key, "generate", "name", *keys})


def _method(entry: object, folder: Path) -> Method:
    options = _table(entry, "method", "a method", Method)
    if "method" not in options:
        raise InputError(f'the table {entry} has no "method".')
    name = as_name(options.pop("method"), "method")
    if name.lower() in METHODS:
        return Method(
            name.lower(), **_in_small_letters(options, inspect.signature(solve).parameters)
        )
    return Method(resolve(name, folder), **options)


def _instances(entry: object, folder: Path) -> Iterator[Instance]:
    options = _table(entry, "file", "an instance", read, generate)
    if ("file" in options) == ("generate" in options):
        raise InputError(f'the table {entry} must have either "file" or "generate".')
    key, maker = ("file", read) if "file" in options else ("generate", generate)
    _, *keywords = inspect.signature(maker).parameters
    require_known_keys(options, "an instance", [key, "name", *keywords])
    what: Any = as_name(options.pop(key), key)
    name = options.pop("name", None)
    for option in options.keys() & _FILE_OPTIONS:
        options[option] = folder / as_name(options[option], option)
    for source in _files(what, folder) if key == "file" else [what.lower()]:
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
