"""Each loading rule of the checker, on loads that can be checked by eye."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

import vrpopt
from tests.brute_packing import Block, may_share, stands
from vrpopt import Customer, Depot, Hold, Instance, Item, Placement, Route, VehicleType

HOLD = Hold(10, 10, 10)
FREE = {"lifo": "none", "rotation": "none", "stability": "none", "fragility": False}


def box(customer, corner, size=(2, 2, 2), fragile=False):
    return customer, corner, size, fragile


def placement(customer, number, corner, size):
    sides = zip(("length", "width", "height"), size, strict=False)
    fields = dict(zip("xyz", corner, strict=False)) | dict(sides)
    return Placement(customer=customer, item=number, **fields)


def instance_of(orders, holds=(HOLD,), amount="delivery", **rules):
    customers = [Customer(at, at, 0, items=items, **{amount: 1}) for at, items in orders.items()]
    fleet = [VehicleType(at, capacity=9, fixed_cost=at, hold=h) for at, h in enumerate(holds)]
    return Instance(Depot(0, 0, 0), customers, fleet, loading=FREE | rules)


def faults(*boxes, **options):
    """What the checker says of one route that visits the boxes' customers in rising order."""
    orders, placements = {}, []
    for customer, corner, size, fragile in boxes:
        items = orders.setdefault(customer, [])
        placements.append(placement(customer, len(items), corner, size))
        items.append(Item(*size, fragile=fragile))
    route = Route(sorted(orders), placements=placements)
    return " | ".join(vrpopt.check(instance_of(orders, **options), [route]).violations)


@pytest.mark.parametrize("axis", range(3))
@pytest.mark.parametrize(("at", "inside"), [(-1, False), (0, True), (8, True), (9, False)])
def test_an_item_stays_inside_the_hold(axis, at, inside):
    found = faults(box(1, [at * (other == axis) for other in range(3)]))
    assert found == "" if inside else "sticks out of the 10 x 10 x 10 hold" in found


@pytest.mark.parametrize("axis", range(3))
def test_items_may_touch_but_not_overlap(axis):
    def second_at(at):
        return faults(box(1, (0, 0, 0)), box(1, [at if other == axis else 1 for other in range(3)]))

    assert second_at(2) == ""
    assert second_at(1) == "route 1 overlaps item 0 of customer 1 and item 1 of customer 1"


def test_rectangles_do_not_stack_even_in_a_high_hold():
    assert "sticks out" in faults(box(1, (0, 0, 0), (2, 2)), box(1, (0, 0, 1), (2, 2)))


@pytest.mark.parametrize(
    ("numbers", "complaint"),
    [
        ([0], "does not place item 1 of customer 1"),
        ([0, 1, 1], "places item 1 of customer 1 2 times"),
        ([0, 1, 2], "places item 2 of customer 1, which it does not carry"),
    ],
)
def test_each_item_is_placed_once(numbers, complaint):
    placements = [placement(1, number, (at, 0), (1, 1)) for at, number in enumerate(numbers)]
    report = vrpopt.check(instance_of({1: [Item(1, 1)] * 2}), [Route([1], placements=placements)])
    assert report.violations == (f"route 1 {complaint}",)


def test_an_instance_without_items_takes_no_placements():
    route = Route([1], placements=[placement(1, 0, (0, 0), (1, 1))])
    assert "the instance has none" in str(vrpopt.check(instance_of({1: []}), [route]))


EVERY_WAY = [(1, 2, 3), (1, 3, 2), (2, 1, 3), (2, 3, 1), (3, 1, 2), (3, 2, 1)]


@pytest.mark.parametrize(
    ("item", "rotation", "allowed"),
    [
        (Item(1, 2, 3), "none", [(1, 2, 3)]),
        (Item(1, 2, 3), "upright", [(1, 2, 3), (2, 1, 3)]),
        (Item(1, 2, 3), "any", EVERY_WAY),
        (Item(1, 2, 3, orientations=["whl"]), "any", [(2, 3, 1)]),
        (Item(1, 2, 3, orientations=["lhw", "hlw"]), "none", [(1, 3, 2), (3, 1, 2)]),
        (Item(1, 2), "none", [(1, 2)]),
        (Item(1, 2), "upright", [(1, 2), (2, 1)]),
        (Item(1, 2), "any", [(1, 2), (2, 1)]),
        (Item(1, 2, orientations=["wl"]), "upright", [(2, 1)]),
    ],
)
def test_orientations(item, rotation, allowed):
    instance = instance_of({1: [item]}, rotation=rotation)
    assert allowed == [
        size
        for size in [*EVERY_WAY, (1, 2), (2, 1), (1, 2, 1), (1, 1, 1)]
        if vrpopt.check(instance, [Route([1], placements=[placement(1, 0, (0, 0), size)])])
    ]


