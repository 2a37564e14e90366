"""The compiled packers by themselves, against the checker, brute force and dissections."""

from itertools import product

import numpy as np
import pytest

from tests.brute_packing import loadable
from tests.tiny import tiny_hold, tiny_item, tiny_rules
from vrpopt import Customer, Depot, Instance, VehicleType
from vrpopt.packing.cargo import Stowage
from vrpopt.packing.fast import FastPacker, packer
from vrpopt.problem.items import Hold, Item, Loading
from vrpopt.problem.loading_rules import loading_violations


class Bench:
    """Customer k has the items `stops[k - 1]`. Every load that is found goes to the checker."""

    def __init__(self, stops, hold, rules=None, *, seed=0, should_stop=bool):
        customers = [Customer(at, 0, 0, items=items) for at, items in enumerate(stops, 1)]
        vehicle = VehicleType(capacity=1, hold=hold)
        self.instance = Instance(Depot(0, 0, 0), customers, [vehicle], loading=rules)
        self.stowage, self.hold = Stowage(self.instance), hold
        self.fast = FastPacker(self.stowage, seed, should_stop)

    def pack(self, effort, order=None):
        order = order or range(1, len(self.stowage.items))
        spots = self.fast.pack(0, order, effort)
        if spots is not None:
            stops = [(node, self.stowage.items[node]) for node in order]
            placements = self.stowage.placements(order, spots)
            assert not list(loading_violations(stops, placements, self.hold, self.instance.loading))
        return spots

    @property
    def work(self):
        return self.fast.bay.control.work


def dissection(rng, sides, count):
    """Cut a hold into pieces. Those nearest the door, and then the highest, come first."""
    pieces = [np.array([np.zeros(len(sides), int), sides])]
    while len(pieces) < count:
        pieces.sort(key=lambda piece: np.prod(piece[1] - piece[0]))
        lower, axis = pieces.pop(), rng.integers(len(sides))
        upper = lower.copy()
        lower[1, axis] = upper[0, axis] = rng.integers(lower[0, axis] + 1, lower[1, axis])
        pieces += [lower, upper]
    pieces.sort(key=lambda piece: piece[0].tolist(), reverse=True)
    return [Item(*(high - low).tolist()) for low, high in pieces]


def random_items(rng, count, most):
    return [
        Item(*(int(rng.integers(2, side + 1)) for side in most), fragile=bool(rng.random() < 0.25))
        for _ in range(count)
    ]


@pytest.mark.parametrize("boxes", [False, True])
def test_finds_nearly_every_tiny_load_that_exists(boxes):
    possible = found = 0
    for seed in range(250):
        rng = np.random.default_rng(seed)
        counts = (1, 1, 2)[: 2 + seed % 2] if seed % 3 else (2, 1)
        stops = tuple(tuple(tiny_item(rng, boxes) for _ in range(count)) for count in counts)
        bench = Bench(stops, tiny_hold(rng, boxes), tiny_rules(rng, boxes))
        if bench.pack(300) is not None:
            found, possible = found + 1, possible + 1
        else:
            possible += loadable(stops, bench.hold, bench.instance.loading)
    assert found >= 0.98 * possible > 60


@pytest.mark.parametrize(
    ("lifo", "stability"),
    list(product(["none", "standard", "strict", "contact"], ["none", "area", "gravity"])),
)
def test_crowded_loads_keep_every_rule(lifo, stability):
    rng, found = np.random.default_rng(0), 0
    for seed in range(12):
        rotation, support = ("none", "upright", "any")[seed % 3], rng.uniform(0.2, 1)
        rules = Loading(lifo=lifo, stability=stability, rotation=rotation, support=support)
        stops = [random_items(rng, 2, (7, 6, 6)) for _ in range(7)]
        found += Bench(stops, Hold(16, 9, 11), rules).pack(300) is not None
    assert found >= 3


@pytest.mark.parametrize("sides", [(100_000, 70_000), (100_000, 100_000, 100_000)])
def test_puts_a_dissected_hold_together_again(sides):
    for seed in range(10):
        items = dissection(np.random.default_rng(seed), sides, 6)
        rules = Loading(lifo="none", rotation="none", support=1)
        assert Bench([items], Hold(*sides), rules).pack(20_000) is not None


