"""Run methods on instances with several seeds, and see how far each is from the optimum."""

from vrpopt.studies.method import Method
from vrpopt.studies.ready import ready_study
from vrpopt.studies.record import StudyRun
from vrpopt.studies.result import StudyResult
from vrpopt.studies.store import read_runs
from vrpopt.studies.study import Study
from vrpopt.studies.study_file import read_study
from vrpopt.studies.table import Table

__all__ = [
    "Method",
    "Study",
    "StudyResult",
    "StudyRun",
    "Table",
    "read_runs",
    "read_study",
    "ready_study",
]
