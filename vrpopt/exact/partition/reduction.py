"""Use the gap between a bound and the best plan: to close arcs, and to list the routes."""

import math
from typing import NamedTuple

from vrpopt.exact.partition.columns import NO_COLUMNS, Columns, concatenated, numbered
from vrpopt.exact.partition.enumeration import Enumerator
from vrpopt.exact.partition.generation import Certificate
from vrpopt.exact.partition.master import Master
from vrpopt.exact.partition.pricing import Pricer
from vrpopt.exact.partition.space import RouteSpace
from vrpopt.exact.partition.task import Task
from vrpopt.exact.partition.workspace import TooManyLabels, Workspace

# Arcs are fixed, and listing is tried, again once the gap has shrunk to these shares.
_FIXING_AGAIN, _LISTING_AGAIN = 0.8, 0.7
# A gap of this share of a route's cost seldom rules much out, so little work is risked on it.
_WIDE_GAP = 0.2
_WORK_FOR_WIDE_GAP, _WORK_FOR_FIXING = 20e6, 100e6
# Listing may make these labels, and more as pricing has proved dear.
_FIRST_LABELS, _MOST_LABELS = 50_000, 3_000_000
_WORK_A_LABEL = 1000


class Gaps(NamedTuple):
    """The gaps at which arcs were last fixed, and at which the routes were too many to list."""

    fixed_at: float = math.inf
    unlistable_at: float = math.inf


class Reducer:
    def __init__(self, task: Task, workspace: Workspace, gaps: Gaps) -> None:
        self._task, self._workspace, self.gaps = task, workspace, gaps
        # Branching on edges is no way to find out what loads, so with items no effort is spared.
        self._must_list = task.network.stowage is not None

    def reduce(
        self, pricer: Pricer, master: Master, certificate: Certificate
    ) -> RouteSpace | Columns:
        """What remains of the pricer's space for the plans that beat the best."""
        task, space = self._task, pricer.space
        gap = max(task.worth_trying - certificate.bound, 0.0) + 1e-9 * master.unit
        if gap > _FIXING_AGAIN * self.gaps.fixed_at:
            return space
        self.gaps = self.gaps._replace(fixed_at=gap)
        wide = gap * master.values.sum() > _WIDE_GAP * certificate.bound and not self._must_list
        most_work = _WORK_FOR_WIDE_GAP if wide else max(20 * pricer.last_work, _WORK_FOR_FIXING)
        labels, parts = self._labels_to_list(gap, wide), [NO_COLUMNS]
        decisions = [row for row in master.rows.over_arcs if not row.is_cut]
        enumerator = Enumerator(task, certificate.prices, gap, decisions, self._workspace.listing)
        try:
            for space, kind, backward in pricer.narrowed(certificate.prices, gap, most_work):
                try:
                    if labels is not None:
                        left = max(labels - enumerator.labels_made, 0)
                        parts.append(enumerator.routes(space, kind, backward, left))
                except TooManyLabels:
                    labels, self.gaps = None, Gaps(gap, gap)
        except TooManyLabels:
            return space
        return space if labels is None else numbered(*concatenated(parts)[:3])

    def _labels_to_list(self, gap: float, wide: bool) -> int | None:
        if gap > _LISTING_AGAIN * self.gaps.unlistable_at:
            return None
        if self._must_list:
            return self._workspace.listing.size // 100
        earned = 0 if wide else int(self._workspace.work // _WORK_A_LABEL)
        return min(_FIRST_LABELS + earned, _MOST_LABELS)
