"""The `vrpopt` command."""

import io
import os
import sys
from collections.abc import Sequence

from vrpopt.background import solver_is_running
from vrpopt.cli.commands import BAD_INPUT, NO_FEASIBLE_PLAN, app
from vrpopt.cli.study import add_study_command
from vrpopt.problem.errors import InputError, VrpoptError

__all__ = ["main"]

add_study_command()


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one command and exit with its status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal cannot show must not cost the user a finished solve.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="vrpopt")
    except VrpoptError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else NO_FEASIBLE_PLAN)
    except SystemExit as stop:
        # Python would wait for a solver that was left to finish a step which nobody needs.
        if arguments is None and solver_is_running():
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(int(stop.code or 0))
        raise
