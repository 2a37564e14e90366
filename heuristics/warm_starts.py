"""What is a start worth to milp and cpsat: none, a paper's heuristic, tabu or ga?

Without an argument this is the quick form. The full one takes the folder with the CVRP sets.
"""

import sys

from vrpopt.studies import ready_study

study = ready_study("warm-starts", *sys.argv[1:])
result = study.run("warm-starts.runs.jsonl", progress=True)
result.show()
result.write("warm-starts.html")
