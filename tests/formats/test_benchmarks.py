"""The public files, each under its own set's conventions."""

import csv
import math

import numpy as np
import pytest
import vrplib

import vrpopt

FAULTY = {
    "B-n50-k8": "customer 3 is repeated",
    "B-n57-k7": "states a cost of 1153, but measures 1155",
    "E-n30-k3": "states a cost of 534, but measures 537",
}


@pytest.mark.parametrize("folder", ["cvrp", "solomon", "hfvrp", "vrpsdp", "sdvrp"])
def test_every_routing_file_loads(benchmarks, folder):
    with (benchmarks / folder / "reference.csv").open() as table:
        sizes = {r["instance"].split("/")[-1]: r["customers"] for r in csv.DictReader(table)}
    files = [f for f in (benchmarks / folder).rglob("*.*") if f.suffix not in (".sol", ".csv")]
    assert len(files) >= 20
    for file in files:
        size = len(vrpopt.read(file).customers)
        assert size == int(sizes.get(file.stem, size)), file


@pytest.mark.parametrize(("folder", "suffix"), [("cvrp", ".vrp"), ("solomon", ".txt")])
def test_published_solutions_pass_except_the_faulty(benchmarks, folder, suffix):
    rejected = {}
    for file in (benchmarks / folder).rglob(f"*{suffix}"):
        instance = vrpopt.read(file)
        plan = vrpopt.read_solution(instance, file.with_suffix(".sol"))
        assert plan.stated_cost is not None
        if not (report := vrpopt.check(instance, plan)):
            rejected[file.stem] = str(report)
    assert set(rejected) == (set(FAULTY) if folder == "cvrp" else set())
    for name, text in rejected.items():
        assert FAULTY[name] in text


@pytest.mark.parametrize("name", ["A/A-n32-k5", "E/E-n13-k4", "F/F-n45-k4", "X/X-n101-k25"])
def test_cvrp_agrees_with_the_vrplib_package(benchmarks, name):
    file = benchmarks / "cvrp" / f"{name}.vrp"
    ours, theirs = vrpopt.read(file), vrplib.read_instance(file)
    assert np.array_equal(ours.distances, np.floor(theirs["edge_weight"] + 0.5))
    assert [c.delivery for c in ours.customers] == list(theirs["demand"][1:])
    assert ours.vehicle_types == (vrpopt.VehicleType(capacity=theirs["capacity"]),)


def test_solomon_agrees_with_the_vrplib_package(benchmarks):
    file = benchmarks / "solomon/R101.txt"
    ours, theirs = vrpopt.read(file), vrplib.read_instance(file, instance_format="solomon")
    assert np.allclose(ours.distances, np.floor(10 * theirs["edge_weight"]) / 10)
    assert [list(c.time_window) for c in ours.customers] == theirs["time_window"][1:].tolist()
    assert ours.fleet_size == theirs["vehicles"]


def test_lkh_distance_limits_length_plus_service(benchmarks):
    limited = vrpopt.read(benchmarks / "vrpsdp/salhi_nagy/CMT6X.vrpspd")
    assert limited.vehicle_types[0].max_duration == 200
    assert {c.service_time for c in limited.customers} == {10}
    free = vrpopt.read(benchmarks / "vrpsdp/dethloff/CON3-0.vrpspd")
    assert (free.vehicle_types[0].max_distance, free.fleet_size) == (None, 4)


def test_e022_has_the_data_of_e_n22_k4(benchmarks):
    public = vrpopt.read(benchmarks / "cvrp/E/E-n22-k4.vrp")
    assert vrpopt.read("E022").customers == public.customers


def test_liu_shen_tables_fit_solomon_files(benchmarks):
    for table in (benchmarks / "hfvrp/liu_shen").glob("*.csv"):
        solomon = benchmarks / f"solomon/{table.stem}01.txt"
        full, fifth = (vrpopt.read(solomon, fleet=table, fleet_costs=level) for level in "ab")
        for dear, cheap in zip(full.vehicle_types, fifth.vehicle_types, strict=True):
            assert math.isclose(dear.fixed_cost, 5 * cheap.fixed_cost)
