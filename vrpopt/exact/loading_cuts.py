"""Turn the packer's refusals into rows over arcs."""

from collections.abc import Iterator
from itertools import combinations, permutations

from vrpopt.exact.layout import Layout, Row
from vrpopt.packing.packer import Packer
from vrpopt.problem.arrays import Tour

# Shrinking asks one question for each customer, and only sharpens a cut that already holds.
SHRINKING_SHARE = 0.25


def unloadable_rows(layout: Layout, packer: Packer, tour: Tour, seconds: float) -> Iterator[Row]:
    """The strongest rows that exclude a route which is proved not to load."""
    kind, nodes, brief = tour.kind, tour.nodes, SHRINKING_SHARE * seconds
    (layer,) = layout.layers_of(kind)
    if not packer.known_to_fail_as_part(kind, nodes):
        # Only stability failed, and one more customer's box could provide it.
        yield from whole_route_rows(layout, packer, tour)
    elif packer.rules_out_set(kind, nodes, brief):
        core = packer.shrink(nodes, lambda part: packer.rules_out_set(kind, part, brief))
        for members in {frozenset(core), frozenset(_stretch(nodes, core))}:
            if len(members) == 1:
                yield dict.fromkeys(layout.entering[min(members), layer], -1), 0
            else:
                yield layout.row(permutations(members, 2), layer, -1), 2 - len(members)
    else:
        core = packer.shrink(nodes, lambda part: packer.rules_out_order(kind, part, brief))
        paths = {core, _stretch(nodes, core)}
        # Otherwise the next solve would return the same route backwards.
        paths |= {path[::-1] for path in paths if packer.known_to_fail_as_part(kind, path[::-1])}
        for path in paths:
            if len(path) == 1:
                yield dict.fromkeys(layout.entering[path[0], layer], -1), 0
            else:
                yield layout.row(combinations(path, 2), layer, -1), 2 - len(path)


def whole_route_rows(layout: Layout, packer: Packer, tour: Tour) -> Iterator[Row]:
    """Exclude just this route; if its order does not matter, every order of its customers."""
    if packer.order_matters:
        yield from layout.forbid_route(tour)
        return
    (layer,) = layout.layers_of(tour.kind)
    ends = [pair for node in tour.nodes for pair in ((0, node), (node, 0))]
    # One route over exactly these m customers scores 3(m - 1) + 2; anything else scores less.
    weights = layout.row(permutations(tour.nodes, 2), layer, -3) | layout.row(ends, layer, -1)
    yield weights, 2 - 3 * len(tour.nodes)


def _stretch(nodes: tuple[int, ...], core: tuple[int, ...]) -> tuple[int, ...]:
    """The part of the route from the core's first customer to its last."""
    return nodes[nodes.index(core[0]) : nodes.index(core[-1]) + 1]
