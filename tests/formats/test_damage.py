"""A damaged file is refused, or reads rightly, or has a note. Any other exception fails a test."""

import json
import random
import re
from dataclasses import replace

import pytest

import vrpopt
from tests.formats.files import INSTANCE_SAMPLES, PLAN_SAMPLES, SAMPLES, sample
from vrpopt import InputError
from vrpopt.problem.checker import judge

NUMBER = re.compile(r'(?<![\w."#-])[0-9]+(\.[0-9]+)?(?![\w"-])')
JUNK = ["", "0", "1e999", "1e12", "x", "[]", "{}", "null", "\n", ":", "EOF", ";", ",", '"', "#"]


def drawn(kind, seed=0):
    """A file in which every number has several digits, so that a cut changes it."""
    rng = random.Random(seed)

    def rows(count, width, first=None):
        return [
            " ".join(map(str, [*([] if first is None else [first + at]), *numbers]))
            for at, numbers in enumerate(
                sorted(rng.sample(range(10, 99), width)) for _ in range(count)
            )
        ]

    lines = {
        "solomon": [
            "r",
            "VEHICLE",
            "NUMBER CAPACITY",
            "25 200",
            "0 5 5 0 0 999 0",
            *rows(25, 6, 1),
        ],
        "golden": ["3 2 999999 0 0 0", *rows(2, 4), *rows(1, 2), *rows(3, 3)],
        "split": ["3 50", *rows(1, 3), *rows(4, 2)],
        "2l": sample("2l.txt", ("6    2", "6    12")).splitlines(),
        "tsp": [
            "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION",
            *rows(3, 2, 1),
            "EOF",
        ],
    }[kind]
    return "\n".join([*lines, ""])


FILES = {name: sample(name) for name in INSTANCE_SAMPLES if name != "solomon.txt"}
FILES |= {kind: drawn(kind) for kind in ("solomon", "golden", "split", "2l", "tsp")}


def cuts(text):
    data = text.encode()
    return [data[:end] for end in range(len(data))]


def row_changes(text):
    rows = text.splitlines(keepends=True)
    for at in range(len(rows)):
        yield "".join(rows[:at] + rows[at + 1 :])
        yield "".join(rows[: at + 1] + rows[at:])


def number_changes(text, *patterns):
    found = list(NUMBER.finditer(text))
    for number in random.Random(0).sample(found, min(len(found), 40)):
        for pattern in patterns:
            yield text[: number.start()] + pattern.format(number[0]) + text[number.end() :]


def word_changes(text):
    rng, words = random.Random(0), list(re.finditer(r"[^\s,]+", text))
    for word in rng.choices(words, k=100):
        yield text[: word.start()] + rng.choice(JUNK) + text[word.end() :]


def readings(read, contents):
    """Each content that is not refused, with what it reads as."""
    refusals = []
    for content in contents:
        try:
            yield content, read(content)
        except InputError as error:
            refusals.append(str(error))
    assert refusals
    assert all("input.dat" in message for message in refusals)


def problem(instance):
    return instance.replace(name="", notes=())


def as_it_says(text):
    """What a JSON file says, by another way than our reader."""
    document = json.loads(text)
    return vrpopt.Instance(**{k: v for k, v in document.items() if k not in ("format", "version")})


@pytest.mark.parametrize("name", FILES)
def test_an_instance_cut_at_any_byte(parse, name):
    whole = parse(FILES[name])
    for content, instance in readings(parse, cuts(FILES[name])):
        assert instance == whole or set(instance.notes) - set(whole.notes), content


def test_utf_16_cut_inside_a_character(parse):
    with pytest.raises(InputError, match=r"line 5: .*cut short"):
        parse(sample("split.sd").encode("utf-16")[:-1])


@pytest.mark.parametrize("name", FILES)
def test_an_instance_with_a_row_dropped_or_repeated(parse, name):
    whole = parse(FILES[name])
    for text, instance in readings(parse, row_changes(FILES[name])):
        if name.endswith(".json"):
            assert problem(instance) == problem(as_it_says(text)), text
        else:
            assert problem(instance) == problem(whole) or instance.notes != whole.notes, text


@pytest.mark.parametrize("name", FILES)
def test_nan_and_infinity_are_refused_unless_they_change_nothing(parse, name):
    whole = parse(FILES[name])
    changes = number_changes(FILES[name], "NaN", "Infinity", "-inf")
    for text, instance in readings(parse, changes):
        # In JSON, infinity is a way to say that there is no limit.
        unlimited = name.endswith(".json") and "Infinity" in text
        assert problem(instance) == problem(as_it_says(text) if unlimited else whole), text


@pytest.mark.parametrize("name", FILES)
def test_only_coordinates_and_json_ids_may_be_negative(parse, name):
    def mirrored(place):
        return place if place.x is None else replace(place, x=abs(place.x), y=abs(place.y))

    whole = parse(FILES[name])
    for text, instance in readings(parse, number_changes(FILES[name], "-{}")):
        customers = map(mirrored, instance.customers)
        back = instance.replace(depot=mirrored(instance.depot), customers=customers)
        assert problem(back) == problem(whole) or -8 in instance.ids, text


@pytest.mark.slow
@pytest.mark.parametrize("name", PLAN_SAMPLES)
def test_a_damaged_plan_is_refused_or_unchanged_or_fails_the_check(reader, name):
    read, text = reader(name), sample(name)
    instance, whole = vrpopt.read(SAMPLES / PLAN_SAMPLES[name]), read(text)
    changes = [*cuts(text), *row_changes(text), *number_changes(text, "NaN", "inf", "-{}")]
    for content, plan in readings(read, changes):
        assert plan.routes == whole.routes or judge(instance, plan).violations, content


@pytest.mark.parametrize("name", [*INSTANCE_SAMPLES, *PLAN_SAMPLES])
def test_junk_raises_nothing_but_input_errors(reader, name):
    assert len(list(readings(reader(name), word_changes(sample(name))))) < 100


def test_the_notes_say_what_may_be_lost(parse):
    rows = FILES["solomon"].splitlines(keepends=True)
    assert parse("".join(rows)).notes == ()
    assert "no published file has 23 customers" in parse("".join(rows[:-2])).notes[0]
    assert "no customer 7" in parse("".join(rows[:11] + rows[12:])).notes[0]
    assert 'stops at "4" with no line end' in parse(sample("split.sd").rstrip()).notes[0]
    assert "does not end with EOF" in parse(sample("corner.vrp", ("EOF", ""))).notes[0]
