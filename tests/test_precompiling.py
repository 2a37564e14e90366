import os
import sys
import time
from contextlib import nullcontext
from pathlib import Path

import pytest

from vrpopt.precompiling import note_compilation, precompiling


def leave_a_mark():
    Path(os.environ["NUMBA_CACHE_DIR"], str(os.getpid())).touch()


def fail():
    raise RuntimeError


def leave_a_mark_and_hang():
    leave_a_mark()
    time.sleep(600)


def test_one_other_process_runs_the_loaders_once_something_must_be_compiled(tmp_path):
    with precompiling([leave_a_mark], nullcontext):
        note_compilation(str(tmp_path))
        note_compilation(str(tmp_path))
    (mark,) = tmp_path.iterdir()
    assert int(mark.name) != os.getpid()


def test_no_process_starts_with_a_warm_cache_or_after_the_block(tmp_path, monkeypatch):
    monkeypatch.delattr("subprocess.Popen")
    with precompiling([leave_a_mark], nullcontext):
        pass
    note_compilation(str(tmp_path))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "value"), [("frozen", True), ("executable", None), ("executable", "missing/python")]
)
def test_without_a_python_to_run_the_block_goes_on(name, value, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, name, value, raising=False)
    with precompiling([leave_a_mark], nullcontext):
        note_compilation(str(tmp_path))
    assert not list(tmp_path.iterdir())


def test_a_failure_of_the_other_process_is_not_the_solves(tmp_path, capfd):
    with precompiling([fail], nullcontext):
        note_compilation(str(tmp_path))
    assert capfd.readouterr() == ("", "")


@pytest.mark.skipif(os.name != "posix", reason="asks for a process by signal 0")
def test_ctrl_c_leaves_no_process_behind(tmp_path):
    def interrupted():
        with precompiling([leave_a_mark_and_hang], nullcontext):
            note_compilation(str(tmp_path))
            for _ in range(6000):
                if any(tmp_path.iterdir()):
                    raise KeyboardInterrupt
                time.sleep(0.01)
            pytest.fail("the other process never began")

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    (mark,) = tmp_path.iterdir()
    with pytest.raises(ProcessLookupError):
        os.kill(int(mark.name), 0)
