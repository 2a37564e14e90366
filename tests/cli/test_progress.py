import os
import sys

import pytest

from vrpopt import Progress
from vrpopt.cli.progress import live_progress


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_phase_cost_bound_and_gap(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "100")
    screen, device = os.openpty()
    with open(device, "w") as terminal, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", terminal)
        with live_progress() as on_progress:
            on_progress(Progress(1.0, "milp", 200.0, 150.0, 3))
        print("end", file=terminal, flush=True)
        shown = b""
        while b"end" not in shown:
            shown += os.read(screen, 4096)
    os.close(screen)
    assert b"milp  best 200  bound 150  gap 25.00%" in shown


def test_a_pipe_gets_no_progress(capsys):
    with live_progress() as on_progress:
        assert on_progress is None
    assert capsys.readouterr() == ("", "")
