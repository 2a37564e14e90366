"""The data that the search kernels share.

A *site* is the depot (0) or a customer. A *visit* is one stop at a site, with its amounts; a
customer that may be split owns several visits, of which a plan uses some. A route is a doubly
linked list of visits between two depot visits of its own.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpopt.problem.matrices import Floats, Ints
from vrpopt.records import Table

NONE = -1
# In place of a vehicle type: whichever available type drives the route at least cost.
CHEAPEST = -2
# A change of less than this share of a cost is float noise.
NOISE = 1e-10
# The first rows of `State.plans` and `scores`; a genetic search keeps its population after them.
BEST, CURRENT, FIRST_MEMBER = 0, 1, 2


class Site:
    delivery: float
    pickup: float
    service: float
    opens: float
    closes: float
    splittable: bool
    first_visit: int
    end_visit: int
    # What the plan in hand does for the customer.
    visits: int
    delivered: float
    picked_up: float
    resplit_at: int
    # The sites before and after it, and when they last changed.
    prev: int
    next: int
    changed_at: int


class Kind:
    """A vehicle type. Its limits include the tolerance; `nominal_capacity` does not."""

    capacity: float
    fixed_cost: float
    distance_cost: float
    time_cost: float
    max_distance: float
    max_duration: float
    max_stops: float
    nominal_capacity: float
    free: int


class Visit:
    site: int
    prev: int
    next: int
    route: int
    position: int
    # Sums from the depot up to and including this visit.
    distance_to: float
    reverse_distance_to: float
    delivery_to: float
    pickup_to: float
    service_to: float
    delivery: float
    pickup: float
    tested_at: int
    # For SWAP*: the distance that leaving the visit out saves.
    saving: float
    # What an annealing goes back to.
    kept_next: int
    kept_delivery: float
    kept_pickup: float


class Route:
    start: int
    end: int
    kind: int
    stops: int
    cost: float
    # The most that `cost` can fall by other means than a shorter distance.
    slack: float
    violated: bool
    changed_at: int
    swapped_at: int
    mark: int
    saved_kind: int
    saved_changed_at: int
    # For passing deliveries on: from which visit to which of this route, and the next route to ask.
    giver: int
    taker: int
    queued: int


class StoredSegment:
    first: int
    last: int
    stops: int
    distance: float
    delivery: float
    pickup: float
    peak: float
    duration: float
    warp: float
    earliest: float
    latest: float


class Weights:
    """One number for each class of constraint."""

    load: float
    time: float
    distance: float
    stops: float


class Choice:
    """The best exchange found so far (see `moves.Stretch`), and its change in cost."""

    delta: float
    found: bool
    before_a: int
    after_a: int
    flip_a: bool
    before_b: int
    after_b: int
    flip_b: bool
    kind_a: int
    kind_b: int


class Gap:
    """A place to insert a visit, and the distance that this adds."""

    after: int
    detour: float


class Offer:
    """What a route can take of a split customer, and its price for making the stop."""

    after: int
    kind: int
    price: float
    delivery_room: float
    pickup_room: float
    bias: float
    reusable: bool
    taken: bool


class Stop:
    """A visit in a stored plan. For undoing a change, `route` holds the visit before it."""

    site: int
    route: int
    kind: int
    delivery: float
    pickup: float


class Score:
    """A stored plan's number of visits, its cost without penalties, and its violations."""

    length: int
    vehicles: int
    cost: float
    load: float
    time: float
    distance: float
    stops: float
    feasible: bool


class Control:
    random: np.uint64
    # Counts changes to routes, so that unchanged pairs of routes are not searched again.
    clock: int
    marks: int
    route_limit: int
    # No route from this index on has been used since the plan was cleared.
    routes_opened: int
    iteration: int
    # An episode is the search between two restarts.
    episode_began: int
    episode_cost: float
    improved_at: int
    seeded: bool
    # The episode ends once the best plan has no more vehicles than this.
    vehicle_goal: int
    # The iteration that found the best plan; 0 for a start.
    best_at: int
    tabu_active: bool
    aspiration: float
    harvested_routes: int
    harvested_stops: int
    # Set by another thread, to cut a descent short.
    halted: bool


class Seen:
    key: np.uint64
    cost: float


class Rules(NamedTuple):
    """What the instance uses, so that kernels skip the rest, and bounds on its prices."""

    ordered: bool  # the order of visits matters for more than distance
    limited: bool  # there are constraints besides capacity
    windows: bool
    splitting: bool
    scarce_kinds: bool
    vehicles_first: bool
    exact_fleet: bool
    min_stops: int
    least_fixed_cost: float
    least_rate: float  # cost per distance
    least_pace: float  # time per distance
    most_capacity: float
    short_leg: float  # the usual cost of driving to a close neighbour


class State(NamedTuple):
    rules: Rules
    distances: Floats
    # The transpose, so that the distances to one site lie together in memory too.
    distances_into: Floats
    durations: Floats
    neighbours: Ints
    # The neighbours, and more after them.
    vicinity: Ints
    sites: Table[Site]
    kinds: Table[Kind]

    visits: Table[Visit]
    routes: Table[Route]
    heads: Table[StoredSegment]
    tails: Table[StoredSegment]

    control: Control
    penalty: Weights
    first_penalty: Weights
    # Added to any violation, so that even the smallest has a price.
    grain: Weights
    choice: Choice
    tabu_until: NDArray[np.int32]

    plans: Table[Stop]
    scores: Table[Score]
    harvest: Table[Stop]
    harvest_costs: Floats
    seen: Table[Seen]

    scan_order: Ints
    pending: Ints
    # For each site: pending customers return in falling order of this.
    urgency: Floats
    gaps: Table[Gap]
    offers: Table[Offer]
    undo: Table[Stop]
