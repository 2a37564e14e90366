"""`vrpopt plot`: a picture, a page or a route sheet of a plan that is in a file."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option

import vrpopt
from vrpopt.cli.options import reads_instance
from vrpopt.cli.outputs import KINDS, spare_inputs
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance


@reads_instance
def plot_command(
    instance: Instance,
    context: Context,
    files: Annotated[
        list[Path],
        Argument(
            metavar="[SOLUTION] OUT",
            help="A plan's file, and the file to write: .png, .svg, .pdf, .html or .csv.",
        ),
    ],
    *,
    kind: Annotated[str | None, Option(metavar="WORD", help=f"The picture: {KINDS}.")] = None,
    route: Annotated[int | None, Option(metavar="N", help="Only this route, from 1.")] = None,
) -> None:
    """Draw a plan, or write its page or its route sheet."""
    *plans, out = files
    if len(plans) > 1:
        raise InputError(f"plot takes FILE, SOLUTION and OUT, but got {len(files) + 1} names.")
    spare_inputs(context, [out])
    vrpopt.plots.write(instance, plans[0] if plans else None, out, kind=kind, route=route)
    print(f"Wrote {out}.")
