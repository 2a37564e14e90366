"""The page's tables: a vehicle's stops, and the order in which to load it."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from vrpopt.plots.stowage import needs_rehandling, unloading_order
from vrpopt.problem.clock import time_text
from vrpopt.problem.instance import Instance
from vrpopt.problem.items import size_text
from vrpopt.problem.markup import Html, element, fragment
from vrpopt.problem.report import RouteReport
from vrpopt.problem.route_rules import customers_on
from vrpopt.problem.solution import Route
from vrpopt.problem.visits import faults, visits_on, window_text
from vrpopt.problem.wording import amount


def table(
    columns: Mapping[str, Sequence[str]], text: Collection[str], faulty: Collection[int] = ()
) -> Html:
    """Empty columns are left out. Those in `text` may wrap; the others hold figures."""
    used = {title: cells for title, cells in columns.items() if any(cells)}
    styles = {title: "text" * (title in text) for title in used}

    def cell(title: str, at: int) -> Html:
        return element("td", used[title][at], class_=styles[title], **{"data-title": title})

    rows = (
        element("tr", *(cell(title, at) for title in used), class_="fault" * (at in faulty))
        for at in range(max(map(len, used.values())))
    )
    titles = element("tr", *(element("th", title, class_=styles[title]) for title in used))
    parts = element("thead", titles), element("tbody", fragment(rows, "\n"))
    return element("div", element("table", *parts), class_="scroll")


def stop_list(instance: Instance, driven: RouteReport) -> Html:
    visits = visits_on(instance, driven)
    outward, stops, inward = visits[:-1], visits[1:-1], visits[1:]
    depot = f"Depot {instance.depot.id}"
    depot = str(instance.depot.id) if "depot" in str(instance.depot.id).lower() else depot
    columns = {
        "Stop": ["", *map(str, range(1, len(stops) + 1)), ""],
        "Customer": [depot, *(str(visit.place.id) for visit in stops), depot],
        "Violation": [faults(visit) for visit in visits],
        "Arrive": ["", *(time_text(instance, visit.arrival) for visit in inward)],
        "Wait": [_unless_zero(round(visit.start - visit.arrival, 2)) for visit in visits],
        "Leave": [*(time_text(instance, visit.departure) for visit in outward), ""],
        "Window": [window_text(instance, visit.place) for visit in visits],
        "Deliver": [_unless_zero(visit.delivery) for visit in visits],
        "Pick up": [_unless_zero(visit.pickup) for visit in visits],
        "Load after": [*(amount(visit.load) for visit in outward), ""],
        "Distance": ["", *(amount(visit.distance) for visit in inward)],
    }
    if instance.clock:
        waits = (round(visit.start) - round(visit.arrival) for visit in visits)
        columns["Wait"] = [f"{minutes} min" if minutes else "" for minutes in waits]
    faulty = {at for at, visit in enumerate(visits) if faults(visit)}
    return table(columns, text=("Customer", "Violation"), faulty=faulty)


def loading_list(instance: Instance, route: Route) -> Iterator[Html]:
    leaving = unloading_order(instance, route)
    if not leaving:
        carried = any(customer.items for customer in customers_on(instance, route))
        yield element("p", f"This route has no {'placements for its ' * carried}items.")
        return
    when = "along the route" if instance.collects_items else "at the depot"
    advice = (
        f"Load {when}, from the top of this list; number 1 comes out first. A position is the "
        "item's corner: x from the front wall, y from the left wall as seen from the door"
        f"{', z from the floor' * instance.has_boxes}."
    )
    if needs_rehandling(instance, leaving):
        advice += " This is not the order of the stops, so some items must be moved on the way."
    yield element("p", advice)
    items, axes = leaving[::-1], "xyz" if instance.has_boxes else "xy"
    placements = [item.placement for item in items]
    columns = {
        "No.": [str(number) for number in range(len(items), 0, -1)],
        "Customer": [str(placement.customer) for placement in placements],
        "Stop": [str(item.stop or "") for item in items],
        "Item": [str(placement.item) for placement in placements],
        "Size as placed": [size_text(placement) for placement in placements],
        ", ".join(axes): [", ".join(str(getattr(p, axis)) for axis in axes) for p in placements],
        "Fragile": ["yes" * item.fragile for item in items],
    }
    yield table(columns, text=("Customer",))


def _unless_zero(value: float) -> str:
    return amount(value) if value else ""
