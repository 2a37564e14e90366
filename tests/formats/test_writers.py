from dataclasses import replace

import numpy as np
import pytest

import vrpopt
from tests.formats.files import SAMPLES
from tests.tiny import tiny_instance
from vrpopt import InputError
from vrpopt.formats.output import replacing


def test_json_round_trips_every_feature(tmp_path):
    stored = vrpopt.read(SAMPLES / "instance-v1.json")
    for instance in [stored, *map(tiny_instance, range(60))]:
        vrpopt.write(instance, tmp_path / "out.json")
        assert vrpopt.read(tmp_path / "out.json") == instance


def test_vrplib_round_trips_with_its_own_ids(tmp_path):
    corner = vrpopt.read(SAMPLES / "corner.vrp")
    for instance in (
        corner,
        corner.replace(distances=np.arange(16).reshape(4, 4) / 3, rounding="none"),
    ):
        vrpopt.write(instance, tmp_path / "out.vrp")
        assert vrpopt.read(tmp_path / "out.vrp") == instance


@pytest.mark.parametrize("name", ["solomon.txt", "golden.txt", "split.sd"])
def test_vrplib_counts_from_one_and_keeps_the_problem(tmp_path, name):
    instance = vrpopt.read(SAMPLES / name)
    vrpopt.write(instance, tmp_path / "out.vrp")
    copy = vrpopt.read(tmp_path / "out.vrp")
    assert copy.customers == tuple(replace(c, id=c.id + 1) for c in instance.customers)
    assert (copy.vehicle_types, copy.split) == (instance.vehicle_types, instance.split)
    assert np.array_equal(copy.distances, instance.distances)


def test_vrplib_refuses_what_it_cannot_hold(tmp_path):
    with pytest.raises(InputError, match=r"ids other.*vehicles-first.*time cost.*\.json"):
        vrpopt.write(vrpopt.read(SAMPLES / "instance-v1.json"), tmp_path / "out.vrp")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "message"), [("out.txt", "must end in"), ("absent/out.json", "folder does not exist")]
)
def test_bad_paths(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        vrpopt.write(vrpopt.read("E022"), tmp_path / name)


def test_a_failed_write_keeps_the_old_file(tmp_path):
    path = tmp_path / "plan.json"
    path.write_text("old")

    def interrupted_write():
        with replacing(path) as draft:
            draft.write_text("half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted_write()
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]
