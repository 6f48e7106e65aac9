"""Puts idle workers on the calls that a task offers through `sharing.py`."""

import contextlib
import threading
import time
from functools import partial
from typing import Protocol

from growthlab.components.server.sharing import answer
from growthlab.components.server.watched_process import OverBudgetError, WatchedProcess, WorkerError
from growthlab.components.server.worker import CancelledError
from growthlab.solvers.errors import InputError

_POLL = 0.02  # seconds


class Lender(Protocol):
    @property
    def wanted_back(self) -> bool: ...

    def lend(self) -> WatchedProcess | None: ...

    def release(self, worker: WatchedProcess) -> None: ...


class Helpers:
    """Those of one task. They stop for good as soon as another request needs a worker."""

    def __init__(self, pool: Lender, owner: WatchedProcess) -> None:
        self._pool, self._owner = pool, owner
        self._calls: list[tuple[int, bytes]] = []
        self.reached, self.dismissed = -1, False

    def start(self, calls: list[tuple[int, bytes]], count: int) -> None:
        self._calls = calls
        for _ in range(count):
            threading.Thread(target=self._help, daemon=True).start()

    def _help(self) -> None:
        with contextlib.suppress(CancelledError, InputError, OverBudgetError, WorkerError):
            self._check()
            while (worker := self._pool.lend()) is None:
                time.sleep(_POLL)
                self._check()
            try:
                while call := self._last_unreached():
                    self._answer(worker, *call)
            finally:
                self._pool.release(worker)

    def _last_unreached(self) -> tuple[int, bytes] | None:
        with contextlib.suppress(IndexError):
            if (call := self._calls.pop())[0] > self.reached:
                return call
        return None

    def _answer(self, worker: WatchedProcess, number: int, call: bytes) -> None:
        found = None
        self._owner.tell("claimed", (number, None))
        try:
            found = worker.run(partial(answer, call), lambda kind, content: None, self._check)
        finally:
            self._owner.tell("answered", (number, found))

    def _check(self) -> None:
        if self.dismissed or self._pool.wanted_back:
            raise CancelledError
