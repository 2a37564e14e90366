import numpy as np
import pytest

from vrpopt.heuristics.papers.pace import Pace
from vrpopt.problem.run import Budget, Run


@pytest.fixture(autouse=True)
def wrapping_integers():
    """Kernels that Python runs would warn of the overflow that the random numbers rely on."""
    with np.errstate(over="ignore"):
        yield


@pytest.fixture
def pace_for():
    return lambda instance: Pace(Run(instance), Budget())


@pytest.fixture
def reports(monkeypatch):
    """What the checker says of each plan that is offered. A run drops a bad one in silence."""
    seen, offer = [], Run.offer

    def recording_offer(run, solution):
        seen.append(offer(run, solution))
        return seen[-1]

    monkeypatch.setattr(Run, "offer", recording_offer)
    return seen