@pytest.mark.parametrize(
    ("corner", "refused_by"),
    [
        pytest.param((2, 4, 4), [], id="deeper"),
        pytest.param((4, 4, 2), [], id="below"),
        pytest.param((2, 4, 6), [], id="deeper and higher"),
        pytest.param((6, 4, 2), [], id="nearer the door and lower"),
        pytest.param((6, 6, 4), [], id="nearer the door in the next lane"),
        pytest.param((4, 6, 6), [], id="higher in the next lane"),
        pytest.param((8, 5, 5), ["contact", "standard", "strict"], id="in the way"),
        pytest.param((5, 5, 6), ["contact", "standard", "strict"], id="on top"),
        pytest.param((3, 3, 7), ["standard", "strict"], id="above with a gap"),
        pytest.param((6, 4, 6), ["strict"], id="nearer the door and higher"),
    ],
)
def test_each_lifo_rule(corner, refused_by):
    """The first customer's box spans 4 to 6 on each axis; the second's stands at `corner`."""
    first, second = box(1, (4, 4, 4)), box(2, corner)
    for lifo in ("none", "contact", "standard", "strict"):
        found = faults(first, second, lifo=lifo)
        blocked = "item 0 of customer 1 is blocked by item 0 of customer 2"
        assert blocked in found if lifo in refused_by else found == ""
        assert faults(first, box(1, corner), lifo=lifo) == ""


def test_lifo_holds_between_stops_that_are_not_neighbours():
    load = box(1, (0, 0, 0)), box(2, (0, 2, 0)), box(3, (2, 0, 0))
    assert "customer 1 is blocked by item 0 of customer 3" in faults(*load, lifo="standard")


@pytest.mark.parametrize("lifo", ["contact", "standard", "strict"])
def test_a_pickup_route_loads_its_first_customer_deepest(lifo):
    first_deep = box(1, (0, 0), (2, 2)), box(2, (2, 1), (2, 2))
    first_at_door = box(1, (2, 1), (2, 2)), box(2, (0, 0), (2, 2))
    assert (
        faults(*first_deep, lifo=lifo, amount="pickup") == faults(*first_at_door, lifo=lifo) == ""
    )
    assert "unloading order" in faults(*first_at_door, lifo=lifo, amount="pickup")
    assert "unloading order" in faults(*first_deep, lifo=lifo)


@pytest.mark.parametrize(
    ("lower", "upper", "corner", "crushed"),
    [
        (True, False, (1, 1, 2), True),
        (True, True, (1, 1, 2), False),
        (False, True, (1, 1, 2), False),
        (True, False, (1, 1, 3), False),
        (True, False, (2, 0, 2), False),
    ],
    ids=["sturdy on fragile", "both fragile", "fragile on sturdy", "a gap", "an edge"],
)
@pytest.mark.parametrize("owners", [(1, 1), (1, 2), (2, 1)])
def test_fragility(lower, upper, corner, crushed, owners):
    load = box(owners[0], (0, 0, 0), fragile=lower), box(owners[1], corner, fragile=upper)
    assert ("on the fragile" in faults(*load, fragility=True)) == crushed
    assert faults(*load) == ""


@pytest.mark.parametrize(("support", "least"), [(0.75, 8), (0.7, 7), (0.1 + 0.2, 3), (1, 10)])
def test_support_shares(support, least):
    def resting_on(length):
        load = box(1, (0, 0, 0), (length, 1, 1)), box(1, (0, 0, 1), (10, 1, 1))
        return faults(*load, stability="area", support=support)

    assert resting_on(least) == ""
    assert f"on only {least - 1} of its base of 10" in resting_on(least - 1)


