"""The benchmark scripts fail on a false claim, and never on a run that was merely cut short."""

import pytest

from benchmarks.scripts import contradicts


@pytest.mark.parametrize(
    ("status", "cost", "bound", "proved", "wrong"),
    [
        ("optimal", 100.004, 100.004, True, False),
        ("feasible", 110, 90, True, False),
        ("feasible", 110, None, True, False),
        ("unknown", None, 90, True, False),
        ("unknown", None, None, True, False),
        ("optimal", 99, 99, False, False),
        ("optimal", 99, 99, True, True),
        ("optimal", 101, 101, False, True),
        ("unknown", None, 101, False, True),
        ("infeasible", None, None, False, True),
    ],
)
def test_a_result_against_a_published_cost_of_100(status, cost, bound, proved, wrong):
    result = {"status": status, "objective": cost, "lower_bound": bound}
    assert contradicts(result, 100, proved=proved) is wrong
