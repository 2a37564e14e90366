"""Paik, Ko and Kim: which crossover rate suits their GA for time windows and a mixed fleet?

Without an argument this is the quick form. The full one takes the folder with R101.txt.
"""

import sys

from vrpopt.studies import ready_study

study = ready_study("paik", *sys.argv[1:])
result = study.run("paik.runs.jsonl", progress=True)
result.show()
result.write("paik.html")
