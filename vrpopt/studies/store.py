"""The store: one line of JSON for each finished run, added as soon as the run ends."""

import json
import logging
import math
import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, fields
from itertools import islice
from typing import Any, TextIO, get_args

from vrpopt.formats.decoding import marked_encoding
from vrpopt.formats.json_text import Record, require_format
from vrpopt.formats.output import require_writable, write_text
from vrpopt.formats.source import FilePath, Place, reason
from vrpopt.problem.result import Progress, Status
from vrpopt.problem.solution import Solution
from vrpopt.problem.validation import as_count, as_text, require_choice
from vrpopt.studies.record import StudyRun

FORMAT = "vrpopt-study-run"
VERSION = 1

log = logging.getLogger("vrpopt.studies")

_OPENING = json.dumps({"format": FORMAT}).removesuffix("}")
_UNLIMITED = "inf"  # JSON has no such number
_MARK = "\N{BYTE ORDER MARK}"
_STATUSES = (*get_args(Status), "invalid", "failed")
_TEXTS = ("instance", "method", "key", "instance_hash", "algorithm", "finished_at")
_FIGURES = (
    "objective",
    "lower_bound",
    "vehicles",
    "vehicles_lower_bound",
    "start_objective",
    "seconds",
)
_LONGEST_FIRST_LINE = 50 * 10**6


def read_runs(store: FilePath) -> list[StudyRun]:
    """Every run in a store, oldest first. A damaged line is reported and passed over."""
    with _blamed(store, "read"), _opened(store) as file:
        _require_store(file, Place(os.fspath(store)))
        file.seek(0)
        return list(_parse(file, os.fspath(store)))


class Store:
    """The latest run for each key. Without a path, nothing outlives the process."""

    def __init__(self, path: FilePath | None) -> None:
        self.runs: dict[str, StudyRun] = {}
        self._path = path
        self._lock = threading.Lock()
        if path is not None:
            require_writable(path)
            if os.path.exists(path):
                self.runs = {run.key: run for run in read_runs(path)}
                _make_ready_for_more(path)

    def add(self, run: StudyRun) -> None:
        with self._lock:
            if self._path is not None:
                with _blamed(self._path, "write"), open(self._path, "ab") as file:
                    file.write(_encode(run))
                    file.flush()
                    os.fsync(file.fileno())
            self.runs[run.key] = run


@contextmanager
def _blamed(path: FilePath, verb: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Place(os.fspath(path)).error(f"cannot {verb} the store: {reason(error)}.") from None


def _opened(path: FilePath) -> TextIO:
    """A store is read line by line, so it may grow to any size."""
    with open(path, "rb") as file:
        encoding = marked_encoding(file.read(4)) or "utf-8"
    errors = "surrogateescape" if encoding == "utf-8" else "replace"
    return open(path, encoding=encoding, errors=errors)


def _make_ready_for_more(path: FilePath) -> None:
    """Make sure that the next run continues neither another encoding nor a line that is cut off."""
    with _blamed(path, "write"):
        with _opened(path) as file:
            text = None if file.encoding == "utf-8" else file.read()
        if text is not None:
            write_text(path, text)
        with _opened(path) as file:
            last = "".join(line for line in file if not line.endswith("\n"))
        if _document(last) is not None:
            with open(path, "ab") as ending:
                ending.write(b"\n")
        elif last:
            os.truncate(path, os.path.getsize(path) - len(last.encode(errors="surrogateescape")))


def _require_store(file: TextIO, place: Place) -> None:
    """A store is empty, begins like a run, or has a run below a title."""
    lines = islice(iter(lambda: file.readline(_LONGEST_FIRST_LINE), ""), 10)
    for number, line in enumerate(lines):
        # A power cut can leave zeros where the last bytes were to go.
        opening = line.lstrip(_MARK)[: len(_OPENING)].rstrip("\0")
        if number == 0 and _OPENING.startswith(opening):
            return
        if (document := _document(line)) and document.get("format") == FORMAT:
            return
    file.seek(0)
    if file.read(1):
        raise place.error("this is not the store of a study. Choose another file.")


def _parse(lines: Iterable[str], name: str) -> Iterator[StudyRun]:
    for number, line in enumerate(lines, start=1):
        if not line.lstrip(_MARK).strip():
            continue
        place, document = Place(name, number), _document(line)
        if document is not None:
            document.place = place
            require_format(document, FORMAT, VERSION)
        try:
            yield _decode(document or {})
        except (KeyError, TypeError, ValueError):
            log.warning("%s", place.error("this run is cut off or damaged, and is left out."))


def _document(line: str) -> Record | None:
    try:
        document = json.loads(line.lstrip(_MARK).encode())  # stray bytes fail to encode
    except (RecursionError, ValueError):
        return None
    return Record(document) if isinstance(document, dict) else None


def _encode(run: StudyRun) -> bytes:
    document: dict[str, Any] = {"format": FORMAT, "version": VERSION, **vars(run)}
    if run.solution is not None:
        document["solution"] = [asdict(route) for route in run.solution]
    if run.time_limit == math.inf:
        document["time_limit"] = _UNLIMITED
    return json.dumps(document).encode() + b"\n"


def _decode(document: dict[str, Any]) -> StudyRun:
    given = {field.name: document[field.name] for field in fields(StudyRun)}
    if given["solution"] is not None:
        given["solution"] = Solution(given["solution"])
    if given["time_limit"] == _UNLIMITED:
        given["time_limit"] = math.inf
    given["history"] = tuple(Progress(*moment) for moment in given["history"])
    run = StudyRun(**given)
    _require_sound(run)
    return run


def _require_sound(run: StudyRun) -> None:
    """Refuse values that no run has, before they reach a table as a cost or a bound."""
    require_choice(run.status, "status", _STATUSES)
    for name in _TEXTS:
        as_text(getattr(run, name), name)
    as_count(run.workers, "workers")
    as_count(run.seed, "seed")
    figures = [getattr(run, name) for name in _FIGURES]
    figures += [None if run.time_limit == math.inf else run.time_limit]
    for moment in run.history:
        figures += [moment.seconds, moment.objective, moment.lower_bound, moment.vehicles]
    if not all(figure is None or 0 <= figure < math.inf for figure in figures):
        raise ValueError("a figure is negative or not finite")
    if not (isinstance(run.options, dict) and isinstance(run.versions, dict)):
        raise TypeError("the options and versions must be objects")
    if run.status in ("optimal", "feasible") and None in (run.objective, run.solution):
        raise ValueError("the run has lost its plan")
