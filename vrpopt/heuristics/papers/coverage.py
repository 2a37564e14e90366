"""The features that an instance may have, and the refusal of those that an algorithm lacks."""

import math
from collections.abc import Collection
from enum import Enum

from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.limits import LARGE, is_large
from vrpopt.problem.route_rules import window


class Feature(Enum):
    WINDOWS = "time windows"
    MIXED_FLEET = "several vehicle types"
    PICKUPS = "pickups"
    RECTANGLES = "2D items"
    BOXES = "3D items"
    OVERSIZE = "split delivery of oversize demands"
    ANY_SPLIT = "split delivery of any demand"
    MAX_DISTANCE = "a limit on a route's distance"
    MAX_DURATION = "a limit on a route's duration"
    MAX_STOPS = "a limit on a route's stops"
    MIN_STOPS = "a least number of stops"
    TIME_COST = "a cost of time"
    EXACT_FLEET = "an exact fleet"
    VEHICLES_FIRST = 'the objective "vehicles-first"'


def features_of(instance: Instance) -> list[Feature]:
    customers, kinds = instance.customers, instance.vehicle_types
    items = [item for customer in customers for item in customer.items]
    splits = any(map(instance.may_split, customers))
    closings = [window(instance.depot)[1], *(window(customer)[1] for customer in customers)]
    present = {
        Feature.WINDOWS: min(closings) < math.inf,
        Feature.MIXED_FLEET: len(kinds) > 1,
        Feature.PICKUPS: any(customer.pickup for customer in customers),
        Feature.RECTANGLES: any(item.height is None for item in items),
        Feature.BOXES: any(item.height is not None for item in items),
        Feature.OVERSIZE: splits and instance.split == "oversize",
        Feature.ANY_SPLIT: splits and instance.split == "any",
        Feature.MAX_DISTANCE: any(kind.max_distance is not None for kind in kinds),
        Feature.MAX_DURATION: any(kind.max_duration is not None for kind in kinds),
        Feature.MAX_STOPS: any(kind.max_stops is not None for kind in kinds),
        Feature.MIN_STOPS: instance.min_stops > 1,
        Feature.TIME_COST: any(kind.time_cost for kind in kinds),
        Feature.EXACT_FLEET: instance.exact_fleet,
        Feature.VEHICLES_FIRST: instance.objective == "vehicles-first",
    }
    return [feature for feature in Feature if present[feature]]


def require_covered(name: str, instance: Instance, covered: Collection[Feature]) -> None:
    if is_large(instance.customers):
        raise InputError(
            f"{name} takes at most {LARGE:,} customers, and this instance has "
            f"{len(instance.customers):,}. Use ga or tabu."
        )
    if lacking := [feature.value for feature in features_of(instance) if feature not in covered]:
        raise InputError(
            f"{name} does not cover {' or '.join(lacking)}, which this instance has. "
            "Use ga or tabu, which cover every variant."
        )
