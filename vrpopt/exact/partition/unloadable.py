"""Bring the packer's refusals to pricing, for nodes whose routes are too many to list."""

from dataclasses import replace

import numpy as np

from vrpopt.exact.loading_cuts import SHRINKING_SHARE
from vrpopt.exact.partition.master import Master
from vrpopt.exact.partition.rows import ArcRow, entry_row
from vrpopt.exact.partition.task import Task
from vrpopt.exact.set_walks import VIOLATION
from vrpopt.packing.packer import packer_of
from vrpopt.problem.matrices import Floats


def unloadable_set_rows(task: Task, master: Master) -> list[ArcRow]:
    """No vehicle drives through all of a set that its hold cannot take.

    The sets are stretches of the master's routes. Only those whose row would cut are packed.
    """
    if (stowage := task.network.stowage) is None:
        return []
    packer, seconds = packer_of(task.run), SHRINKING_SHARE * task.attempt.packing_seconds
    columns, values = master.support
    flows = columns.flows(values, master.rows.shape)
    rows: dict[tuple[int, frozenset[int]], ArcRow] = {}
    for column in np.flatnonzero(columns.elementary).tolist():
        kind, nodes = columns.tour(column)[:2]
        alike = np.array([hold == stowage.holds[kind] for hold in stowage.holds])
        failing = None
        for stretch in _tight_stretches(nodes, flows[alike].sum(axis=0)):
            task.checkpoint()
            if failing is not None and not set(stretch) < set(failing):
                continue
            if packer.rules_out_set(kind, stretch, seconds):
                failing = stretch
        if failing is not None:
            row = entry_row(task, np.isin(np.arange(task.network.size), failing), 2)
            rows[kind, frozenset(failing)] = replace(row, weights=alike.astype(float))
    return list(rows.values())


def _tight_stretches(nodes: tuple[int, ...], flow: Floats) -> list[tuple[int, ...]]:
    """The parts of a route that the flow enters less than twice, longest first."""
    inside = flow[np.ix_(nodes, nodes)]
    return [
        nodes[first : first + size]
        for size in range(len(nodes), 1, -1)
        for first in range(len(nodes) - size + 1)
        if inside[first : first + size, first : first + size].sum() > size - 2 + VIOLATION
    ]
