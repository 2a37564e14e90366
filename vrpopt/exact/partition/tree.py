"""The search tree: the node of least bound goes next, on as many threads as there are workers."""

import heapq
import math
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import count

from vrpopt.exact.goals import report_bound
from vrpopt.exact.partition.branching import Brancher
from vrpopt.exact.partition.node import Explorer, Node
from vrpopt.exact.partition.selection import selector
from vrpopt.exact.partition.task import Task
from vrpopt.exact.partition.workspace import TooManyLabels, Workspace
from vrpopt.exact.settings import Settings

_POLL_SECONDS = 0.02
# The rest of the memory is for the open nodes and their lists of routes.
_LABELS_SHARE = 0.6
# More threads would spend their time waiting for Python's lock.
_MOST_THREADS = 4


class Tree:
    def __init__(self, task: Task, settings: Settings) -> None:
        self._task, self._select, self._brancher = task, selector(settings.backend), Brancher(task)
        self._threads = min(task.run.workers, _MOST_THREADS)
        memory = settings.memory_mb * 1e6
        share = _LABELS_SHARE * memory / self._threads
        self._idle = [Workspace(share) for _ in range(self._threads)]
        self._room = (1 - _LABELS_SHARE) * memory
        self._open: list[tuple[float, int, Node]] = []
        self._running: dict[Future[list[Node]], tuple[Node, Workspace]] = {}
        self._unsettled = math.inf  # the least bound of the nodes that could not be finished
        self._order = count()
        self.explored = 0

    def search(self, root: Node) -> None:
        """Raises TooManyLabels when the memory does not do. The bound is reported in any case."""
        self._push(root)
        with ThreadPoolExecutor(self._threads, thread_name_prefix="vrpopt-solver") as pool:
            try:
                while self._start_nodes(pool):
                    done = wait(self._running, _POLL_SECONDS, FIRST_COMPLETED).done
                    for future in done:
                        self._collect(future)
                    self._report()
                    if self._room < 0:
                        raise TooManyLabels
            finally:
                self._task.abandoned = True
                self._report()

    def _start_nodes(self, pool: ThreadPoolExecutor) -> bool:
        """False when there is nothing left to do."""
        while self._open and self._idle:
            node = heapq.heappop(self._open)[-1]
            self._room += node.nbytes
            if not self._task.closes(node.bound):
                workspace = self._idle.pop()
                self._running[pool.submit(self._explore, node, workspace)] = node, workspace
        return bool(self._running)

    def _explore(self, node: Node, workspace: Workspace) -> list[Node]:
        return Explorer(self._task, node, workspace, self._brancher, self._select).explore()

    def _collect(self, future: Future[list[Node]]) -> None:
        children = future.result()
        node, workspace = self._running[future]
        for child in children:
            self._push(child)
        if not children and not self._task.closes(node.bound):
            self._unsettled = min(self._unsettled, node.bound)
        del self._running[future]
        self._idle.append(workspace)
        self.explored += 1

    def _push(self, node: Node) -> None:
        heapq.heappush(self._open, (node.bound, -next(self._order), node))
        self._room -= node.nbytes

    def _report(self) -> None:
        task = self._task
        bounds = [node.bound for node, _ in self._running.values()]
        bound = min(self._unsettled, *bounds, self._open[0][0] if self._open else math.inf)
        bound = min(task.rounded(max(bound, 0.0)), task.ceiling)
        report_bound(task.run, task.network, task.attempt.goal, bound)
