"""Iteration counting, progress reports and cancellation, shared by every loop."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from typing import Any

from growthlab.solvers.arrays import Array

Watcher = Callable[[int, float], None]


@dataclass(frozen=True)
class Frame:
    """One iteration: the solver's own measure of error, and a function that gives its rule."""

    iteration: int
    error: float
    iterate: Array
    rule: Callable[[], Any]
    value: Callable[[Array, Array], Array] | None = None


_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
_frames: ContextVar[list[Frame] | None] = ContextVar("frames", default=None)


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """Call `watcher(iteration, error)` at each iteration in this thread; it cancels by raising."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def recording() -> Iterator[list[Frame]]:
    """Keep the iterates of the solves in this block: all early ones, then ever fewer."""
    frames: list[Frame] = []
    token = _frames.set(frames)
    try:
        yield frames
    finally:
        _frames.reset(token)


def checkpoint(iteration: int = 0, error: float = 0.0) -> None:
    """A chance for whoever is watching to show progress or to cancel."""
    if (watcher := _watcher.get()) is not None:
        watcher(iteration, error)


class Budget:
    """The iterations that one solve may spend, over all its stages.

    `rule_from` turns an iterate of the current stage into a rule. Without it, no frames are kept.
    `value_from` gives its value function at some states, if it is one.
    """

    rule_from: Callable[[Array], Any]
    value_from: Callable[[Array, Array, Array], Array] | None = None

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.used = 0

    @property
    def exhausted(self) -> bool:
        return self.used >= self.limit

    def spend(self, error: float, iterate: Array | None = None) -> None:
        frames = _frames.get()
        if (
            frames is not None
            and iterate is not None
            and hasattr(self, "rule_from")
            and (not frames or self.used > 1.08 * frames[-1].iteration)
        ):
            value = self.value_from and partial(self.value_from, iterate)
            frames.append(Frame(self.used, error, iterate, partial(self.rule_from, iterate), value))
        self.used += 1
        checkpoint(self.used, error)
