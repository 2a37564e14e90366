"""The sets that `proofs.py` runs, each under the conventions of its published values."""

import re
from collections.abc import Container, Iterator
from pathlib import Path
from typing import NamedTuple

from ladder_instances import LADDER
from scripts import RULES_3L, references

import vrpopt

DETHLOFF_SCALE = 10_000
EXACT_2L = {"rounding": "floor", "exact_fleet": True, "min_stops": 2}


class Case(NamedTuple):
    name: str
    instance: vrpopt.Instance
    published: float | None = None
    proved: bool = False  # whether the published value is known to be optimal
    tolerance: float = 0.01  # published values have two decimals
    peer_arguments: tuple[str, ...] = ()


def _case(name: str, instance: vrpopt.Instance, row: dict[str, str], scale: float = 1) -> Case:
    return Case(
        name, instance, float(row["value"]) * scale, row["status"] == "optimal", scale / 100
    )


def ladder(folder: Path) -> Iterator[Case]:
    for path, customers, optimum in LADDER:
        instance = vrpopt.read(folder / path, customers=customers)
        arguments = (str(folder / path), *(("--customers", str(customers)) if customers else ()))
        name = Path(path).stem + (f".{customers}" if customers else "")
        yield Case(name, instance, optimum, True, peer_arguments=arguments)


def cvrp(folder: Path, fewest: int, most: int) -> Iterator[Case]:
    for row in references(folder / "cvrp"):
        name = row["instance"]
        if name[0] in "ABEP" and fewest <= int(row["customers"]) <= most:
            path, routes = folder / f"cvrp/{name[0]}/{name}.vrp", int(name.rpartition("k")[2])
            yield _case(name, vrpopt.read(path, vehicles=routes, exact_fleet=True), row)


def solomon(folder: Path, customers: int, series: str = "[12]") -> Iterator[Case]:
    for row in references(folder / "solomon"):
        name = row["instance"]
        if int(row["customers"]) == customers and re.match(f"[RC]+{series}", name):
            path = folder / f"solomon/{name.partition('.')[0]}.txt"
            yield _case(name, vrpopt.read(path, customers=customers), row)


def fleets(folder: Path) -> Iterator[Case]:
    for row in references(folder / "hfvrp"):
        if re.fullmatch(r"(HVRP|vfmp\D+)1[3-6]", name := row["instance"]):
            yield _case(name, vrpopt.read(folder / f"hfvrp/golden_taillard/{name}.txt"), row)


def dethloff(folder: Path) -> Iterator[Case]:
    for row in references(folder / "vrpsdp"):
        if row["instance"].startswith("dethloff/"):
            instance = vrpopt.read(folder / f"vrpsdp/{row['instance']}.vrpspd")
            yield _case(row["instance"].partition("/")[2], instance, row, DETHLOFF_SCALE)


def generated(_: Path) -> Iterator[Case]:
    for variant in ("cvrp", "vrptw", "vrpsdp"):
        for customers in (40, 70, 100):
            for seed in (101, 102):
                instance = vrpopt.generate(variant, customers, seed)
                yield Case(instance.name, instance)


def long_routes(_: Path) -> Iterator[Case]:
    for customers, routes in ((80, 8), (80, 5), (60, 3), (80, 3), (80, 2), (80, 1)):
        instance = vrpopt.generate("cvrp", customers, seed=routes)
        capacity = sum(customer.delivery for customer in instance.customers) / (routes - 0.2)
        instance = instance.replace(vehicle_types=[vrpopt.VehicleType(capacity=capacity)])
        yield Case(f"{customers} customers on {routes} routes", instance)


def floors(folder: Path, status: str) -> Iterator[Case]:
    for row in references(folder / "2l"):
        exact_rules = row["distance_convention"] == "floor" and row["variant"] != "2|UO|L"
        if exact_rules and row["status"] == status:
            instance = vrpopt.read(folder / f"2l/{row['instance']}.txt", **EXACT_2L)
            yield _case(row["instance"], instance, row)


def boxes(folder: Path, numbers: Container[int], rules: str = "all-constraints") -> Iterator[Case]:
    for row in references(folder / "3l", variant=rules):
        if int((name := row["instance"])[-2:]) in numbers:
            instance = vrpopt.read(folder / f"3l/gendreau/{name}.txt", **RULES_3L[rules])
            yield _case(f"{rules} {name}", instance, row)


def boxes_under_fewer_rules(folder: Path) -> Iterator[Case]:
    for rules in list(RULES_3L)[1:]:
        yield from boxes(folder, (*range(1, 10), 12, 16, 17), rules)


# Each set's cases, and the seconds that each may take.
SETS = {
    "ladder": (ladder, 30),
    "cvrp-50": (lambda folder: cvrp(folder, 1, 50), 60),
    "cvrp-100": (lambda folder: cvrp(folder, 51, 100), 60),
    "solomon-25": (lambda folder: solomon(folder, 25), 60),
    "solomon-50": (lambda folder: solomon(folder, 50), 60),
    "solomon-100": (lambda folder: solomon(folder, 100, "1"), 300),
    "fleets": (fleets, 300),
    "dethloff": (dethloff, 300),
    "generated": (generated, 60),
    "long-routes": (long_routes, 15),
    "2l": (lambda folder: floors(folder, "optimal"), 120),
    "2l-open": (lambda folder: floors(folder, "best_known"), 60),
    "3l": (lambda folder: boxes(folder, (1, 2, 4, 6, 9, 16)), 120),
    "3l-hard": (lambda folder: boxes(folder, (3, 5, 12)), 900),
    "3l-rules": (boxes_under_fewer_rules, 60),
    "3l-open": (lambda folder: boxes(folder, (17,)), 900),
}
