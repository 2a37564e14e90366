"""The parameters of the published algorithms, for `solve(..., parameters=...)`.

A default is the paper's value, unless its class says that the paper gives none.

>>> import vrpopt
>>> no_tabu = Multistage(tabu_iterations=0)
>>> round(vrpopt.solve(vrpopt.read("E022"), method="multistage", parameters=no_tabu).objective, 3)
617.155
"""

from dataclasses import dataclass
from typing import Literal, get_args

from vrpopt.problem.errors import InputError
from vrpopt.problem.validation import as_count, as_flag, as_number, figure, require_choice, settle

__all__ = ["ChcGa", "CubicGa", "Multistage", "RouletteGa", "ThreePhase"]

Crossover = Literal["one-point", "two-point"]
Survival = Literal["chc", "roulette", "replace-worst"]
Variant = Literal["improved", "basic"]


@dataclass(frozen=True, kw_only=True)
class ChcGa:
    """`chc-ga`: Shen and Murata's genetic algorithm for the 2L-CVRP. The paper gives no numbers.

    `survival` defaults to the paper's pairing: "chc" with one cut, "replace-worst" with two.
    `packing_orders` is how many orders of the items the packer compares at each stop.
    """

    crossover: Crossover = "one-point"
    survival: Survival | None = None
    population: int = 50
    generations: int = 500
    mutation_rate: float = 0.2
    packing_orders: int = 6

    def __post_init__(self) -> None:
        require_choice(self.crossover, "crossover", get_args(Crossover))
        if self.survival is not None:
            require_choice(self.survival, "survival", get_args(Survival))
        _settle_counts(self, population=2, generations=0, packing_orders=1)
        _settle_rates(self, "mutation_rate")


@dataclass(frozen=True, kw_only=True)
class CubicGa:
    """`cubic-ga`: Paik, Ko and Kim's genetic algorithm for time windows and a mixed fleet.

    The paper tries crossover rates from 0.70 to 0.90, and finds its best plan at 0.85.
    """

    crossover_rate: float = 0.85
    population: int = 50
    generations: int = 2000
    lateness_penalty: float = 50.0
    vehicle_penalty: float = 50.0

    def __post_init__(self) -> None:
        _settle_counts(self, population=2, generations=0)
        _settle_rates(self, "crossover_rate")
        for name in ("lateness_penalty", "vehicle_penalty"):
            settle(self, name, as_number(getattr(self, name), name))


@dataclass(frozen=True, kw_only=True)
class RouletteGa:
    """`roulette-ga`: Zhu's genetic algorithm for simultaneous delivery and pickup."""

    variant: Variant = "improved"
    population: int = 500
    generations: int = 300
    crossover_rate: float = 0.85
    mutation_rate: float = 0.01

    def __post_init__(self) -> None:
        require_choice(self.variant, "variant", get_args(Variant))
        _settle_counts(self, population=2, generations=0)
        _settle_rates(self, "crossover_rate", "mutation_rate")


@dataclass(frozen=True, kw_only=True)
class Multistage:
    """`multistage`: Wang, Jin and Han's algorithm for the LCVRP. The paper gives no numbers.

    `two_opt_starts` is how many orders of each route the second stage improves side by side.
    """

    two_opt_starts: int = 10
    two_opt_iterations: int = 1000
    tabu_iterations: int = 5000
    tabu_length: int = 7

    def __post_init__(self) -> None:
        _settle_counts(
            self, two_opt_starts=1, two_opt_iterations=0, tabu_iterations=0, tabu_length=0
        )


@dataclass(frozen=True, kw_only=True)
class ThreePhase:
    """`three-phase`: Gilmanova and Bronshtein's decomposition of the 3L-CVRP."""

    set_partitioning: bool = True
    routes_per_zone: int = 10
    packing_iterations: int = 1000

    def __post_init__(self) -> None:
        as_flag(self.set_partitioning, "set_partitioning")
        _settle_counts(self, routes_per_zone=1, packing_iterations=1)


Parameters = ChcGa | CubicGa | RouletteGa | Multistage | ThreePhase


def _settle_counts(parameters: Parameters, **least: int) -> None:
    for name, smallest in least.items():
        settle(parameters, name, as_count(getattr(parameters, name), name, least=smallest))


def _settle_rates(parameters: Parameters, *names: str) -> None:
    for name in names:
        rate = as_number(getattr(parameters, name), name)
        if rate > 1:
            raise InputError(f"{name} is a probability from 0 to 1, not {figure(rate)}.")
        settle(parameters, name, rate)
