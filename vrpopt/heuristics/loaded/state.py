"""What the searches keep besides `State` when the customers have items.

Every route of the *kept* plan is loaded. A customer that it finds no room for is *absent*, at a
price. A step changes the plan in hand, which is then either kept or put back as it was.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpopt.heuristics.state import Score, State
from vrpopt.packing.fast.state import Bay
from vrpopt.problem.matrices import Floats, Ints
from vrpopt.records import Table


class Guest:
    """A customer."""

    price: float
    first_price: float
    # How much its items lower the log-odds that a route loads, beyond what their volume does.
    awkwardness: float
    # For prospecting: its dual value, and a random number that tells routes apart.
    worth: float
    tag: int
    rank: float
    inserted_at: int
    kept: bool
    # The next site on its kept route, or 0.
    next: int


class KeptRoute:
    kind: int
    first: int
    # The log-odds that the route in hand loads; infinity if it is known to.
    odds: float


class Truck:
    """A vehicle type."""

    # The log-odds that a route loads, at the usual fill.
    ease: float
    worth: float
    tag: int
    free: int


class Progress:
    # Within the present iteration.
    step: int
    steps: int
    heat: float
    found: bool
    # The log-odds that make a route worth the packer's time: in the long run, and in this step.
    caution: float
    threshold: float
    # The work that the packer should get, for each unit of the search's own.
    packing_share: float
    # The work that is left for prospecting, which comes before the next step; and its caution.
    prospecting: int
    prospecting_caution: float
    # Prospecting wants the routes whose reduced cost is below this.
    margin: float
    # Whether set partitioning has improved the best plan since the last annealing.
    partitioned: bool
    # The share of the hold that the question in hand fills.
    fill: float


class Scales(NamedTuple):
    collects: bool
    usual_fill: float
    # The cost of a short leg.
    temperature: float
    # The length of one annealing.
    steps: int
    # The most absent customers that one step inserts.
    returning: int
    # The orders for each piece that a new question gets.
    first_orders: int
    packing_share: float
    # The work on prospecting, for each unit on annealing.
    prospecting_share: float
    # How fast penalties and caution adapt, in each step.
    pace: float
    # About how many nanoseconds a step takes without packing.
    step_work: int


class Leads(NamedTuple):
    """The loaded routes that prospecting varies, the most promising first."""

    sites: NDArray[np.int32]  # each row ends in zeros
    kinds: Ints
    # By the last bits of a route's summed tags: the gain of a loaded order of its customers.
    gains: Floats


class Haul(NamedTuple):
    state: State
    bay: Bay
    scales: Scales
    # [type, site]: the share of the hold; infinity if an item does not go in.
    fills: Floats
    # [site, site]: like `awkwardness`, for two customers that are unloaded in this order.
    friction: NDArray[np.float32]
    guests: Table[Guest]
    trucks: Table[Truck]
    kept: Table[KeptRoute]
    progress: Progress
    score: Score
    order: Ints
    leads: Leads
