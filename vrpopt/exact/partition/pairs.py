"""Branch on whether two customers share a route (Ryan and Foster).

Unlike an edge, that does not depend on the order of a listed route, which loading may change.
"""

from typing import NamedTuple

import numpy as np

from vrpopt.exact.partition.columns import Columns
from vrpopt.exact.partition.master import Master
from vrpopt.exact.partition.task import Task
from vrpopt.problem.matrices import Flags

Pair = tuple[int, int]

_LEAST_DOUBT = 1e-3


class Pairing(NamedTuple):
    first: int
    second: int
    together: bool

    def admits(self, routes: Columns) -> Flags:
        one, two = (routes.visit_all([node]) for node in (self.first, self.second))
        return np.asarray(one == two if self.together else ~(one & two))


def undecided_pair(task: Task, master: Master) -> Pair | None:
    """Two customers whom the master's routes serve both together and apart.

    Those far from the depot come first, as their routes cost most to change.
    """
    columns, values = master.support
    visits = columns.members(task.network.size)
    together = (visits * values) @ visits.T
    apart = together.diagonal()[:, None] - together
    doubt = np.minimum(together, np.maximum(apart, apart.T))
    distances = task.network.instance.distances
    reach = distances[0] + distances[:, 0]
    weight = 1 + 2 * np.add.outer(reach, reach) / (reach.max() or 1)
    scores = np.where(doubt > _LEAST_DOUBT, doubt * weight, 0)
    first, second = np.unravel_index(scores.argmax(), scores.shape)
    return (int(first), int(second)) if scores.any() else None
