"""The search tree, explored on as many threads as there are workers."""

import math
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from vrpopt.exact.goals import report_bound
from vrpopt.exact.partition.branching import Brancher
from vrpopt.exact.partition.node import Explorer, Node
from vrpopt.exact.partition.selection import selector
from vrpopt.exact.partition.task import AttemptOver, Task
from vrpopt.exact.partition.workspace import TooManyLabels, Workspace
from vrpopt.exact.settings import Settings, Sideline
from vrpopt.problem.run import Stopped

_ORDERLY_ENDS = Stopped, AttemptOver, TooManyLabels
_POLL_SECONDS = 0.02
# The rest of the memory is for the open nodes and their lists of routes.
_LABELS_SHARE = 0.6
# More threads would spend their time waiting for Python's lock.
_MOST_THREADS = 4
# The sideline gets any idle thread, and at least this share of all the threads' time.
_SIDELINE_SHARE = 0.1


class Tree:
    def __init__(self, task: Task, settings: Settings, sideline: Sideline | None = None) -> None:
        self._task, self._select, self._brancher = task, selector(settings.backend), Brancher(task)
        # With items, nodes share a vetter that only one may use at a time. It has the threads.
        packs = task.network.stowage is not None
        self._threads = 1 if packs else min(task.run.workers, _MOST_THREADS)
        memory = settings.memory_mb * 1e6
        share = _LABELS_SHARE * memory / self._threads
        self._idle = [Workspace(share) for _ in range(self._threads)]
        self._room = (1 - _LABELS_SHARE) * memory
        self._open: list[Node] = []
        self._running: dict[Future[list[Node]], tuple[Node | None, Workspace]] = {}
        self._unsettled = math.inf  # the least bound of the nodes that could not be finished
        self._sideline = None if packs else sideline
        self._sideline_seconds = task.run.elapsed  # the start has had those

    def search(self, root: Node) -> None:
        """Raises TooManyLabels when the memory does not do."""
        self._push(root)
        try:
            with ThreadPoolExecutor(self._threads, thread_name_prefix="vrpopt-tree") as pool:
                try:
                    self._schedule(pool)
                finally:
                    self._task.abandoned = True
        except _ORDERLY_ENDS:
            # After any other exception a node may be on no list, and its bound would be lost.
            self._report()
            raise
        finally:
            # A future's exception holds this frame, and with it the workspaces.
            running, self._running = self._running, {}
            while running:
                future, _ = running.popitem()
                if (
                    future.done()
                    and (fault := future.exception())
                    and not isinstance(fault, _ORDERLY_ENDS)
                ):
                    raise fault

    def _schedule(self, pool: ThreadPoolExecutor) -> None:
        while self._open or self._busy_nodes:
            self._task.checkpoint()
            if self._room < 0:
                raise TooManyLabels
            self._start_work(pool)
            for future in wait(self._running, _POLL_SECONDS, FIRST_COMPLETED).done:
                self._collect(future)
            self._report()

    @property
    def _busy_nodes(self) -> list[Node]:
        return [node for node, _ in self._running.values() if node is not None]

    def _start_work(self, pool: ThreadPoolExecutor) -> None:
        while self._idle:
            may_search = self._sideline is not None and len(self._busy_nodes) == len(self._running)
            owed = _SIDELINE_SHARE * self._threads * self._task.run.elapsed - self._sideline_seconds
            if may_search and (owed > 0 or not self._open):
                future = pool.submit(self._search_aside, owed > 0)
                self._running[future] = None, self._idle.pop()
            elif not self._open:
                return
            elif not self._task.closes((node := self._pop()).bound):
                workspace = self._idle.pop()
                self._running[pool.submit(self._explore, node, workspace)] = node, workspace
            elif not self._open:
                return

    def _explore(self, node: Node, workspace: Workspace) -> list[Node]:
        return Explorer(self._task, node, workspace, self._brancher, self._select).explore()

    def _search_aside(self, owed: bool) -> list[Node]:
        """A stint that is owed lasts long enough to be of use, though nodes wait."""
        assert self._sideline is not None
        task, began = self._task, self._task.run.elapsed
        ends = began * (1 + _SIDELINE_SHARE * self._threads * owed)
        self._sideline(lambda: task.abandoned or (bool(self._open) and task.run.elapsed >= ends))
        self._sideline_seconds += task.run.elapsed - began
        return []

    def _collect(self, future: Future[list[Node]]) -> None:
        children = future.result()
        for child in children:
            self._push(child)
        node, workspace = self._running[future]
        if node is not None and not children and not self._task.closes(node.bound):
            self._unsettled = min(self._unsettled, node.bound)
        del self._running[future]
        self._idle.append(workspace)

    def _push(self, node: Node) -> None:
        self._open.append(node)
        self._room -= node.nbytes

    def _pop(self) -> Node:
        """The latest node of least bound. While there is no plan, simply the latest."""
        task, at = self._task, len(self._open) - 1
        if task.ceiling < math.inf:
            at = min(range(at, -1, -1), key=lambda at: task.rounded(self._open[at].bound))
        self._room += self._open[at].nbytes
        return self._open.pop(at)

    def _report(self) -> None:
        task = self._task
        bound = min([self._unsettled, *(node.bound for node in self._open + self._busy_nodes)])
        bound = min(task.rounded(bound), task.ceiling)
        report_bound(task.run, task.network, task.attempt.goal, bound)
