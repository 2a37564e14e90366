"""A vehicle's hold in three dimensions."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from vrpopt.plots.canvas import GREY, INK, Size, blend, given_or_new
from vrpopt.plots.hold import DOOR, FLOOR, Cargo, cargo_of, finish, name_door
from vrpopt.plots.perspective import OBLIQUE, Piece, back_to_front, far_face, near_face
from vrpopt.plots.stowage import require_items
from vrpopt.plots.subject import Drawable, Subject, subject_of
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import sides
from vrpopt.problem.matrices import Floats, Ints

_SHADES = (0.2, 0.08, 0.0)  # of the faces towards the door, the side and the top


class _Shape(NamedTuple):
    corners: Floats
    fill: str
    outline: str
    thickness: float


def plot_boxes(
    instance: Instance, plan: Drawable, *, route: int = 1, ax: Axes | None = None
) -> Axes:
    """Draw a route's boxes in 3D, with the door and the unloading order. `ax` is ordinary 2D axes.

    >>> import vrpopt
    >>> plot_boxes(vrpopt.read("3l-cvrp-small"), [[5]]).get_title("left")
    'Route 1: 1 item in a hold of 20 x 10 x 10'
    """
    subject = subject_of(instance, plan)
    return draw_boxes(given_or_new(ax, boxes_size(subject, route)), subject, route)


def require_boxes(instance: Instance) -> None:
    require_items(instance)
    if not instance.has_boxes:
        raise InputError(
            "the items have no heights, so there are no boxes. Draw the floor instead."
        )


def boxes_size(subject: Subject, route: int | None) -> Size:
    require_boxes(subject.instance)
    room = np.array(sides(cargo_of(subject, route).hold))
    across, up = np.abs(OBLIQUE.axes) @ room
    return 6.4, 1.1 + 5.2 * min(0.9, float(up / across))


def draw_boxes(ax: Axes, subject: Subject, route: int | None) -> Axes:
    require_boxes(subject.instance)
    cargo = cargo_of(subject, route)
    origin, room = np.zeros(3, dtype=np.int64), np.array(sides(cargo.hold))
    shapes = [
        _Shape(far_face(origin, room, axis), blend(FLOOR, shade, 0.4), GREY, 0.7)
        for axis, shade in enumerate((FLOOR, "white", "#c9ced6"))
    ]
    shapes += (
        shape for piece in back_to_front(cargo.low, cargo.high) for shape in _of(piece, cargo)
    )
    corners, fills, outlines, thicknesses = zip(*shapes, strict=True)
    ax.add_collection(
        PolyCollection(
            [OBLIQUE.project(points) for points in corners],
            facecolors=fills,
            edgecolors=outlines,
            linewidths=thicknesses,
            joinstyle="round",
        )
    )
    _door(ax, origin, room)
    finish(ax, cargo, OBLIQUE)
    return ax


def _of(piece: Piece, cargo: Cargo) -> Iterator[_Shape]:
    """A piece's faces and edges, but for those that only a cut has made."""
    low, high = cargo.low[piece.box], cargo.high[piece.box]
    edges = []
    for axis, shade in enumerate(_SHADES):
        face = near_face(piece.low, piece.high, axis)
        if face[0, axis] != near_face(low, high, axis)[0, axis]:
            continue
        colour = blend(cargo.colours[piece.box], INK, shade)
        yield _Shape(face, colour, colour, 0.4)  # the outline closes the seam between pieces
        for edge in np.stack([face, np.roll(face, 1, axis=0)], axis=1):
            if np.sum((edge == low).all(axis=0) | (edge == high).all(axis=0)) == 2:
                edges.append(_Shape(edge, "none", INK, 0.8))
    yield from edges


def _door(ax: Axes, origin: Ints, room: Ints) -> None:
    roof = OBLIQUE.project(near_face(origin, room, 2)[:2])
    ax.plot(*roof.T, color=GREY, linewidth=0.7, dashes=(4, 3))
    frame = near_face(origin, room, 0)
    ax.fill(*OBLIQUE.project(frame).T, fill=False, edgecolor=DOOR, linewidth=2.4, zorder=2.5)
    name_door(ax, tuple(OBLIQUE.project(frame[:2].mean(axis=0))), (5, -10))
