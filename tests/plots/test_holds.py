"""Floor plans and 3D loads: the unloading order, and what hides what."""

import numpy as np
import pytest
from matplotlib.colors import to_hex

from tests.plots.made import drawn, key, loaded, points
from vrpopt import plots
from vrpopt.plots.canvas import INK, blend
from vrpopt.plots.perspective import OBLIQUE
from vrpopt.plots.stowage import needs_rehandling, unloading_order
from vrpopt.problem.checker import judge

# Three beams, each partly behind the next: no order of whole boxes paints them right.
RING = [((0, 4, 2), (10, 2, 2)), ((4, 0, 6), (2, 10, 2)), ((7, 6, 0), (2, 2, 10))]


def scattered(seed):
    """Beams and slabs that do not overlap, in a cube of 10."""
    rng, taken, boxes = np.random.default_rng(seed), np.zeros((10, 10, 10), dtype=bool), []
    while len(boxes) < 12:
        size = rng.permutation([rng.integers(1, 3), rng.integers(1, 5), rng.integers(4, 11)])
        corner = rng.integers(0, 11 - size)
        cells = tuple(map(slice, corner, corner + size))
        if not taken[cells].any():
            taken[cells] = True
            boxes.append((corner.tolist(), size.tolist()))
    return boxes


def first_hit(boxes, point):
    """The number of the box that a viewer sees in line with the point, by small steps."""
    ray = point + np.arange(20, -20, -0.002)[:, None] * OBLIQUE.to_viewer
    ray = ray[((ray > 0) & (ray < 10)).all(axis=1)]
    inside = np.array([((ray > c) & (ray < np.add(c, size))).all(axis=1) for c, size in boxes])
    return int(inside[:, inside.any(axis=0).argmax()].argmax()) + 1


def customers(instance, plan):
    return [item.placement.customer for item in unloading_order(instance, plan[0])]


@pytest.mark.parametrize("boxes", [RING, *map(scattered, range(3))])
def test_the_nearest_box_is_the_one_that_is_painted_last(boxes):
    ax = plots.plot_boxes(*loaded(boxes))
    owners = {
        blend(swatch.get_facecolor(), INK, shade): int(text.split()[-1])
        for swatch, text in zip(ax.get_legend().legend_handles, key(ax), strict=True)
        for shade in (0, 0.08, 0.2)
    }
    (shapes,) = ax.collections
    rng = np.random.default_rng(0)
    inner = [c + size * rng.random(3) for c, size in np.array(boxes) for _ in range(8)]
    painted = np.zeros(len(inner), dtype=int)
    for path, fill in zip(shapes.get_paths(), shapes.get_facecolor(), strict=True):
        if fill[3]:
            painted[path.contains_points(OBLIQUE.project(inner))] = owners.get(to_hex(fill), 0)
    assert painted.tolist() == [first_hit(boxes, point) for point in inner]


@pytest.mark.parametrize("seed", range(2))
def test_each_number_is_on_a_visible_part_of_its_own_box(seed):
    instance, plan = loaded(boxes := scattered(seed))
    order = customers(instance, plan)
    numbers = [text for text in plots.plot_boxes(instance, plan).texts if text.get_text() != "Door"]
    assert len(numbers) > 6
    for text in numbers:
        point = text.get_position() @ OBLIQUE.axes
        assert first_hit(boxes, point) == order[int(text.get_text()) - 1]


def test_a_box_out_of_sight_is_named_under_the_picture():
    stack = loaded([((0, 0, 2), (4, 4, 2)), ((0, 0, 0), (4, 4, 2))], fragile=[1])
    above = plots.plot_floor(*stack)
    assert above.get_xlabel().endswith("Hidden or small: 2.")
    assert key(above) == ["Stop 1: customer 1", "Stop 2: customer 2", "Fragile"]
    assert "Hidden" not in plots.plot_boxes(*stack).get_xlabel()


def test_the_floor_has_each_rectangle_with_its_number_and_the_door_at_the_end():
    ax = plots.plot_floor(*loaded([((6, 0), (4, 2)), ((0, 1), (6, 4))], hold=(12, 5)))
    rectangles = [path.get_extents().bounds for path in drawn(ax, "Items")[0].get_paths()]
    assert rectangles == [(6, 0, 4, 2), (0, 1, 6, 4)]
    numbers = {text.get_text(): text.get_position() for text in ax.texts}
    assert [*numbers["1"], *numbers["2"]] == pytest.approx([8, 1, 3, 3])
    assert points(ax, "Door") == [[12, 0], [12, 5]]


def test_collected_items_come_out_in_the_reverse_order_of_the_stops():
    side_by_side = [((0, 0), (5, 5)), ((0, 5), (5, 5))]
    assert customers(*loaded(side_by_side)) == [1, 2]
    assert customers(*loaded(side_by_side, collected=True)) == [2, 1]


def test_without_lifo_what_is_in_the_way_comes_out_first():
    instance, plan = loaded([((0, 0), (5, 5)), ((5, 0), (5, 5))], lifo="none")
    assert customers(instance, plan) == [2, 1]
    assert needs_rehandling(instance, unloading_order(instance, plan[0]))


@pytest.mark.parametrize("plot", [plots.plot_floor, plots.plot_boxes])
def test_items_without_a_place_are_counted_under_an_empty_hold(plot):
    instance, _ = loaded([((0, 0, 0), (4, 4, 4))] * 2)
    ax = plot(instance, judge(instance, [[1, 2]]))
    assert ax.get_xlabel() == "No place is known for 2 items."


def test_boxes_that_overlap_or_stick_out_are_drawn_all_the_same():
    boxes = [((0, 0, 0), (4, 4, 4)), ((0, 0, 0), (4, 4, 4)), ((-2, 2, 2), (14, 4, 4))]
    ax = plots.plot_boxes(*loaded(boxes))
    assert key(ax) == ["Stop 1: customer 1", "Stop 2: customer 2", "Stop 3: customer 3"]
