"""How a doubt that arises in the use of a solution reaches whoever asked for the number."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

_collected: ContextVar[list[str] | None] = ContextVar("cautions", default=None)


def caution(*texts: str | None) -> None:
    """Issue each text as a `UserWarning`, or hand it to the enclosing `collecting` block."""
    collected = _collected.get()
    for text in filter(None, texts):
        if collected is None:
            warnings.warn(text, stacklevel=_depth_in_package())
        elif text not in collected:
            collected.append(text)


@contextmanager
def collecting() -> Iterator[list[str]]:
    """Gather this thread's cautions; `warnings.catch_warnings` would catch other threads' too."""
    token = _collected.set(collected := list[str]())
    try:
        yield collected
    finally:
        _collected.reset(token)


def _depth_in_package() -> int:
    """The stack level of the user's own line."""
    frame: FrameType | None = sys._getframe(1)
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("growthlab"):
        frame, level = frame.f_back, level + 1
    return level
