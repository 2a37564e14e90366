import contextlib
import re
import sys
from pathlib import Path

import pytest

import vrpopt
from tests.studies.made import CORNER
from vrpopt.studies import read_study

SAMPLE = Path(__file__).parent / "samples" / "study.toml"


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_every_part_of_the_file_arrives(encoding, newline, tmp_path):
    path = tmp_path / "study.toml"
    path.write_text(SAMPLE.read_text(encoding="utf-8"), encoding=encoding, newline=newline)
    study = read_study(path)
    assert (study.name, study.seeds, study.time_limit) == ("Café trial", (3, 5), 2.5)
    sizes = {instance.name: len(instance.customers) for instance in study.instances}
    assert sizes == {"E022": 21, "five": 5, "vrpsdp-n4-s1": 4}
    assert [(m.name, m.method, m.runs, m.time_limit) for m in study.methods] == [
        ("ga", "ga", None, None),
        ("basic", "roulette-ga", 1, None),
        ("cpsat", "cpsat", 1, 30),
    ]
    assert study.methods[1].options == {"parameters": {"variant": "basic"}}
    assert study.reference == "cpsat"


def test_paths_are_relative_to_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    for name in "ba":
        vrpopt.write(CORNER.replace(name=name), tmp_path / f"{name}.json")
    (tmp_path / "mine.py").write_text("def tour(instance): return 'toured'")
    text = 'instances = ["*.json"]\nmethods = ["mine.py:tour"]\nreference = "tour"'
    (tmp_path / "trial.toml").write_text(text)
    study = read_study(tmp_path / "trial.toml")
    (method,) = study.methods
    assert (study.name, [instance.name for instance in study.instances]) == ("trial", ["a", "b"])
    assert (method.method(None), study.reference) == ("toured", "tour")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("seeds", "seed", 'Did you mean "seeds"'),
        ("2.5", "2,5", r"invalid TOML.*line 4.*decimals with a point"),
        ("2.5", "nan", "time_limit must be finite"),
        ("2.5", "-2.5", "time_limit must not be negative"),
        ('"E022"', r'"C:\data\a.vrp"', "line 6.*forward slashes"),
        ('"E022"', "\u201cE022\u201d", "line 6.*straight quotation marks"),
        ("[3, 5]", "[" * 5000, "nested too deeply"),
        ("[3, 5]", "1_000_000_000", "the most is 100,000"),
        ("customers = 4", "customers = 10_000_000", "at most 5,000"),
        ("seeds", "SEEDS = 1\nseeds", 'the key "seeds" appears twice'),
        ("2.5", '"2.5"', "time_limit must be a number"),
        ("customers = 5", "customer = 5", 'Did you mean "customers"'),
        ('"E022"', '"*.vrp"', r'no file matches "\*.vrp"'),
        ('"E022"', "22", "an instance must be text or a table"),
        ('file = "cvrp-small", ', "", 'either "file" or "generate"'),
        ('method = "ga"', 'name = "ga"', 'has no "method"'),
        ('"ga"', '"mine.py:tour"', "no such file"),
        ('"ga"', '"mine.py"', "names no function"),
        ('"ga"', '"math:tour"', 'math has no function "tour"'),
        ("runs", "run", 'Did you mean "runs"'),
    ],
    ids=lambda value: value[:30],
)
def test_a_mistake_is_named_with_its_file(old, new, cause, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    path = tmp_path / "study.toml"
    path.write_text(SAMPLE.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    with pytest.raises(vrpopt.InputError, match=f"study.toml: .*{cause}"):
        read_study(path)


def described(study):
    methods = [vars(method) for method in study.methods]
    return vars(study) | {"methods": methods}


def test_letter_case_and_stray_bytes_in_comments_change_nothing(tmp_path):
    text = SAMPLE.read_text(encoding="utf-8").replace("variant", "'variant'")
    text = re.sub(r'\w+(?= =)|\[\w+\]|"ga"|"vrpsdp"', lambda word: word[0].upper(), text)
    path = tmp_path / "study.toml"
    path.write_bytes(text.encode().replace(b"2.5", b"2.5  # d\xe9lai"))
    assert described(read_study(path)) == described(read_study(SAMPLE))


def test_a_file_cut_inside_a_number_is_reported(tmp_path, caplog):
    text = 'instances = ["E022"]\nmethods = ["ga"]\ntime_limit = 300\n'
    path = tmp_path / "study.toml"
    for end in range(text.index("300") + 1, len(text) + 1):
        path.write_text(text[:end])
        caplog.clear()
        read_study(path)
        assert ("may be cut short" in caplog.text) == (end < len(text))


def test_a_file_cut_anywhere_is_refused_or_has_the_same_instances(tmp_path):
    data, path, whole = SAMPLE.read_bytes(), tmp_path / "study.toml", read_study(SAMPLE)
    for end in range(len(data)):
        path.write_bytes(data[:end])
        with contextlib.suppress(vrpopt.InputError):
            assert read_study(path).instances == whole.instances


def test_a_legacy_code_page_is_refused_at_its_line(tmp_path):
    path = tmp_path / "study.toml"
    path.write_text(SAMPLE.read_text(encoding="utf-8"), encoding="cp1252")
    with pytest.raises(vrpopt.InputError, match="line 2: this text is not in UTF-8"):
        read_study(path)
