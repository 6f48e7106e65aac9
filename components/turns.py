"""Shares one interpreter among all pages: quick jobs run at once, long ones in the gaps."""

import threading
import time
from collections import deque
from collections.abc import Callable, Hashable

LONG = 0.6  # seconds after which a job gives way to the others
_SLICE = 0.3
_QUIET = 0.35  # how long a visitor's action keeps the long jobs of other pages waiting
_PATIENCE = 5.0  # a long job gets a slice at least this often, even on a busy server


class Turns:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._quick: set[Hashable] = set()
        self._queue: deque[Hashable] = deque()
        self._slice_began = self._last_run = self._stirred = self._forced_until = 0.0
        self._stirred_by: Hashable = None

    def stir(self, page: Hashable) -> None:
        """Someone is using `page`."""
        self._stirred, self._stirred_by = time.monotonic(), page

    def enter(self, page: Hashable) -> None:
        with self._lock:
            self._quick.add(page)

    def leave(self, page: Hashable) -> None:
        with self._lock:
            if page in self._quick:
                self._quick.remove(page)
                self.stir(page)
            elif page in self._queue:
                self._queue.remove(page)

    def give_way(self, page: Hashable, check: Callable[[], None]) -> None:
        """Wait for the turn of this page's long job. `check` cancels it by raising."""
        while not self._may_run(page):
            check()
            time.sleep(0.03)

    def _may_run(self, page: Hashable) -> bool:
        with self._lock:
            now = time.monotonic()
            if page in self._quick:
                self._quick.remove(page)
                self._last_run = self._last_run if self._queue else now
                self._queue.append(page)
            if self._queue[0] is page and now - self._slice_began > _SLICE and len(self._queue) > 1:
                self._queue.rotate(-1)
                self._slice_began = now
            if self._queue[0] is not page:
                return False
            if now - self._last_run > _PATIENCE:
                self._forced_until = now + _SLICE
            busy = self._quick or (self._stirred_by is not page and now - self._stirred < _QUIET)
            if busy and now > self._forced_until:
                return False
            self._last_run = now
            return True


TURNS = Turns()
