"""Iteration counting, progress reports and cancellation, shared by every loop."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[[int, float], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """Call `watcher(iteration, error)` at each iteration in this thread; it cancels by raising."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


class Budget:
    """The iterations that one solve may spend, over all its stages."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.used = 0

    @property
    def exhausted(self) -> bool:
        return self.used >= self.limit

    def spend(self, error: float) -> None:
        self.used += 1
        if (watcher := _watcher.get()) is not None:
            watcher(self.used, error)
