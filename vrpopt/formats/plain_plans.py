"""What the plan formats of other programs share: customers by position, and little else."""

from vrpopt.formats.source import Line
from vrpopt.problem.errors import InputError
from vrpopt.problem.instance import Instance
from vrpopt.problem.validation import Id

_FEATURES = {
    "placements": "the placements of items",
    "vehicle_types": "each route's vehicle type",
    "split_amounts": "the amounts of split deliveries",
    "tipped_items": "an item that lies on its side",
}


def stop_at(line: Line, word: str, instance: Instance) -> Id:
    position, size = line.parse(word), len(instance.customers)
    if not position.is_integer() or not 0 <= position <= size:
        raise line.error(
            f"there is no customer {word}: this format numbers them by position, from 1 to {size}."
        )
    return instance.ids[int(position)]


def require_nothing_lost(format_name: str, **present: bool) -> None:
    """Refuse any of the features that is present."""
    if lost := [_FEATURES[feature] for feature, is_present in present.items() if is_present]:
        raise InputError(f"{format_name} cannot hold {' or '.join(lost)}. Write .json instead.")
