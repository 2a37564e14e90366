"""Pictures, pages and route sheets as files."""

import os

from vrpopt.formats import route_sheet
from vrpopt.formats.output import replacing, require_suffix, require_writable, write_text
from vrpopt.formats.source import FilePath, Place
from vrpopt.plots.canvas import image
from vrpopt.plots.kinds import KINDS, figure_for
from vrpopt.plots.page import render_page
from vrpopt.plots.subject import Drawable, subject_of
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance, require_instance
from vrpopt.problem.validation import require_choice

PICTURES = (".png", ".svg", ".pdf")
PAGE = ".html"


def write(
    instance: Instance,
    plan: Drawable,
    path: FilePath,
    *,
    kind: str | None = None,
    route: int | None = None,
) -> None:
    """Write a picture (.png, .svg, .pdf), the plan's page (.html) or its route sheet (.csv).

    A picture's `kind` is routes (the default), schedule, load, floor, boxes or history. Without
    `route` it shows every route. The file is written whole or not at all.

    >>> import pathlib, tempfile
    >>> shop = Instance.from_arrays(coordinates=[(0, 0), (3, 4)], capacity=1)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write(shop, [[1]], path := pathlib.Path(folder, "load.png"), kind="load")
    ...     path.read_bytes()[1:4]
    b'PNG'
    """
    suffix = require_drawable(instance, path, kind=kind, route=route)
    subject = subject_of(instance, plan)
    with Place(os.fspath(path)).blamed():
        if suffix == PAGE:
            write_text(path, render_page(subject))
        elif suffix == route_sheet.SUFFIX:
            write_text(path, route_sheet.render(instance, subject.routes))
        else:
            data = image(figure_for(subject, kind or "routes", route), suffix[1:])
            with replacing(path) as draft:
                draft.write_bytes(data)


def require_drawable(
    instance: Instance, path: FilePath, *, kind: str | None = None, route: int | None = None
) -> str:
    """Fail now if, whatever the plan, `write` would. Return the file's suffix."""
    require_instance(instance)
    suffix = require_suffix(path, (*PICTURES, PAGE, route_sheet.SUFFIX))
    with Place(os.fspath(path)).blamed():
        if suffix not in PICTURES and (kind is not None or route is not None):
            raise InputError(
                f"a {suffix} file holds the whole plan. A kind and a route are for pictures: "
                f"{', '.join(PICTURES)}."
            )
        if kind is not None:
            require_choice(kind, "the kind of picture", KINDS)
            KINDS[kind].require(instance)
        if kind == "history" and route is not None:
            raise InputError("a history is of the whole plan, so it takes no route.")
    require_writable(path)
    return suffix
