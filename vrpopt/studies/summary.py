"""The tables that every study has, and the notes that say what their figures mean."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from vrpopt.problem.validation import counted, figure
from vrpopt.studies.comparison import Comparison, Row, mean
from vrpopt.studies.jobs import Job, seconds_allowed
from vrpopt.studies.table import Cell, Table, table_of

AGAINST = (
    'Where Against says "optimum", the bound is the proved optimum. Where it says "bound", the '
    "optimum is not proved, and a figure against the bound is only an upper limit on the true one."
)
_MORE_VEHICLES = (
    "With the fewest vehicles first, a bound holds only for plans with no more vehicles than the "
    'best plan. A row with "more vehicles" has a run that used more, so its cost is not compared.'
)
# A solver may end a moment after its limit; a run that takes this much longer had an advantage.
_OVERRUN_SHARE, _OVERRUN_SECONDS = 1.1, 1.0


def summary_table(comparison: Comparison) -> Table:
    notes = [
        "Plans counts the runs that gave a checked plan. Mean, Spread (the standard deviation) and "
        "Vehicles are over those plans.",
        "Cost Δ% is (mean - bound) / bound. Gap % is (best - bound) / best. Above best % is how "
        "far the mean is above the best plan of any method.",
        *against_notes(comparison),
        *time_notes(comparison),
        *setup_notes(comparison),
    ]
    return table_of("Methods by instance", map(_cells, comparison.rows.values()), notes, keys=2)


def method_table(comparison: Comparison) -> Table:
    """Each method over the instances on which all of them can be compared."""
    rows = comparison.rows
    # A method that can be compared nowhere must not blank the others' figures.
    methods = {row.method for row in rows.values() if row.above_best is not None}
    common = [
        name
        for name in comparison.yardsticks
        if methods and all(rows[name, method].above_best is not None for method in methods)
    ]
    proved = [name for name in common if comparison.yardsticks[name].proved]
    recipes = {job.recipe.name: job.recipe for job in comparison.jobs}
    lines: list[dict[str, Cell]] = []
    for method, recipe in recipes.items():
        settings = [f"{key}={json.dumps(value)}" for key, value in recipe.options.items()]
        algorithm = "a function" if recipe.is_function else recipe.algorithm
        lines.append(
            {
                "Method": method,
                "Above optimum %": mean(rows[name, method].cost_delta for name in proved),
                "Above best %": mean(rows[name, method].above_best for name in common),
                "Seconds": mean(rows[name, method].seconds for name in common),
                "Settings": ", ".join([algorithm, *settings]),
            }
        )
    note = (
        f"Means over the {len(common)} of {counted(len(comparison.yardsticks), 'instance')} on "
        f"which all methods with figures compare. Above optimum % is over the {len(proved)} of "
        "those with a proved optimum."
    )
    return table_of("Methods", lines, [note, *_version_notes(comparison)])


def failure_tables(comparison: Comparison) -> Iterator[Table]:
    seeds: dict[tuple[str, str, str, str], list[int]] = defaultdict(list)
    for run in comparison.runs:
        if run.objective is None:
            seeds[run.instance, run.method, run.status, run.message or "no plan was found"].append(
                run.seed
            )
    if seeds:
        rows = [(*key[:2], _listed(found), *key[2:]) for key, found in seeds.items()]
        columns = ("Instance", "Method", "Seeds", "Status", "Cause")
        yield Table("Runs without a plan", columns, tuple(rows), keys=2)


def against_notes(comparison: Comparison) -> Iterator[str]:
    yield AGAINST
    if not all(row.comparable for row in comparison.rows.values()):
        yield _MORE_VEHICLES


def time_notes(comparison: Comparison) -> Iterator[str]:
    if comparison.reference is not None:
        yield (
            f"Time Δ% is the method's mean time over that of {comparison.reference}. Where that "
            "ended without a proof, its time is only what it was allowed."
        )


def setup_notes(comparison: Comparison) -> Iterator[str]:
    """The limits and seeds that were in force, and whatever fell short of them."""
    first = comparison.jobs[0].instance
    groups: dict[str, list[str]] = defaultdict(list)
    for method in comparison.methods:
        jobs = [j for j in comparison.jobs if j.instance is first and j.recipe.name == method]
        seeds = f"seed{'s' * (len(jobs) > 1)} {_listed([job.seed for job in jobs])}"
        groups[f"{_limit(jobs[0])}, {seeds}"].append(method)
    settings = "; ".join(f"{', '.join(names)}: {setting}" for setting, names in groups.items())
    yield f"Limits for each run. {settings}."
    late = [
        run.method
        for run in comparison.runs
        if (run.seconds or 0) > _OVERRUN_SHARE * seconds_allowed(run.time_limit) + _OVERRUN_SECONDS
    ]
    if late:
        yield f"{counted(len(late), 'run')} overran the limit: {', '.join(dict.fromkeys(late))}."
    if missing := len(comparison.jobs) - len(comparison.runs):
        yield f"The study was interrupted, and lacks {missing} of its {len(comparison.jobs)} runs."


def _cells(row: Row) -> dict[str, Cell]:
    return {
        "Instance": row.instance.name,
        "Method": row.method,
        "Customers": len(row.instance.customers),
        "Runs": row.planned,
        "Plans": len(row.plans),
        "Best": row.best_cost,
        "Mean": row.cost,
        "Spread": row.spread,
        "Vehicles": row.vehicles,
        "Bound": row.bound,
        "Against": row.against,
        "Cost Δ%": row.cost_delta,
        "Gap %": row.gap,
        "Above best %": row.above_best,
        "Seconds": row.seconds,
        "Time Δ%": row.time_delta,
    }


def _version_notes(comparison: Comparison) -> Iterator[str]:
    found: dict[str, set[str]] = defaultdict(set)
    for run in comparison.runs:
        for package, version in run.versions.items():
            found[package].add(version)
    if found:
        threads = " or ".join(map(str, sorted({run.workers for run in comparison.runs})))
        versions = (f"{package} {' and '.join(sorted(used))}" for package, used in found.items())
        yield f"Threads for each run: {threads}. Made with {', '.join(versions)}."


def _limit(job: Job) -> str:
    seconds = seconds_allowed(job.time_limit)
    return "no time limit" if seconds == math.inf else f"up to {figure(seconds)} s"


def _listed(seeds: Sequence[int]) -> str:
    if len(seeds) > 2 and list(seeds) == list(range(seeds[0], seeds[0] + len(seeds))):
        return f"{seeds[0]} to {seeds[-1]}"
    return ", ".join(map(str, seeds))
