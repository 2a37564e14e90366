import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def benchmarks():
    """The folder of public benchmark files, which the project does not ship."""
    folder = os.environ.get("VRPOPT_BENCHMARKS")
    if not folder:
        pytest.skip("set VRPOPT_BENCHMARKS to the folder of public benchmark files")
    return Path(folder)
