"""Proofs of published optima."""

import pytest

import vrpopt


def assert_optimum(result, value):
    assert result.status == "optimal"
    assert result.objective == pytest.approx(value, abs=0.006)


@pytest.mark.parametrize("method", ["auto", "milp", "cpsat"])
def test_e022(method):
    result = vrpopt.solve(vrpopt.read("E022"), method=method)
    assert_optimum(result, 375.28)
    assert result.vehicles == result.vehicles_lower_bound == 4


@pytest.mark.parametrize("method", ["milp", "cpsat"])
@pytest.mark.parametrize(
    ("path", "options", "value"),
    [
        ("cvrp/E/E-n22-k4.vrp", {}, 375),
        ("cvrp/P/P-n22-k8.vrp", {}, 590),
        ("solomon/R101.txt", {"customers": 25}, 617.1),
    ],
)
def test_quick_proofs(benchmarks, method, path, options, value):
    instance = vrpopt.read(benchmarks / path, **options)
    assert_optimum(vrpopt.solve(instance, method=method), value)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "options", "value"),
    [
        ("cvrp/P/P-n22-k8.vrp", {"vehicles": 8, "exact_fleet": True}, 603),
        ("solomon/RC101.txt", {"customers": 50}, 944.0),
        ("hfvrp/golden_taillard/vfmpf03.txt", {}, 961.03),
        ("hfvrp/golden_taillard/vfmpf05.txt", {}, 1007.05),
        ("vrpsdp/rieck_R4/C101_20_02.vrpspd", {}, 272),
        ("vrpsdp/rieck_R4/C101_20_08.vrpspd", {}, 279),
        ("vrpsdp/rieck_R4/R101_20_02.vrpspd", {}, 329),
        ("vrpsdp/rieck_R4/R101_20_08.vrpspd", {}, 342),
        ("vrpsdp/rieck_R4/RC101_20_02.vrpspd", {}, 428),
        ("vrpsdp/rieck_R4/RC101_20_08.vrpspd", {}, 458),
        ("sdvrp/SD1.txt", {}, 22828),
    ],
)
def test_longer_proofs(benchmarks, path, options, value):
    assert_optimum(vrpopt.solve(vrpopt.read(benchmarks / path, **options), time_limit=600), value)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "value"),
    [("0102", 285), ("0103", 280), ("0104", 288), ("0105", 279), ("0202", 342), ("0403", 432)],
)
def test_two_dimensional_loading(benchmarks, name, value):
    conventions = {"rounding": "floor", "exact_fleet": True, "min_stops": 2}
    instance = vrpopt.read(benchmarks / f"2l/2l_cvrp{name}.txt", **conventions)
    assert_optimum(vrpopt.solve(instance, time_limit=600), value)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "value"), [("02", 334.96), ("04", 430.88), ("06", 498.16)])
def test_three_dimensional_loading(benchmarks, name, value):
    instance = vrpopt.read(benchmarks / f"3l/gendreau/3l_cvrp{name}.txt", lifo="strict")
    assert_optimum(vrpopt.solve(instance, time_limit=600), value)
