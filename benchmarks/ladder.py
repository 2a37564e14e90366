"""Prove the ladder with each exact method, warm and cold, beside the textbook models.

    python benchmarks/ladder.py FOLDER [--peer PEER_SCRIPT] [--time-limit 30]

A cell is the seconds to a proof or, in brackets, the gap left. The script fails if one of our
bounds exceeds a published optimum, or a proof differs from it.
"""

import argparse
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ladder_instances import rungs
from scripts import contradicts, new_parser, print_header, print_row

OURS = {
    "cpsat": ["--method", "cpsat", "--workers", "2"],
    "cpsat cold": ["--method", "cpsat", "--workers", "2", "--start", "none"],
    "milp": ["--method", "milp"],
    "milp cold": ["--method", "milp", "--start", "none"],
}
PEERS = {"textbook CP-SAT": "cpsat", "textbook HiGHS": "highs"}
ONE_THREAD = ("milp", "milp cold", "textbook HiGHS")


def run(column: str, rung: tuple, args: argparse.Namespace) -> dict:
    path, customers, _ = rung
    if column in PEERS:
        command = [str(args.peer), PEERS[column]]
    else:
        command = ["-m", "vrpopt", "solve", "--json", *OURS[column]]
    command += [str(args.folder / path), "--time-limit", str(args.time_limit)]
    command += ["--customers", str(customers)] if customers else []
    done = subprocess.run([sys.executable, *command], capture_output=True, text=True)
    if not done.stdout:
        sys.exit(f"{column} failed on {path}:\n{done.stderr}")
    row = json.loads(done.stdout.splitlines()[-1] if column in PEERS else done.stdout)
    row.setdefault("optimal", row.get("status") == "optimal")
    print(f"{column}, {path}: {cell(row)}", file=sys.stderr, flush=True)
    return row


def cell(row: dict) -> str:
    if row["optimal"]:
        return f"{row['seconds']:.1f}"
    if row["objective"] is None or row["lower_bound"] is None:
        return "(no plan)" if row["objective"] is None else "(no bound)"
    return f"({1 - row['lower_bound'] / row['objective']:.1%})"


def main() -> None:
    parser = new_parser(__doc__, time_limit=30)
    parser.add_argument("--peer", type=Path, help="the script that runs the textbook models")
    parser.add_argument("--columns", nargs="+", choices=[*OURS, *PEERS])
    args = parser.parse_args()
    columns = args.columns or [*OURS, *(PEERS if args.peer else ())]

    ladder, rows = rungs(args.only), {}
    for at_once in (1, 2):  # a run on one thread shares the machine with one other
        group = [column for column in columns if (column in ONE_THREAD) == (at_once == 2)]
        jobs = [(column, rung) for column in group for rung in ladder]
        with ThreadPoolExecutor(at_once) as pool:
            rows |= zip(jobs, pool.map(lambda job: run(*job, args), jobs), strict=True)

    print_header("Instance", *columns)
    for rung in ladder:
        name = Path(rung[0]).stem + (f", {rung[1]}" if rung[1] else "")
        print_row(name, *(cell(rows[column, rung]) for column in columns))
    proved = (sum(rows[column, rung]["optimal"] for rung in ladder) for column in columns)
    print_row("**proved**", *(f"**{count}**" for count in proved))
    wrong = [job for job, row in rows.items() if job[0] in OURS and contradicts(row, job[1][2])]
    if wrong:
        sys.exit(f"These runs contradict a published optimum: {wrong}")


if __name__ == "__main__":
    main()
