"""Wang, Jin and Han: how far is their multistage algorithm from the optimum? And is yours closer?

Without an argument this is the quick form. The full one takes the folder with the CVRP set E.
"""

import sys

import vrpopt
from vrpopt.studies import ready_study


def multistage_then_tabu(instance, seed):
    """Put your own heuristic here. It may return plain lists of customer ids."""
    first = vrpopt.solve(instance, method="multistage", seed=seed)
    return vrpopt.solve(instance, method="tabu", start=first.solution, iterations=200, seed=seed)


study = ready_study("wang", *sys.argv[1:]).adjust(add=[multistage_then_tabu])
result = study.run("wang.runs.jsonl", progress=True)
result.show()
result.write("wang.html")
