import pytest

import vrpopt


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes under a name that says nothing about the format."""

    def save(content):
        path = tmp_path / "input.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def parse(saved):
    return lambda content, **options: vrpopt.read(saved(content), **options)
