import csv
import sys

import pytest

import vrpopt
from tests.studies.made import CORNER
from vrpopt.cli import main

MINE = """
from legs import direct

def trips(instance):
    return direct(instance)

def nothing(instance):
    return []
"""


@pytest.fixture
def study(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    vrpopt.write(CORNER, "corner.json")
    (tmp_path / "mine.py").write_text(MINE)
    (tmp_path / "legs.py").write_text("def direct(i): return [[c.id] for c in i.customers]")

    def run(words):
        with pytest.raises(SystemExit) as ending:
            main(["study", *words.split()])
        return ending.value.code, *capfd.readouterr()

    yield run
    sys.modules.pop("legs", None)


def test_a_study_from_arguments_is_stored_and_written(study, tmp_path):
    words = "corner.json --customers 2 -m mine.py:trips --seeds 2 --reference none -o rows.csv"
    status, out, err = study(words)
    assert (status, "16.00" in out, "2/2 corner, trips" in err) == (0, True, True)
    (row,) = csv.DictReader((tmp_path / "rows.csv").read_text(encoding="utf-8").splitlines())
    assert (row["Plans"], row["Mean"]) == ("2", "16.0")
    assert "2 of 2 runs are in the store" in study(words)[2]


def test_a_toml_file_gains_methods_and_keeps_its_store_beside_it(study, tmp_path):
    (tmp_path / "in").mkdir()
    text = 'instances = ["../corner.json"]\nmethods = ["../mine.py:trips"]\nreference = "none"'
    (tmp_path / "in" / "trial.toml").write_text(text)
    status, out, _ = study("in/trial.toml -m mine.py:nothing")
    assert (status, "24.00" in out, "invalid" in out) == (1, True, True)
    assert (tmp_path / "in" / "trial.runs.jsonl").exists()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("wong", "wong is not a ready study"),
        ("wang E022", "give one ready study"),
        ("wang --min-stops 2", "--min-stops is for a study of instances"),
        ("wang --reference milp", "--reference is for a study of instances"),
        ("wang --full .", "needs the public file cvrp/E/E-n23-k3.vrp"),
        ("wang --full nowhere", "nowhere: no such folder"),
        ("wang -o out.pdf", "must end in .csv"),
        ("wang -o out.csv --store out.csv", "both the store and an output"),
        ("E022 -m ga --full .", "--full is for the ready studies"),
        ("lost.toml", "lost.toml: cannot read the file"),
    ],
)
def test_bad_input_gets_one_message(study, words, cause):
    status, out, err = study(words)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err
