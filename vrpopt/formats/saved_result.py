"""What a result's JSON file says besides its plan. Nothing here can be checked, only quoted."""

from typing import NamedTuple, get_args

from vrpopt.formats.json_text import Record, is_json, parse_json, require_format
from vrpopt.formats.solution_json import FORMAT, VERSION
from vrpopt.formats.source import FilePath, load
from vrpopt.problem.result import Progress, Status
from vrpopt.problem.validation import as_list, as_number, as_text, require_choice


class SavedResult(NamedTuple):
    instance: str
    status: Status
    objective: float | None
    lower_bound: float | None
    seconds: float
    message: str | None
    history: tuple[Progress, ...]
    has_plan: bool


def read_saved_result(path: FilePath) -> SavedResult | None:
    """None if the file holds a plan alone."""
    source = load(path)
    document = parse_json(source) if is_json(source) else None
    if not isinstance(document, Record) or "status" not in document:
        return None
    require_format(document, FORMAT, VERSION)
    with source.blamed():
        require_choice(document["status"], "status", get_args(Status))
        return SavedResult(
            instance=as_text(document.get("instance", ""), "instance"),
            status=document["status"],
            objective=_number(document, "objective"),
            lower_bound=_number(document, "lower_bound"),
            seconds=_number(document, "seconds") or 0.0,
            message=as_text(document.get("message") or "", "message") or None,
            history=tuple(
                _moment(entry, document)
                for entry in as_list(document.get("history", ()), "history")
            ),
            has_plan=bool(document.get("routes")),
        )


def _moment(entry: object, document: Record) -> Progress:
    if not isinstance(entry, Record):
        raise document.place.error(f"each entry of history must be an object, not {entry!r}.")
    with entry.place.blamed():
        seconds = as_number(entry.get("seconds"), "seconds")
        phase = as_text(entry.get("phase", ""), "phase")
        costs = _number(entry, "objective"), _number(entry, "lower_bound")
        return Progress(seconds, phase, *costs, vehicles=None)


def _number(record: Record, key: str) -> float | None:
    return None if record.get(key) is None else as_number(record[key], key)
