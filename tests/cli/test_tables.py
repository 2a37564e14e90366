"""The commands on tables, with the files in examples/."""

import shutil
from pathlib import Path

import pytest

import vrpopt
from vrpopt.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def call(line):
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        return stop.value.code, " ".join("".join(capsys.readouterr()).split())

    return call


def test_tables_survive_conversion_to_json(run):
    assert run("convert orders.csv day.json --fleet vehicles.csv --items items.csv")[0] == 0
    copy = vrpopt.read("day.json")
    assert copy == vrpopt.read("orders.csv", fleet="vehicles.csv", items="items.csv")
    assert (copy.ids[1], copy.clock, copy.geographic, copy.speed) == ("007", True, True, 40)
    assert '"distances"' not in Path("day.json").read_text(encoding="utf-8")
    assert not any("assumed" in note for note in vrpopt.read("day.json", speed=50).notes)


def test_degrees_are_not_written_as_a_plane(run):
    Path("globe.csv").write_text("id,lat,lon,demand\n0,0,0,0\n1,0,1,1\n")
    assert run("convert globe.csv globe.vrp --capacity 1 --speed 60")[0] == 0
    assert vrpopt.read("globe.vrp").distances[0, 1] == pytest.approx(111.195, abs=1e-3)


def test_a_plan_is_shown_in_clock_times(run):
    Path("one.csv").write_text("id,x,y,Kisten,opens,service\nD,0,0,,7:00,\n007,9,12,1,8:30,10\n")
    Path("plan.json").write_text('[["007"]]')
    status, out = run("check one.csv plan.json --capacity 1 --speed 30 --column delivery=Kisten")
    assert status == 0
    assert "08:00 09:10 007 at 08:30" in out  # 15 at 30 an hour take half an hour
    assert '"Kisten" as delivery' in out
    assert "speed 30 an hour" in out


def test_control_characters_do_not_reach_the_terminal(run):
    Path("one.csv").write_text("id,x,y,kg,\x1b[2J\nD,0,0,,\nA,3,4,1,\n")
    Path("plan.json").write_text('[["A"]]')
    status, out = run("check one.csv plan.json --capacity 1")
    assert (status, "[2J" in out, "\x1b" in out) == (0, True, False)


def test_bad_tables_are_bad_input(run):
    for line, advice in [("", "--capacity"), ("--capacity 15 --column kg", "FIELD=NAME")]:
        status, out = run(f"solve orders.csv {line}")
        assert (status, advice in out) == (2, True)