def test_support_adds_up_over_the_tops_that_reach_the_base():
    lid, left = box(1, (0, 0, 2), (4, 2, 1)), box(2, (0, 0, 0))
    assert faults(lid, left, box(3, (3, 0, 0)), stability="area") == ""
    assert "only 4 of its base of 8" in faults(
        lid, left, box(3, (3, 0, 0), (2, 2, 1)), stability="area"
    )


@pytest.mark.parametrize(
    ("legs", "stable"),
    [
        pytest.param([(0, 0), (5, 5)], True, id="a bridge"),
        pytest.param([(0, 0), (5, 0), (2, 5)], True, id="a tripod"),
        pytest.param([(2, 0), (2, 5)], True, id="the centre on the hull's edge"),
        pytest.param([(2, 2)], True, id="the centre on its corner"),
        pytest.param([(0, 0), (5, 0)], False, id="legs along one side"),
        pytest.param([(0, 4), (4, 0)], True, id="a diagonal through the centre"),
        pytest.param([(0, 3), (4, 0)], False, id="a diagonal that misses it"),
        pytest.param([(0, 0), (6, 6)], False, id="a leg outside the base"),
        pytest.param([], False, id="floating"),
    ],
)
def test_gravity_wants_the_centre_in_the_hull_of_the_supports(legs, stable):
    """A 6 by 6 top, with its centre at (3, 3), on legs of 1 by 1."""
    load = box(1, (0, 0, 1), (6, 6, 1)), *(box(1, (*leg, 0), (1, 1, 1)) for leg in legs)
    found = faults(*load, stability="gravity")
    assert found == "" if stable else "lets item 0 of customer 1 tip" in found


def test_gravity_counts_only_solid_columns_down_to_the_floor():
    """The top box lies wholly on a plank, but only 0 to 6 of the plank has a box below it."""
    stack = box(1, (0, 0, 0), (6, 2, 1)), box(1, (0, 0, 1), (8, 2, 1))
    assert faults(*stack, box(1, (5, 0, 2)), stability="gravity") == ""
    assert faults(*stack, box(1, (6, 0, 2)), stability="area") == ""
    assert "lets item 2" in faults(*stack, box(1, (6, 0, 2)), stability="gravity")


def test_each_vehicle_type_has_its_own_hold():
    instance = instance_of({1: [Item(4, 4)]}, holds=[Hold(5, 5), Hold(9, 5)])
    deep, far = (Route([1], placements=[placement(1, 0, (x, 0), (4, 4))]) for x in (1, 2))
    assert [vrpopt.check(instance, [route]).cost for route in (deep, far)] == [2, 3]
    assert vrpopt.check(instance, [far]).solution.routes[0].vehicle_type == 1
    assert "5 x 5 hold" in str(vrpopt.check(instance, [replace(far, vehicle_type=0)]))


@pytest.mark.parametrize("lifo", ["none", "contact", "standard", "strict"])
@pytest.mark.parametrize("stability", ["none", "area", "gravity"])
def test_random_loads_get_the_verdict_of_the_brute_force(lifo, stability):
    rng, verdicts = random.Random(0), set()
    rules = {"lifo": lifo, "stability": stability, "fragility": True, "support": 0.5}
    for _ in range(120):
        load, blocks = [], []
        for _ in range(4):
            size = rng.randint(1, 4), rng.randint(1, 3), rng.randint(1, 2)
            x, y = rng.randint(0, 3), rng.randint(0, 2)
            shadow = Block((x, y, 0), (x + size[0], y + size[1], 0), False, 0)
            z = max((block.high[2] for block in blocks if block.meets(shadow, 0, 1)), default=0)
            z += rng.random() < 0.1
            turn, fragile = rng.randint(1, 2), rng.random() < 0.15
            load.append(box(turn, (x, y, z), size, fragile))
            blocks.append(Block((x, y, z), (*shadow.high[:2], z + size[2]), fragile, turn))
        loading = vrpopt.Loading(**rules)
        valid = all(may_share(*pair, loading) for pair in combinations(blocks, 2)) and all(
            stands(block, blocks, loading) for block in blocks
        )
        assert (faults(*load, holds=[Hold(10, 10, 20)], **rules) == "") == valid, load
        verdicts.add(valid)
    assert verdicts == {True, False}