@pytest.mark.parametrize(
    ("hold", "most", "rules"),
    [
        (Hold(100, 40), (8, 8), Loading()),
        (Hold(90, 24, 24), (8, 8, 8), Loading()),
        (Hold(90, 24, 24), (8, 8, 8), Loading(stability="gravity", lifo="contact")),
    ],
)
def test_loads_a_hundred_and_twenty_items(hold, most, rules):
    rng = np.random.default_rng(0)
    assert Bench([random_items(rng, 4, most) for _ in range(30)], hold, rules).pack(100)


def test_equal_boxes_fill_a_hold():
    assert Bench([[Item(12, 8, 10)] * 11] * 6, Hold(132, 24, 20)).pack(100)


def test_a_box_hovers_over_a_fragile_one_only_without_a_stability_rule():
    stops = [[Item(2, 2, 1)], [Item(2, 2, 1, fragile=True)]]
    assert Bench(stops, Hold(2, 2, 3), Loading(stability="none")).pack(50)[0][2] == 2
    assert Bench(stops, Hold(2, 2, 3), Loading(stability="area")).pack(50) is None


def test_a_centre_on_the_edge_of_its_support_is_stable():
    rules = Loading(stability="gravity", rotation="none")
    assert Bench([[Item(4, 1, 1)], [Item(2, 1, 1)]], Hold(4, 1, 2), rules).pack(50)
    assert not Bench([[Item(5, 1, 1)], [Item(2, 1, 1)]], Hold(5, 1, 2), rules).pack(50)


def test_a_makeshift_is_never_given_out_as_a_load():
    # The lid rests on 6 of its 8 units.
    stops = [[Item(8, 1, 1)], [Item(3, 1, 2)], [Item(3, 1, 2)]]
    assert Bench(stops, Hold(8, 1, 3), Loading(rotation="none")).pack(200)
    assert not Bench(stops, Hold(8, 1, 3), Loading(rotation="none", support=0.76)).pack(3000)


def test_a_failure_is_not_repeated():
    bench = Bench([[Item(6, 6)], [Item(6, 6)]], Hold(10, 10))
    assert bench.pack(100) is None
    spent = bench.work
    assert bench.pack(100) is bench.pack(50) is None
    assert bench.work == spent
    assert bench.pack(300) is None
    assert bench.work == 3 * spent


@pytest.mark.parametrize(("lifo", "order"), [("standard", (3, 2, 1)), ("none", (2, 1, 3))])
def test_a_remembered_load_answers_its_equivalents_too(lifo, order):
    bench = Bench([[Item(1, 4)], [Item(2, 4)], [Item(3, 4)]], Hold(9, 5), Loading(lifo=lifo))
    spots = (7, 1, 0, 1, 4, 1), (4, 0, 0, 2, 4, 1), (0, 1, 0, 3, 4, 1)
    assert bench.pack(0) is None
    bench.fast.remember(0, (1, 2, 3), spots)
    assert bench.pack(0) == spots
    assert bench.pack(0, order) is not None


def test_the_seed_fixes_the_load_however_the_work_is_sliced(monkeypatch):
    items = dissection(np.random.default_rng(1), (400, 200), 9)

    def load(seed):
        return Bench([items], Hold(410, 205), seed=seed).pack(50_000)

    first = load(1)
    monkeypatch.setattr(packer, "_SLICE_WORK", 5000)
    assert first == load(1) is not None


def test_stops_when_told_to():
    bench = Bench([[Item(6, 6)] * 2], Hold(10, 10), should_stop=lambda: True)
    assert bench.pack(10**15) is None


def test_a_full_memory_forgets_failures_and_keeps_loads(monkeypatch):
    monkeypatch.setattr(packer, "_MOST_SLOTS", 1)
    bench = Bench([[Item(1, 1)]] + [[Item(6, 6)]] * 50, Hold(10, 10))
    slots, spots = len(bench.fast.bay.entries), bench.pack(1, (1, 2))
    for first, second in product(range(2, 27), range(27, 52)):
        assert bench.pack(1, (first, second)) is None
    assert len(bench.fast.bay.entries) == slots
    assert bench.pack(0, (1, 2)) == spots is not None
