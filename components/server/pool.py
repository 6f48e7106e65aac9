"""Shares a few worker processes among all pages, so that long tasks never hold up quick ones.

Quick tasks queue for one worker. A task that turns out long keeps its worker, and another is
started for the queue. When no more may start, it is stopped and waits to begin again. While
cores are idle, further workers are lent to a task that offers to share its work.
"""

import os
import threading
import time
from collections.abc import Callable, Hashable
from typing import Any

import psutil

from growthlab.components.server.helpers import Helpers
from growthlab.components.server.watched_process import (
    CACHE_BUDGET,
    MEMORY_BUDGET,
    WatchedProcess,
    WorkerError,
)
from growthlab.components.server.worker import Send, Task

LONG = 0.6  # seconds
WAITING = "Waiting for other visitors' long computations"
_IDLE_LIFE = 120.0  # seconds for which a spare worker, with its caches, is kept
_MOST_HELPERS = 3  # each takes a second to start, and 100 MB


class _NoRoomError(Exception):
    """A task has turned out long, and as many long ones as are allowed are running."""


class Pool:
    def __init__(self, size: int | None = None, cores: int | None = None) -> None:
        """By default, up to 8 workers, as far as half of the machine's memory holds them."""
        room = psutil.virtual_memory().total // 2 // (MEMORY_BUDGET + CACHE_BUDGET)
        self._size = size or max(2, min(8, room))
        self._cores = cores or os.cpu_count() or 1
        self.forget_workers()

    def forget_workers(self) -> None:
        """A forked server must start its own."""
        self._changed = threading.Condition()
        self._workers: list[WatchedProcess] = []
        self._busy: set[WatchedProcess] = set()
        self._long: set[WatchedProcess] = set()
        self._lent: set[WatchedProcess] = set()
        self._queues: dict[bool, list[object]] = {False: [], True: []}
        self._sweeper: threading.Timer | None = None

    def run(self, task: Task, page: Hashable, receive: Send, check: Callable[[], None]) -> Any:
        """As `WatchedProcess.run`. A page gets the worker that has its solutions, if it is free."""
        try:
            return self._run(task, page, receive, check, long=False)
        except _NoRoomError:
            receive("stage", WAITING)
            return self._run(task, page, receive, check, long=True)

    def start(self) -> None:
        """Start a worker ahead of the first task."""
        with self._changed:
            self._replenish()

    def close(self) -> None:
        with self._changed:
            for worker in self._workers:
                worker.kill()

    def lend(self) -> WatchedProcess | None:
        """An idle worker, if a core is idle too. Without one, one is started for the next ask."""
        with self._changed:
            if len(self._busy) >= self._cores:
                return None
            idle = [w for w in self._workers if w.alive and w not in self._busy]
            most = min(self._size, len(self._busy - self._lent) + _MOST_HELPERS)
            if not idle and len(self._workers) < most:
                self._workers.append(WatchedProcess())
            if worker := next((w for w in idle if w.ready), None):
                self._busy.add(worker)
                self._lent.add(worker)
            return worker

    @property
    def wanted_back(self) -> bool:
        """Whether a request needs what is lent: a worker, or a core."""
        with self._changed:
            return any(self._queues.values()) or len(self._busy) > self._cores

    def release(self, worker: WatchedProcess) -> None:
        if worker.holds_too_much():
            worker.kill()
        with self._changed:
            for group in (self._busy, self._long, self._lent):
                group.discard(worker)
            worker.last_used = time.monotonic()
            self._replenish()
            self._changed.notify_all()
            self._sweep_later()

    def _run(
        self, task: Task, page: Hashable, receive: Send, check: Callable[[], None], long: bool
    ) -> Any:
        worker = self._acquire(page, check, long)
        started, helpers = time.monotonic(), Helpers(self, worker)

        def route(kind: str, content: Any) -> None:
            if kind == "offer":
                helpers.start(content, min(self._cores - 1, _MOST_HELPERS))
            elif kind == "reached":
                helpers.reached = content
            else:
                receive(kind, content)

        def supervise() -> None:
            check()
            if time.monotonic() - started > LONG:
                self._treat_as_long(worker)

        try:
            receive("started", None)
            return worker.run(task, route, supervise)
        finally:
            helpers.dismissed = True
            self.release(worker)

    def _acquire(self, page: Hashable, check: Callable[[], None], long: bool) -> WatchedProcess:
        ticket, line = object(), self._queues[long]
        with self._changed:
            line.append(ticket)
            try:
                while not (line[0] is ticket and (worker := self._free_worker(page, long))):
                    self._changed.wait(0.02)
                    check()
            finally:
                line.remove(ticket)
                self._changed.notify_all()
            worker.last_page = page
            self._busy.add(worker)
            if long:
                self._long.add(worker)
            return worker

    def _free_worker(self, page: Hashable, long: bool) -> WatchedProcess | None:
        stillborn = any(not w.alive and not w.ready for w in self._workers)
        self._replenish()
        if stillborn:
            raise WorkerError("A worker process could not start; the server's log says why")
        if long and len(self._long) >= self._size - 1:
            return None
        free = [w for w in self._workers if w.ready and w not in self._busy]
        return max(
            free,
            key=lambda w: (w.last_page == page, w.low_priority == long, w.last_used),
            default=None,
        )

    def _treat_as_long(self, worker: WatchedProcess) -> None:
        with self._changed:
            if worker not in self._long:
                if len(self._long) + len(self._queues[True]) >= self._size - 1:
                    raise _NoRoomError
                self._long.add(worker)
            self._replenish()
            # Only once every core is taken, since it cannot be undone.
            if len(self._busy - self._lent) >= max(2, self._cores) and not worker.low_priority:
                worker.lower_priority()

    def _replenish(self) -> None:
        """Keep one worker clear of long tasks."""
        self._workers = [w for w in self._workers if w.alive]
        if len(self._workers) < self._size and self._long.issuperset(self._workers):
            self._workers.append(WatchedProcess())

    def _sweep_later(self) -> None:
        if self._sweeper is None and len(self._workers) > 1:
            self._sweeper = threading.Timer(_IDLE_LIFE / 4, self._end_spare_workers)
            self._sweeper.daemon = True
            self._sweeper.start()

    def _end_spare_workers(self) -> None:
        with self._changed:
            others = [w for w in self._workers if w.alive and w not in self._long]
            for worker in sorted(others, key=lambda w: (not w.low_priority, w.last_used))[:-1]:
                if worker not in self._busy and time.monotonic() - worker.last_used > _IDLE_LIFE:
                    worker.kill()
            self._workers, self._sweeper = [w for w in self._workers if w.alive], None
            self._sweep_later()


POOL = Pool()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=POOL.forget_workers)
