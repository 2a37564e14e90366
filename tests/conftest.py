import os
import signal
from pathlib import Path

import pytest


def pytest_configure():
    # A shell's background jobs ignore Ctrl-C, and so would the tests that send it.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def benchmarks():
    """The folder of public benchmark files, which the project does not ship."""
    folder = os.environ.get("VRPOPT_BENCHMARKS")
    if not folder:
        pytest.skip("set VRPOPT_BENCHMARKS to the folder of public benchmark files")
    return Path(folder)
