"""A study: instances, methods and seeds, and a run for each combination."""

import copy
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, Self

from vrpopt.formats import read
from vrpopt.formats.source import FilePath
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance, require_instance
from vrpopt.problem.validation import as_count, as_list, as_number, label, require_choice
from vrpopt.studies.comparison import Comparison
from vrpopt.studies.fingerprint import instance_digest
from vrpopt.studies.jobs import Job, recipe_of
from vrpopt.studies.method import Method, MethodLike, as_method, as_name, as_time_limit, changed
from vrpopt.studies.result import StudyResult
from vrpopt.studies.store import Store
from vrpopt.studies.table import Table

MOST_SEEDS = 100_000


class Study:
    """Every method on every instance, once for each seed.

    Args:
        instances: instances, files or shipped names.
        methods: names of methods, functions, or `Method`s.
        seeds: a list, or how many, counted from 0.
        time_limit: seconds for each run, as in `solve`.
        reference: the method that gives the bound, and the time that others are measured
            against. Unless it is among `methods`, it is added and runs once on each instance.

    >>> Study(["E022"], ["ga", "tabu"], seeds=3).methods
    (<Method "ga">, <Method "tabu">, <Method "auto">)
    """

    def __init__(
        self,
        instances: Iterable[Instance | FilePath],
        methods: Iterable[MethodLike],
        *,
        seeds: int | Iterable[int] = 1,
        time_limit: float | None = None,
        reference: MethodLike | None = "auto",
        name: str = "study",
    ) -> None:
        self.name = as_name(name, "a study's name")
        self.instances = tuple(map(_as_instance, _filled(instances, "instances")))
        _require_distinct([instance.name for instance in self.instances], "instances")
        self.methods = _as_methods(_filled(methods, "methods"))
        self.seeds = _as_seeds(seeds)
        self.time_limit = as_time_limit(time_limit)
        self.reference: str | None = None
        if reference is not None:
            self._add_reference(reference)

    def adjust(
        self,
        *,
        add: Iterable[MethodLike] = (),
        only: Iterable[str] | None = None,
        seeds: int | Iterable[int] | None = None,
        time_limit: float | None = None,
    ) -> Self:
        """A copy with more methods, only the named instances, other seeds, or one limit for all."""
        study = copy.copy(self)
        if only is not None:
            names = _filled(only, "only")
            for name in names:
                require_choice(name, "an instance's name", [i.name for i in self.instances])
            study.instances = tuple(i for i in self.instances if i.name in names)
        if seeds is not None:
            study.seeds = _as_seeds(seeds)
        study.methods = _as_methods([*self.methods, *as_list(add, "add")])
        if time_limit is not None:
            study.time_limit = as_time_limit(time_limit)
            study.methods = tuple(changed(method, time_limit=None) for method in study.methods)
        return study

    def run(
        self,
        store: FilePath | None,
        *,
        jobs: int | None = None,
        scheduler: str | None = None,
        grace: float = 120,
        progress: bool = False,
    ) -> StudyResult:
        """Make the runs that the store does not hold yet, and compare them all.

        Args:
            store: the file that takes each run as it ends; None keeps nothing.
            jobs: how many runs go on at once. The default is one for each core.
            scheduler: the address of a Dask scheduler, to run there instead.
            grace: how many seconds past its time limit a run is taken to hang, and stopped.
            progress: show a bar on standard error.

        Ctrl-C ends the study, and returns the runs that have finished.
        """
        from vrpopt.studies.running.schedule import complete

        if jobs is not None:
            jobs = as_count(jobs, "jobs", least=1)
        if scheduler is not None:
            scheduler = as_name(scheduler, "the scheduler's address")
            if jobs is not None:
                raise InputError("jobs is for this machine: a scheduler's workers set their own.")
        grace = as_number(grace, "grace")
        planned, kept = list(self._jobs()), Store(store)
        complete(planned, kept, processes=jobs, scheduler=scheduler, grace=grace, progress=progress)
        # Names are no part of a key, so a stored run may have been made under others.
        runs = [
            replace(kept.runs[job.key], instance=job.instance.name, method=job.recipe.name)
            for job in planned
            if job.key in kept.runs
        ]
        comparison = Comparison(planned, runs, self.reference)
        return StudyResult(self.name, comparison, self._own_tables(comparison))

    def __repr__(self) -> str:
        sizes = " x ".join(str(len(part)) for part in (self.instances, self.methods, self.seeds))
        return f"<Study {label(self.name)}: {sizes}>"

    def _own_tables(self, comparison: Comparison) -> Iterable[Table]:
        """What a ready study shows before the tables that every study has."""
        return ()

    def _add_reference(self, reference: MethodLike) -> None:
        for method in self.methods:
            if reference in (method, method.name) or (
                callable(reference) and reference is method.method
            ):
                self.reference = method.name
                return
        method = as_method(reference)
        self.methods = _as_methods([*self.methods, changed(method, runs=method.runs or 1)])
        self.reference = method.name

    def _jobs(self) -> Iterator[Job]:
        recipes = [recipe_of(method) for method in self.methods]
        for instance in self.instances:
            instance_hash = instance_digest(instance)
            for method, recipe in zip(self.methods, recipes, strict=True):
                limit = self.time_limit if method.time_limit is None else method.time_limit
                for seed in self.seeds[: method.runs]:
                    yield Job(instance, instance_hash, recipe, limit, seed)


def _filled(values: object, what: str) -> list[Any]:
    if not (entries := as_list(values, what)):
        raise InputError(f"{what} is empty: a study needs at least one.")
    return entries


def _as_instance(value: Instance | FilePath) -> Instance:
    if isinstance(value, str | os.PathLike):
        return read(value)
    require_instance(value)
    return value


def _as_methods(values: Iterable[Any]) -> tuple[Method, ...]:
    methods = tuple(map(as_method, values))
    _require_distinct([method.name for method in methods], "methods")
    return methods


def _as_seeds(seeds: object) -> tuple[int, ...]:
    if not isinstance(seeds, Iterable) or isinstance(seeds, str):
        if (count := as_count(seeds, "seeds, if it is not a list,", least=1)) > MOST_SEEDS:
            raise InputError(
                f"seeds asks for {count:,} runs of each method, and the most is {MOST_SEEDS:,}. "
                "To name one seed, give a list."
            )
        return tuple(range(count))
    listed = tuple(as_count(seed, "a seed") for seed in _filled(seeds, "seeds"))
    if len(set(listed)) < len(listed):
        raise InputError(f"seeds has {Counter(listed).most_common(1)[0][0]} more than once.")
    return listed


def _require_distinct(names: Sequence[str], what: str) -> None:
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} {what} are called {label(name)}. Give each a name of its own.")
