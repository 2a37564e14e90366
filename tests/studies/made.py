"""Tiny instances and stored runs whose figures can be worked out by hand."""

from vrpopt import Instance, Progress
from vrpopt.studies import Method, Study, StudyResult, StudyRun
from vrpopt.studies.comparison import Comparison

# Customers 3, 5 and 4 from the depot, on the corners of a 3 by 4 rectangle. One tour costs 14, and
# direct trips cost 24.
CORNER = Instance.from_arrays(
    coordinates=[(0, 0), (3, 0), (3, 4), (0, 4)], deliveries=[0, 1, 1, 1], capacity=3, name="corner"
)
TOUR, DIRECT = [[1, 2, 3]], [[1], [2], [3]]


def run_of(objective, *, bound=None, vehicles=1, fewest=None, seconds=1.0, status=None, **fields):
    return {
        "status": status or ("unknown" if objective is None else "feasible"),
        "objective": objective,
        "lower_bound": bound,
        "vehicles": None if objective is None else vehicles,
        "vehicles_lower_bound": fewest,
        "seconds": seconds,
        "history": (Progress(seconds, "search", objective, bound, vehicles),),
        **fields,
    }


def result_of(study, outcome):
    """The study's result if each run ends as `outcome(instance, method, seed)` says."""
    jobs, runs = list(study._jobs()), []
    for job in jobs:
        names = {"instance": job.instance.name, "method": job.recipe.name, "seed": job.seed}
        if (fields := outcome(*names.values())) is not None:
            settings = {"algorithm": job.recipe.algorithm, "options": {}, "time_limit": None}
            origin = {"key": job.key, "instance_hash": "", "versions": {}, "finished_at": ""}
            runs.append(StudyRun(**names, **settings, **origin, workers=1, **fields))
    comparison = Comparison(jobs, runs, study.reference)
    return StudyResult(study.name, comparison, study._own_tables(comparison))


def compared(instance=CORNER, **runs):
    """Summary rows by method, for runs given by method."""
    methods = [Method("ga", name=name, runs=len(own)) for name, own in runs.items()]
    study = Study([instance], methods, seeds=9, reference="exact" if "exact" in runs else None)
    result = result_of(study, lambda _, method, seed: runs[method][seed])
    return {row["Method"]: row for row in result.summary.to_dicts()}
