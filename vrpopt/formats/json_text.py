"""JSON that is read strictly, with a line for each object, and written one record a line."""

import json
import math
import re
from collections.abc import Iterator
from typing import Any

from vrpopt.formats.source import Place, Source
from vrpopt.problem.validation import LARGEST_VALUE, as_count, label

_STRING_OR_BRACE = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"|[{}]')


class Record(dict[str, Any]):
    """A JSON object that knows where it begins."""

    place: Place


def is_json(source: Source) -> bool:
    return source.text.lstrip().startswith(("{", "["))


def parse_json(source: Source) -> Any:
    source.require_decoded()
    places = _object_places(source)

    def record(pairs: list[tuple[str, Any]]) -> Record:
        made = Record()
        made.place = next(places)
        for key, value in pairs:
            if key in made:
                raise made.place.error(f"the key {label(key)} appears twice in one object.")
            made[key] = value
        return made

    try:
        return json.loads(source.text, object_pairs_hook=record, parse_int=_whole_number)
    except json.JSONDecodeError as error:
        cut = " Is the file cut short?" if not source.text[error.pos :].strip() else ""
        cause = f"invalid JSON at column {error.colno}: {error.msg.removesuffix(' at')}.{cut}"
        raise Place(source.file, error.lineno).error(cause) from None
    except RecursionError:
        raise source.error("the JSON is nested too deeply.") from None


def require_format(document: Record, name: str, newest: int) -> None:
    """Refuse another kind of document, or one from a later release. Both marks are optional."""
    if (found := document.get("format", name)) != name:
        raise document.place.error(f'expected the format "{name}", but found {label(found)}.')
    with document.place.blamed():
        version = as_count(document.get("version", 1), "version", least=1)
    if version > newest:
        raise document.place.error(
            f"the file has version {version}, but this vrpopt reads up to {newest}. Upgrade vrpopt."
        )


def render_json(document: object) -> str:
    return _spread(_plain(document), "") + "\n"


def _whole_number(digits: str) -> int | float:
    # Python refuses to convert thousands of digits; as a float they fail validation by name.
    return int(digits) if len(digits) < 100 else float(digits)


def _object_places(source: Source) -> Iterator[Place]:
    """Where each object opens, in the order in which the objects close."""
    opened, line, position = [], 1, 0
    for match in _STRING_OR_BRACE.finditer(source.text):
        if match[0] == "{":
            line += source.text.count("\n", position, match.start())
            position = match.start()
            opened.append(line)
        elif match[0] == "}":
            yield Place(source.file, opened.pop())


def _plain(value: object) -> object:
    """Whole numbers lose their ".0", and infinity, which JSON lacks, becomes null."""
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    if isinstance(value, float) and value.is_integer() and abs(value) <= LARGEST_VALUE:
        return int(value)
    return None if value == math.inf else value


def _spread(value: object, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict) and not indent:
        rows = [f'{inner}"{key}": {_spread(entry, inner)}' for key, entry in value.items()]
        return "{\n" + ",\n".join(rows) + "\n}"
    if isinstance(value, list) and value and isinstance(value[0], dict | list):
        rows = [inner + json.dumps(entry, ensure_ascii=False) for entry in value]
        return "[\n" + ",\n".join(rows) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False)
