"""The store: one line of JSON for each finished run, added as soon as the run ends."""

import json
import logging
import math
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from vrpopt.formats.json_text import Record, require_format
from vrpopt.formats.output import require_writable
from vrpopt.formats.source import FilePath, Place, reason
from vrpopt.problem.result import Progress
from vrpopt.problem.solution import Solution
from vrpopt.studies.record import StudyRun

FORMAT = "vrpopt-study-run"
VERSION = 1

log = logging.getLogger("vrpopt.studies")

_OPENING = json.dumps({"format": FORMAT}).removesuffix("}").encode()
_UNLIMITED = "inf"  # JSON has no such number


def read_runs(store: FilePath) -> list[StudyRun]:
    """Every run in a store, oldest first. A damaged line is reported and passed over."""
    with _blamed(store, "read"):
        return list(_parse(Path(store).read_bytes(), os.fspath(store)))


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
                _mend_last_line(path)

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


def _mend_last_line(path: FilePath) -> None:
    """Make sure that the next run does not continue a line that was cut off."""
    with _blamed(path, "write"), open(path, "r+b") as file:
        last = file.read().rpartition(b"\n")[2]
        if _document(last) is not None:
            file.write(b"\n")
        elif last:
            file.truncate(file.tell() - len(last))


def _parse(data: bytes, name: str) -> Iterator[StudyRun]:
    # A power cut can leave zeros where the last bytes were to go.
    if not _OPENING.startswith(data[: len(_OPENING)].rstrip(b"\0")):
        raise Place(name).error("this is not the store of a study. Choose another file.")
    for number, line in enumerate(data.split(b"\n"), start=1):
        if not line.strip():
            continue
        place, document = Place(name, number), _document(line)
        if document is not None:
            document.place = place
            require_format(document, FORMAT, VERSION)
        try:
            yield _decode(document or {})
        except (KeyError, TypeError, ValueError):
            log.warning("%s", place.error("this run is cut off or damaged, and is left out."))


def _document(line: bytes) -> Record | None:
    try:
        return Record(json.loads(line))
    except (TypeError, ValueError):
        return None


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
    return StudyRun(**given)
