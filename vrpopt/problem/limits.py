"""The largest inputs that vrpopt takes. Each is tested before the memory for it is taken."""

from collections.abc import Sized

from vrpopt.problem.errors import InputError

MOST_CUSTOMERS = 5_000
MOST_ITEMS = 100_000
# More customers than this are for `auto`, `ga` and `tabu` alone.
LARGE = 1_000


def is_large(customers: Sized) -> bool:
    return len(customers) > LARGE


def require_customer_count(count: float) -> None:
    if count > MOST_CUSTOMERS:
        raise InputError(
            f"there are {count:,.0f} customers, and vrpopt takes at most {MOST_CUSTOMERS:,}. "
            "Divide them by region or by day."
        )


def require_item_count(count: float) -> None:
    if count > MOST_ITEMS:
        raise InputError(
            f"there are {count:,.0f} items, and vrpopt takes at most {MOST_ITEMS:,}. "
            "Give small parcels as the pallets or cages that hold them."
        )
