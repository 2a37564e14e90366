"""JSON that is read strictly, with a line for each object, and written one record a line."""

import json
import math
import re
from typing import Any

from vrpopt.formats.source import FileError, Place, Source
from vrpopt.formats.syntax_advice import advice_near
from vrpopt.problem.validation import LARGEST_VALUE, as_count, label

# No format of ours goes deeper than 6, and the largest instance has under 2 million parts.
MOST_DEPTH = 20
MOST_PARTS = 3_000_000

_STRING_OR_BRACKET = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?|[][{}]')
# JSON may stand below a title, which must not look like a damaged part of it.
_START = re.compile(r'\s*(?=\{|\[\s*+(?![^\W\d]))|(?:[^][{}"\n]*+\n){1,40}\s*(?=\{\s*"|\[\s*[\[{])')
# The keys whose values are words of ours, not the user's own text.
_CHOICES = ("format", "rounding", "objective", "split", "lifo", "rotation", "stability")


class Record(dict[str, Any]):
    """A JSON object that knows where it begins."""

    place: Place


def is_json(source: Source) -> bool:
    return _START.match(source.opening) is not None


def parse_json(source: Source) -> Any:
    """Keys, and choices such as a rounding, come back in small letters."""
    source.require_decoded()
    text = source.text
    if (title := _START.match(source.opening)) and title[0].strip():
        text = re.sub(".", " ", title[0]) + text[title.end() :]
    places = iter(_object_places(source))

    def record(pairs: list[tuple[str, Any]]) -> Record:
        made = Record()
        made.place = next(places)
        for typed, value in pairs:
            if (key := typed.lower()) in made:
                raise made.place.error(f"the key {label(key)} appears twice in one object.")
            made[key] = value.lower() if key in _CHOICES and isinstance(value, str) else value
        return made

    try:
        return json.loads(text, object_pairs_hook=record)
    except json.JSONDecodeError as error:
        raise Place(source.file, error.lineno).error(_cause(error)) from None
    except FileError:
        raise
    except ValueError:  # Python refuses to convert thousands of digits
        digits = re.search("(?<![0-9])[0-9]{640}", text)
        place = source.place_at(digits.start()) if digits else source
        raise place.error("a number has far too many digits.") from None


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


def _cause(error: json.JSONDecodeError) -> str:
    text, at = error.doc, error.pos
    before, after = text[max(0, at - 100) : at], text[at : at + 100]
    if not after.strip() or (error.msg.startswith("Unterminated") and "\n" not in after):
        advice = " Is the file cut short?"
    elif after[0] in "]}" and before.rstrip().endswith(","):
        advice = " Remove the comma after the last entry."
    else:
        advice = advice_near(before + after, len(before) + 1)
    return f"invalid JSON at column {error.colno}: {error.msg.removesuffix(' at')}.{advice}"


def _object_places(source: Source) -> list[Place]:
    """Where each object opens, in the order in which they close. Enforces the limits on JSON."""
    places: list[Place] = []
    opened: list[int] = []
    line, position = 1, 0
    for count, match in enumerate(_STRING_OR_BRACKET.finditer(source.text)):
        if count == MOST_PARTS:
            raise source.error(f"the JSON has more than {MOST_PARTS:,} texts and brackets.")
        if (mark := match[0]) in ("{", "["):
            line += source.text.count("\n", position, match.start())
            position = match.start()
            opened.append(line)
            if len(opened) > MOST_DEPTH:
                cause = f"the JSON is nested too deeply: the limit is {MOST_DEPTH} levels."
                raise Place(source.file, line).error(cause)
        elif mark in ("}", "]") and opened:
            start = opened.pop()
            if mark == "}":
                places.append(Place(source.file, start))
    return places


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
