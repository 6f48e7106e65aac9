"""A task's independent calls, shared with idle workers: the task's side of it.

The task works from the front of its list, and `helpers.py` from the back. Calls and answers pass
through the server as bytes, since it must not rebuild a model.
"""

import itertools
import pickle
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from typing import Any

from growthlab.solvers.progress import checkpoint

_POLL = 0.02  # seconds
_numbers = itertools.count()
_offered: dict[int, Future[bytes | None]] = {}


def shared(send: Callable[[str, Any], None], calls: Sequence[Callable[[], Any]]) -> Iterator[Any]:
    """The calls' results in order. What a helper fails to finish is done here."""
    numbers = [next(_numbers) for _ in calls]
    _offered.update({number: Future() for number in numbers})
    try:
        send("offer", list(zip(numbers, map(pickle.dumps, calls), strict=True)))
        for number, call in zip(numbers, calls, strict=True):
            send("reached", number)
            found = None if _offered[number].cancel() else _awaited(_offered[number])
            yield call() if found is None else pickle.loads(found)
    finally:
        for number in numbers:
            del _offered[number]


def hear(kind: str, number: int, found: bytes | None) -> None:
    """A helper has "claimed" a call, or "answered" it, with None if it gave up."""
    if (future := _offered.get(number)) is None:
        return
    if kind == "claimed":
        future.set_running_or_notify_cancel()
    elif future.running():
        future.set_result(found)


def answer(call: bytes, send: Callable[[str, Any], None]) -> bytes:
    """A helper's task."""
    return pickle.dumps(pickle.loads(call)())


def _awaited(future: Future[bytes | None]) -> bytes | None:
    while not wait([future], _POLL).done:
        checkpoint()
    return future.result()
