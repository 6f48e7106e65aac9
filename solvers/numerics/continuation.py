"""Reaching a hard problem from an easy one, by steps that shrink when they fail."""

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")
_SHORTEST, _MOST_STEPS = 1e-3, 80


def continuation(solve: Callable[[float, T], T | None], start: T, step: float = 0.5) -> T | None:
    """`solve(share, nearby)` is the solution that far along, or None. `start` is that at 0."""
    reached = 0.0
    for _ in range(_MOST_STEPS):
        share = min(reached + step, 1)
        if (found := solve(share, start)) is None:
            if (step := step / 3) < _SHORTEST:
                break
        elif share == 1:
            return found
        else:
            reached, start, step = share, found, step * 1.6
    return None
