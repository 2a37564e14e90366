"""The public 2L and 3L files, and the published 3L solutions under the checker."""

from dataclasses import replace

import pytest

import vrpopt
from benchmarks.scripts import RULES_3L
from vrpopt.problem.checker import judge  # `check` would pack the tours that have no placements

# Krebs lists no items for a tour with one customer. These solutions have so many of them.
DIRECT_TRIPS = {"3l_cvrp09_P1": 1, "3l_cvrp26_P1": 1, "3l_cvrp27_P1": 2}


@pytest.fixture(scope="module")
def published(benchmarks):
    """Each solution's file, its instance under the author's rules, and its plan."""
    files = sorted((benchmarks / "3l/gendreau").glob("*.txt"))
    by_origin = {file.read_text().split()[1].split(".")[0]: file for file in files}
    cases = []
    for file in sorted((benchmarks / "3l/solutions").rglob("*.txt")):
        if file.parent.name == "krebs":
            instance = vrpopt.read(benchmarks / "3l/gendreau" / file.name.replace("_P1", ""))
        else:
            origin = file.stem.removeprefix("solution-")
            instance = vrpopt.read(by_origin[origin], **RULES_3L[file.parent.name])
        cases.append((file, instance, vrpopt.read_solution(instance, file)))
    assert len(cases) == 13 + 22
    return cases


@pytest.fixture(scope="module")
def under_all_rules(published):
    return [case for case in published if case[0].parent.name in ("krebs", "all-constraints")]


def test_every_2l_file_loads_and_class_1_is_a_plain_cvrp(benchmarks):
    files = list((benchmarks / "2l").glob("2l_cvrp*.txt"))
    assert len(files) == 180
    for file in files:
        instance = vrpopt.read(file)
        hold = None if file.stem.endswith("01") else vrpopt.Hold(40, 20)
        assert instance.vehicle_types[0].hold == hold
        assert (instance.loading is None) == (hold is None)


def test_every_3l_file_loads_and_krebs_has_the_same_data(benchmarks):
    instances = {file.name: vrpopt.read(file) for file in (benchmarks / "3l/gendreau").iterdir()}
    assert len(instances) == 27
    assert {i.vehicle_types[0].hold for i in instances.values()} == {vrpopt.Hold(60, 25, 30)}
    for file in (benchmarks / "3l/krebs").iterdir():
        assert vrpopt.read(file).replace(notes=()) == instances[file.name]


def test_published_solutions_pass_but_for_the_omitted_items(published):
    for file, instance, plan in published:
        omitted = [number for number, route in enumerate(plan, 1) if not route.placements]
        assert len(omitted) == DIRECT_TRIPS.get(file.stem, 0)
        assert plan.stated_cost is not None
        expected = tuple(f"route {number} has no placements for its items" for number in omitted)
        assert judge(instance, plan).violations == expected, file


def test_check_packs_the_omitted_items(published):
    for file, instance, plan in published:
        if file.stem in DIRECT_TRIPS:
            assert vrpopt.check(instance, plan).violations == ()


def test_published_solutions_read_back_the_same(published, tmp_path):
    for file, instance, plan in published:
        if file.stem not in DIRECT_TRIPS:
            vrpopt.write_solution(instance, plan, tmp_path / "out.txt")
            copy = vrpopt.read_solution(instance, tmp_path / "out.txt")
            assert copy.routes == plan.routes
            assert judge(instance, copy).feasible


@pytest.mark.parametrize(
    ("folder", "complaint"),
    [("no-fragility", "on the fragile"), ("no-support", "supports"), ("no-lifo", "unloading")],
)
def test_a_plan_below_the_optimum_breaks_the_rule_that_was_dropped(benchmarks, folder, complaint):
    instance = vrpopt.read(benchmarks / "3l/gendreau/3l_cvrp03.txt", lifo="strict")
    file = benchmarks / f"3l/solutions/tamke/{folder}/solution-E021-04m.txt"
    report = judge(instance, vrpopt.read_solution(instance, file))
    assert report.cost < 385.53
    assert report.violations
    assert all(complaint in violation for violation in report.violations)


def first_box(change):
    """Damage the first placement of a route. `change` gives what takes its place."""

    def damage(route):
        first, *others = route.placements
        return replace(route, placements=[*change(first, others[0]), *others])

    return damage


def mirrored(route):
    return replace(route, placements=[replace(p, x=60 - p.x - p.length) for p in route.placements])


DAMAGE = {
    "lost": (first_box(lambda p, _: []), "does not place"),
    "doubled": (first_box(lambda p, _: [p, p]), "2 times"),
    "foreign": (first_box(lambda p, _: [p, replace(p, item=3)]), "does not carry"),
    "shrunk": (first_box(lambda p, _: [replace(p, height=p.height - 1)]), "may not lie so"),
    "through the door": (first_box(lambda p, _: [replace(p, x=61 - p.length)]), "sticks out"),
    "through a wall": (first_box(lambda p, _: [replace(p, y=-1)]), "sticks out"),
    "through the roof": (first_box(lambda p, _: [replace(p, z=31 - p.height)]), "sticks out"),
    "merged": (first_box(lambda p, q: [replace(p, x=q.x, y=q.y, z=q.z)]), "overlaps"),
    "lifted": (first_box(lambda p, _: [replace(p, z=p.z + 1)]), "on only 0 of its base"),
    "skipped": (lambda route: replace(route, stops=route.stops[1:]), "is missing"),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_damage_to_one_route_is_rejected(under_all_rules, kind):
    damage, complaint = DAMAGE[kind]
    for file, instance, plan in under_all_rules:
        longest = max(plan, key=lambda route: len(route.stops))
        routes = [damage(route) if route is longest else route for route in plan]
        assert complaint in str(judge(instance, routes)), file


def tipped(route):
    placements = [replace(p, length=p.height, height=p.length) for p in route.placements]
    return replace(route, placements=placements)


@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        (mirrored, "between it and the door"),
        (lambda route: replace(route, stops=route.stops[::-1]), "unloading order"),
        (tipped, "may not lie so"),
    ],
    ids=["mirrored", "reversed", "tipped"],
)
def test_damage_to_every_route_is_rejected(under_all_rules, damage, complaint):
    for file, instance, plan in under_all_rules:
        routes = [damage(route) if route.placements else route for route in plan]
        assert complaint in str(judge(instance, routes)), file


def test_a_fragile_bottom_layer_is_rejected(under_all_rules):
    for file, instance, plan in under_all_rules:
        bottom = {(p.customer, p.item) for r in plan for p in r.placements or () if p.z == 0}
        customers = [
            replace(
                c,
                items=[replace(it, fragile=(c.id, at) in bottom) for at, it in enumerate(c.items)],
            )
            for c in instance.customers
        ]
        assert "on the fragile" in str(judge(instance.replace(customers=customers), plan)), file


def test_a_wrong_stated_cost_is_rejected(published):
    for _, instance, plan in published:
        cheaper = vrpopt.Solution(plan.routes, stated_cost=round(plan.stated_cost - 1, 2))
        assert "states a cost" in str(judge(instance, cheaper))
