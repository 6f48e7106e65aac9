"""Local worker processes that leave Ctrl-C to their parent, and never outlive it."""

import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from typing import Any, TypeVar

from growthlab.solvers.batch.warning_format import warning_line

Result = TypeVar("Result")
_POLL = 0.2  # seconds between looks at the parent
# Python would otherwise import from the current folder first, and run a `random.py` found there.
SAFE_IMPORTS = {"PYTHONSAFEPATH": "1"}


def end_with_parent(parent: int) -> None:
    """Call in a child, with the id of the process that started it. Even a kill is noticed."""
    threading.Thread(target=_exit_after, args=(parent,), daemon=True).start()


def _exit_after(parent: int) -> None:
    if sys.platform == "win32":  # where an orphan keeps its parent's id
        import _winapi
        from contextlib import suppress

        with suppress(OSError):
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
    else:
        while os.getppid() == parent:
            time.sleep(_POLL)
    os._exit(1)


def start_worker(parent: int) -> None:
    """A pool's initializer. A terminal sends Ctrl-C to all; the parent decides what it means."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.formatwarning = warning_line  # type: ignore[assignment]
    end_with_parent(parent)


class LocalPool(Executor):
    """Processes that start with the first task. Shutting down abandons unfinished tasks."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._pool: Any = None

    def submit(self, fn: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Future[Result]:
        with interrupts_held():
            if self._pool is None:
                self._pool = _new_pool(self._count)
            with _interrupts_masked():
                return self._pool.submit(fn, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if self._pool is not None:
            with interrupts_held():
                self._pool.shutdown(wait, kill_workers=True)


def _new_pool(count: int) -> Any:
    import loky  # unlike the standard pool, it does not run the caller's script again

    if os.name == "posix":
        from multiprocessing import resource_tracker

        from loky.backend import resource_tracker as loky_tracker

        # These two processes free a killed parent's locks, which is no cause for a warning.
        with _environment(SAFE_IMPORTS | {"PYTHONWARNINGS": "ignore:resource_tracker"}):
            resource_tracker.ensure_running()
            loky_tracker.ensure_running()
    return loky.ProcessPoolExecutor(
        count,
        initializer=start_worker,
        initargs=(os.getpid(),),
        env=SAFE_IMPORTS | {"OPENBLAS_NUM_THREADS": "1"},
    )


@contextmanager
def interrupts_held() -> Iterator[None]:
    """Ctrl-C waits for the block's end, so that it leaves no lock taken or worker half made."""
    handler, heard = signal.getsignal(signal.SIGINT), []
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, lambda number, frame: heard.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if heard:
            signal.raise_signal(signal.SIGINT)


@contextmanager
def _interrupts_masked() -> Iterator[None]:
    """A worker inherits this, which covers the second of imports before its initializer runs.
    It does not shield this process, whose other threads still take the signal."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def _environment(changes: dict[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in changes if name in os.environ}
    os.environ.update(changes)
    try:
        yield
    finally:
        for name in changes:
            os.environ.pop(name, None)
        os.environ.update(before)
