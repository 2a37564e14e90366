"""Gilmanova and Bronshtein: what does set partitioning add to their method for 3D loading?

Without an argument this is the quick form. The full one takes the folder with Gendreau's files.
"""

import sys

from vrpopt.studies import ready_study

study = ready_study("gilmanova", *sys.argv[1:])
result = study.run("gilmanova.runs.jsonl", progress=True)
result.show()
result.write("gilmanova.html")
