"""What an instance with items must be."""

import pickle

import pytest

from vrpopt import Customer, Depot, Hold, InputError, Instance, Item, Loading, VehicleType

BOX, RECTANGLE, VAN = Item(3, 2, 1), Item(3, 2), Hold(9, 5, 4)


def build(first, second=None, hold=VAN, **options):
    customers = [Customer("A", 1, 0, **first), Customer("B", 2, 0, **second or {})]
    return Instance(Depot(0, 0, 0), customers, [VehicleType(capacity=9, hold=hold)], **options)


def test_the_default_rules_depend_on_the_kind_of_item():
    boxes, rectangles = (build({"items": [item]}) for item in (BOX, RECTANGLE))
    assert boxes.loading == Loading(
        lifo="standard", rotation="upright", stability="area", fragility=True, support=0.75
    )
    assert rectangles.loading == Loading(
        lifo="standard", rotation="none", stability="none", fragility=False
    )
    assert (boxes.has_boxes, rectangles.has_boxes, build({}).loading) == (True, False, None)


def test_dicts_build_the_same_instance_and_it_pickles():
    instance = build({"items": [BOX]}, loading=Loading(lifo="strict"), notes=["a remark"])
    assert instance == build(
        {"items": [{"length": 3.0, "width": 2, "height": 1}]},
        hold={"length": 9, "width": 5, "height": 4},
        loading={"lifo": "strict"},
        notes=("a remark",),
    )
    assert pickle.loads(pickle.dumps(instance)) == instance


@pytest.mark.parametrize("split", ["any", "oversize"])
def test_items_with_split_delivery_are_refused_by_name(split):
    with pytest.raises(InputError, match="items cannot be combined with split delivery"):
        build({"items": [BOX], "delivery": 1}, split=split)


@pytest.mark.parametrize(
    ("first", "second"), [({"delivery": 1}, {"pickup": 1}), ({"delivery": 1, "pickup": 1}, {})]
)
def test_items_in_both_directions_are_refused_by_name(first, second):
    with pytest.raises(InputError, match=r'both delivered and picked up: customer "A"'):
        build(first | {"items": [BOX]}, second | {"items": [BOX]})


def test_goods_without_items_may_go_the_other_way():
    assert build({"items": [BOX], "pickup": 1}, {"delivery": 1}).collects_items
    assert not build({"items": [BOX], "delivery": 1}, {"pickup": 1}).collects_items


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Item(2.5, 1), "length must be a whole number .* not 2.5"),
        (lambda: Item(1, 1, 0), "height must be a whole number from 1"),
        (lambda: Hold(1, 10**6), "width must be a whole number from 1 to 100,000"),
        (lambda: Item(1, 1, fragile=1), "fragile must be true or false"),
        (lambda: Item(1, 1, orientations=[]), "list at least one"),
        (lambda: Item(1, 1, orientations=["lwh"]), "one of lw, wl"),
        (lambda: Loading(support=75), "share above 0 and up to 1, not 75"),
        (lambda: Loading(stability="hull"), "one of none, area, gravity"),
        (lambda: build({"items": [BOX, (1, 2)]}), 'customer "A", item 1: .*Item or a dict'),
        (lambda: build({"items": [BOX]}, {"items": [RECTANGLE]}), 'customer "B" one without'),
        (lambda: build({"items": [RECTANGLE]}, hold=None), "has no hold"),
        (lambda: build({"items": [BOX]}, hold=Hold(9, 5)), "no height for its hold"),
        (lambda: build({}, notes="text"), "notes must be a list"),
    ],
)
def test_bad_values_are_named(make, message):
    with pytest.raises(InputError, match=message):
        make()
