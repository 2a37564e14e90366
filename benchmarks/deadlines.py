"""How long past its time limit, and past Ctrl-C, each method goes on. Fails past the allowance.

python benchmarks/deadlines.py [--only "^ga cvrp"] [--customers 150] [--time-limit 1.5]

The allowance is 1 s or 5% of the limit, whichever is more. Run this on a quiet machine.
"""

import argparse
import re
import signal
import sys
import threading
import time
from collections.abc import Callable
from functools import partial

from scripts import print_header, print_row

import vrpopt
from vrpopt.models import MilpModel, build_cpsat, build_milp

VARIANTS = ["cvrp", "vrptw", "sdvrp", "vrpsdp", "2l-cvrp", "3l-cvrp"]
METHODS = {
    **dict.fromkeys(["auto", "milp", "cpsat", "ga", "tabu", "gap"], VARIANTS),
    "partition": [variant for variant in VARIANTS if variant != "sdvrp"],
    "chc-ga": ["vrpsdp", "2l-cvrp"],
    "cubic-ga": ["cvrp", "vrptw"],
    "roulette-ga": ["cvrp", "vrpsdp"],
    "multistage": ["cvrp", "lcvrp"],
    "three-phase": ["2l-cvrp", "3l-cvrp"],
    "build_milp": ["vrptw", "2l-cvrp"],
    "build_cpsat": ["vrptw", "3l-cvrp"],
}
# These need so many times the limit to get past building the model, and into the solver.
LONGER = {(method, variant): 5 for method in ("milp", "cpsat") for variant in ("cvrp", "vrptw")}
LONGER |= {("build_milp", "vrptw"): 4, ("build_cpsat", "vrptw"): 4}

Solve = Callable[..., vrpopt.Result]


def prepared(method: str, instance: vrpopt.Instance) -> Solve:
    """The call that is timed. `gap` gets plain routes, and a public model a constraint."""
    if method == "gap":
        alone = [[customer.id] for customer in instance.customers]
        return lambda **options: vrpopt.gap(instance, alone, **options).best
    if not method.startswith("build_"):
        return partial(vrpopt.solve, instance, method=method)
    model = (build_milp if method == "build_milp" else build_cpsat)(instance)
    rule = model.vehicles() <= len(instance.customers)
    if isinstance(model, MilpModel):
        import pyomo.environ as pyo

        model.model.fleet_size = pyo.Constraint(expr=rule)
    else:
        model.model.add(rule)
    return model.solve


def overrun(solve: Solve, limit: float) -> float:
    began = time.perf_counter()
    solve(time_limit=limit)
    return max(0.0, time.perf_counter() - began - limit)


def wait_after_ctrl_c(solve: Solve, delay: float) -> float:
    """Ctrl-C comes so long after the first plan, which must not be lost."""
    pressed, costs = [], []

    def press() -> None:
        pressed.append(time.perf_counter())
        signal.raise_signal(signal.SIGINT)

    timer = threading.Timer(delay, press)

    def note(progress: vrpopt.Progress) -> None:
        if progress.objective is not None:
            costs.append(progress.objective)
            if len(costs) == 1:
                timer.start()

    try:
        result = solve(time_limit=30, on_progress=note)
    finally:
        timer.cancel()
    if costs and (result.objective is None or result.objective > costs[-1]):
        sys.exit(f"Ctrl-C lost a plan of cost {costs[-1]}.")
    return time.perf_counter() - pressed[0] if pressed else 0.0


def settle() -> None:
    """A solver that was left to end its last step must not slow the next run down."""
    for thread in threading.enumerate():
        if thread.name.startswith("vrpopt"):
            thread.join()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", default="", help='a pattern for names such as "milp vrptw"')
    parser.add_argument("--customers", type=int, default=150)
    parser.add_argument("--time-limit", type=float, default=1.5, help="seconds a run")
    parser.add_argument("--workers", type=int)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it
    options = {"seed": arguments.seed, "workers": arguments.workers}

    late = []
    print_header("Method", "Worst overrun, s", "On", "After Ctrl-C, s")
    for method, variants in METHODS.items():
        overruns, wait = {}, None
        for variant in variants:
            if not re.search(arguments.only, f"{method} {variant}"):
                continue
            # No limit counts imports and compilation, so a small instance pays for those.
            prepared(method, vrpopt.generate(variant, 12))(time_limit=0.1, **options)
            instance = vrpopt.generate(variant, arguments.customers, arguments.seed)
            solve = partial(prepared(method, instance), **options)
            limit = arguments.time_limit * LONGER.get((method, variant), 1)
            overruns[variant] = overrun(solve, limit)
            settle()
            if overruns[variant] > max(1.0, 0.05 * limit):
                late.append(f"{method} on {variant}")
            if wait is None:
                wait = wait_after_ctrl_c(solve, arguments.time_limit / 2)
                settle()
                late += [f"{method} after Ctrl-C"] * (wait > 1.0)
        if overruns:
            worst = max(overruns, key=overruns.get)
            print_row(method, f"{overruns[worst]:.2f}", worst, f"{wait:.2f}")
    if late:
        sys.exit(f"Past the allowance: {', '.join(late)}.")


if __name__ == "__main__":
    main()
