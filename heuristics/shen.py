"""Shen and Murata: how far is their GA for 2D loading from the optimum, with either crossover?

Without an argument this is the quick form. The full one takes the folder with 2l_cvrp2504.txt.
"""

import sys

from vrpopt.studies import ready_study

study = ready_study("shen", *sys.argv[1:])
result = study.run("shen.runs.jsonl", progress=True)
result.show()
result.write("shen.html")
