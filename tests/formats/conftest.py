import pytest

import vrpopt
from tests.formats.files import PLAN_SAMPLES, SAMPLES


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes under a name that says nothing about the format."""

    def save(content):
        path = tmp_path / "input.dat"
        path.unlink(missing_ok=True)  # some file systems flush a file that is overwritten
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def parse(saved):
    return lambda content, **options: vrpopt.read(saved(content), **options)


@pytest.fixture
def reader(saved, parse):
    """What reads content of the same kind as a sample."""

    def like(name):
        if name not in PLAN_SAMPLES:
            return parse
        instance = vrpopt.read(SAMPLES / PLAN_SAMPLES[name])
        return lambda content: vrpopt.read_solution(instance, saved(content))

    return like
