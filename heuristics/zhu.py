"""Zhu: does the improved roulette beat the basic one, with delivery and pickup?

Without an argument this is the quick form. The full one takes the folder with R101.txt.
"""

import sys

from vrpopt.studies import ready_study

study = ready_study("zhu", *sys.argv[1:])
result = study.run("zhu.runs.jsonl", progress=True)
result.show()
result.write("zhu.html")
