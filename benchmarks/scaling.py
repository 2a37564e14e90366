"""How `ga` grows with the number of customers, and what it reaches on a large file, on one core.

python benchmarks/scaling.py FOLDER [--sizes 100 1000] [--variant vrptw] [--time-limit 60]
"""

import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from routing_sets import Case, cases
from scripts import new_parser, print_header, print_row

import vrpopt

SIZES = [100, 200, 400, 700, 1000]


def peak_megabytes() -> str:
    unit = 1 if sys.platform == "darwin" else 1024
    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6:.0f}"


def growth(variant: str, size: int, iterations: int, seed: int) -> list[object]:
    from vrpopt.heuristics import compile_kernels, run_ga
    from vrpopt.problem.run import Budget, Run

    compile_kernels(items=False)
    loaded = peak_megabytes()
    run, began = Run(vrpopt.generate(variant, size, seed), seed=seed), time.process_time()
    run_ga(run, Budget(iterations=iterations))
    milliseconds = 1000 * (time.process_time() - began) / iterations
    first = f"{run.history[0].seconds:.2f}"
    return [size, first, f"{milliseconds:.2f}", loaded, peak_megabytes()]


def quality(case: Case, seconds: float, seed: int) -> list[object]:
    instance = vrpopt.read(case.path)
    result = vrpopt.solve(instance, method="ga", time_limit=seconds, seed=seed, workers=1)
    figures = f"{case.reference:.0f}", f"{result.objective:.0f}"
    gap = f"{result.objective / case.reference - 1:.2%}"
    return [case.name, *figures, gap, f"{result.seconds:.1f}", peak_megabytes()]


def print_from_new_process(measure: Callable[..., list[object]], *arguments: object) -> None:
    """A process's peak memory never falls, so each row needs its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        print_row(*process.submit(measure, *arguments).result())


def main() -> None:
    parser = new_parser(__doc__, time_limit=60)
    parser.add_argument("--sizes", nargs="*", type=int, default=SIZES)
    parser.add_argument("--variant", default="cvrp", help="of the generated instances")
    parser.add_argument("--iterations", type=int, default=8000, help="on each size")
    parser.add_argument("--files", nargs="*", default=["X-n1001-k43"], help="of the set X")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if arguments.sizes:
        print_header("Customers", "First plan, s", "Iteration, ms", "MB before", "Peak MB")
        for size in arguments.sizes:
            options = arguments.iterations, arguments.seed
            print_from_new_process(growth, arguments.variant, size, *options)
        print()
    if arguments.files:
        print_header("Instance", "Best known", "Cost", "Gap", "Seconds", "Peak MB")
        for case in cases(arguments.folder, "x", arguments.only, arguments.files):
            print_from_new_process(quality, case, arguments.time_limit, arguments.seed)


if __name__ == "__main__":
    main()
