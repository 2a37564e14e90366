"""The studies that come with vrpopt: one for each paper, and one on warm starts."""

from collections.abc import Callable
from pathlib import Path

from vrpopt.formats.source import FilePath
from vrpopt.problem.validation import require_choice
from vrpopt.studies.ready.gilmanova import Gilmanova
from vrpopt.studies.ready.paik import Paik
from vrpopt.studies.ready.shen import Shen
from vrpopt.studies.ready.wang import Wang
from vrpopt.studies.ready.warm_starts import WarmStarts
from vrpopt.studies.ready.zhu import Zhu
from vrpopt.studies.study import Study

READY: dict[str, Callable[[str, Path | None], Study]] = {
    "shen": Shen,
    "paik": Paik,
    "gilmanova": Gilmanova,
    "wang": Wang,
    "zhu": Zhu,
    "warm-starts": WarmStarts,
}


def ready_study(name: str, folder: FilePath | None = None) -> Study:
    """A ready study: in full on the public files in `folder`, or else in its quick form.

    The names are "shen", "paik", "gilmanova", "wang", "zhu" and "warm-starts".

    >>> ready_study("wang").adjust(add=["tabu"], seeds=2).methods[-1]
    <Method "tabu">
    """
    require_choice(name, "a ready study", READY)
    return READY[name](name, None if folder is None else Path(folder))
