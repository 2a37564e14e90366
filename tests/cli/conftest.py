from typing import NamedTuple

import pytest

from vrpopt.cli import main
from vrpopt.exact.set_walks import compile_walks


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def words(self):
        return " ".join(self.out.split())


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    compile_walks()
    capfd.readouterr()  # a first use announces its compilation
    monkeypatch.chdir(tmp_path)
    (tmp_path / "direct.json").write_text("[[2], [3], [4]]")
    (tmp_path / "heavy.json").write_text("[[2, 3, 4]]")

    def call(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code, *capfd.readouterr())

    return call
