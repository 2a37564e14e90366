"""Prove sets of public instances, and the ladder beside VRPSolverEasy.

    python benchmarks/proofs.py FOLDER [SET ...] [--peer PEER_SCRIPT]

A cell is the seconds to a proof or, in brackets, the gap left. The script fails if a bound exceeds
a published feasible value, or a plan or proof differs from a published optimum.
"""

import argparse
import json
import re
import subprocess
import sys
import time
from importlib import import_module
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import NamedTuple

from proof_sets import SETS, Case
from scripts import contradicts, new_parser

import vrpopt


class Outcome(NamedTuple):
    optimal: bool
    seconds: float
    objective: float | None
    bound: float | None

    @property
    def gap(self) -> float:
        return 1 - self.bound / self.objective if self.bound and self.objective else 1.0

    def __str__(self) -> str:
        return f"{self.seconds:.1f}" if self.optimal else f"({self.gap:.2%})"


def run_ours(case: Case, seconds: float, args: argparse.Namespace) -> tuple[Outcome, bool]:
    """The outcome, and whether it contradicts the published value."""
    began = time.perf_counter()
    result = vrpopt.solve(
        case.instance, method=args.method, time_limit=seconds, workers=args.workers
    )
    taken = time.perf_counter() - began
    wrong = case.published is not None and contradicts(
        result.to_dict(), case.published, proved=case.proved, tolerance=case.tolerance
    )
    return Outcome(result.status == "optimal", taken, result.objective, result.lower_bound), wrong


def run_peer(case: Case, seconds: float, peer: Path) -> Outcome:
    command = [sys.executable, str(peer), "bcp", *case.peer_arguments, "--time-limit", str(seconds)]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"The peer failed on {case.name}:\n{done.stderr}")
    row = json.loads(done.stdout.splitlines()[-1])
    return Outcome(row["optimal"], row["seconds"], row["objective"], row["lower_bound"])


def summary(outcomes: list[Outcome], seconds: float) -> str:
    """An unproved run counts as twice its limit."""
    times = [outcome.seconds if outcome.optimal else 2 * seconds for outcome in outcomes]
    proved = [outcome.seconds for outcome in outcomes if outcome.optimal]
    return (
        f"{len(proved)} of {len(outcomes)} proved, the slowest in {max(proved, default=0):.1f} s; "
        f"geometric mean {geometric_mean(times):.2f} s; "
        f"mean gap {fmean(outcome.gap for outcome in outcomes):.3%}"
    )


def run_set(name: str, args: argparse.Namespace) -> list[str]:
    """Print the set's table, and return the instances whose published value is contradicted."""
    cases, seconds = SETS[name]
    seconds = args.time_limit or seconds
    ours, theirs, wrong = [], [], []
    print(f"\n{name}, {seconds:g} s each\n\n| Instance | Objective | {args.method} | Peer |")
    print("|---|---:|---:|---:|")
    for case in cases(args.folder):
        if not re.search(args.only, case.name):
            continue
        outcome, contradictory = run_ours(case, seconds, args)
        ours.append(outcome)
        peer = ""
        if args.peer and case.peer_arguments:
            theirs.append(peer := run_peer(case, seconds, args.peer))
        print(f"| {case.name} | {outcome.objective or 0:.2f} | {outcome} | {peer} |", flush=True)
        wrong += [f"{case.name} ({outcome!r})"] * contradictory
    for solver, outcomes in ((args.method, ours), ("peer", theirs)):
        if outcomes:
            print(f"\n{name}, {solver}: {summary(outcomes, seconds)}", flush=True)
    return wrong


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("sets", nargs="*", help=f"any of {', '.join(SETS)}; all by default")
    parser.add_argument("--peer", type=Path, help="the script that runs VRPSolverEasy")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--workers", type=int)
    args = parser.parse_args()
    if unknown := set(args.sets) - set(SETS):
        parser.error(f"there is no set {', '.join(sorted(unknown))}")
    # Like the peer's, our times leave out imports, and compilation.
    import_module("vrpopt.exact.partition.highs_selection")
    vrpopt.solve(vrpopt.generate("cvrp", 5), method=args.method)
    if any(name.startswith(("2l", "3l")) for name in args.sets or SETS):
        vrpopt.solve(vrpopt.generate("2l-cvrp", 5), method=args.method)
        import_module("vrpopt.packing.learning.packer").LearningPacker(bool)
    if wrong := [case for name in args.sets or SETS for case in run_set(name, args)]:
        sys.exit(f"These contradict a published value: {', '.join(wrong)}")


if __name__ == "__main__":
    main()
