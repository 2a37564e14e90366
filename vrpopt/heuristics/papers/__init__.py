"""The five published algorithms, as their papers describe them. docs/papers.md has the choices.

Each has a package whose `method` module says what it `COVERS`, can `compile_kernels`, runs its
`search`, and names the `SHORTFALL` of a search that meets no feasible plan.
"""

from collections.abc import Callable
from contextlib import suppress
from importlib import import_module

from vrpopt.heuristics.papers.coverage import require_covered
from vrpopt.heuristics.papers.pace import Pace
from vrpopt.papers import Parameters
from vrpopt.problem.instance import Instance
from vrpopt.problem.result import StopReason
from vrpopt.problem.run import Budget, Run, Stopped


def load(
    name: str, instance: Instance, parameters: Parameters
) -> Callable[[Run, Budget], StopReason]:
    """The algorithm, compiled, as a function that runs it and says why it ended."""
    method = import_module(f"{__name__}.{name.replace('-', '_')}.method")
    require_covered(name, instance, method.COVERS)
    # Every instance gives the kernels the same types, so any will do.
    method.compile_kernels(Instance.from_arrays(coordinates=[(0, 0), (0, 1)], capacity=1))

    def search(run: Run, budget: Budget) -> StopReason:
        pace = Pace(run, budget)
        with suppress(Stopped):
            method.search(pace, parameters)
        if run.best is None:
            run.message = f"{name} met no plan {method.SHORTFALL}. Try ga, or an exact method."
        return pace.ending

    return search
