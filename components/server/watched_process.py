"""The server's handle on one worker process, whose memory it watches and which it can kill."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Hashable
from typing import IO, Any, cast

import psutil

from growthlab.components.server.worker import Send, Task, write
from growthlab.solvers.errors import InputError

MB = 10**6
MEMORY_BUDGET = 500 * MB  # what one request may add to its worker
CACHE_BUDGET = 200 * MB  # what a worker may hold between requests, in all its caches

_POLL = 0.02  # seconds
_TIME_TO_STOP = 0.8  # seconds for a cancelled task to unwind, which saves the worker's caches
_ENDINGS = ("returned", "cancelled", "out of memory", "refused", "failed", "ended")
# Ctrl-C reaches all of a terminal's processes. A worker ends with the server instead.
_PROGRAM = (
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    "from growthlab.components.server.worker import main; main()"
)


class OverBudgetError(Exception):
    """A task needed more than `MEMORY_BUDGET`."""


class WorkerError(Exception):
    """A task raised an unexpected error, or its process ended."""


class WatchedProcess:
    def __init__(self) -> None:
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
        )
        self._orders = cast(IO[bytes], self._child.stdin)
        self._writing = threading.Lock()
        self._messages = queue.SimpleQueue[tuple[str, Any]]()
        self._process: Any = None
        self._memory_at_birth = 0
        self.alive, self.low_priority = True, False
        self.last_page: Hashable = None
        self.last_used = time.monotonic()
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def ready(self) -> bool:
        """Whether it has finished starting."""
        return self._process is not None

    def run(self, task: Task, receive: Send, check: Callable[[], None]) -> Any:
        """The task's result. `check` is called many times a second, and cancels by raising."""
        order = pickle.dumps(task)
        kind, content = "ended", None
        with contextlib.suppress(psutil.Error):
            limit = self._memory() + MEMORY_BUDGET
            self.tell("task", order)
            kind, content = self._follow(limit, receive, check)
        if kind in ("out of memory", "ended"):
            self.kill()
        match kind:
            case "returned":
                return content
            case "out of memory":
                raise OverBudgetError
            case "refused":
                raise InputError(content)
        raise WorkerError(content or "The process that was computing it ended unexpectedly")

    def tell(self, kind: str, content: Any = None) -> None:
        """From any thread. If the process has ended, `run` finds that out."""
        with self._writing, contextlib.suppress(OSError, ValueError):
            write(self._orders, kind, content)

    def holds_too_much(self) -> bool:
        try:
            return self._memory() > self._memory_at_birth + CACHE_BUDGET
        except psutil.Error:
            return True

    def lower_priority(self) -> None:
        """For good: raising it again would need an administrator's rights."""
        self.low_priority = True
        with contextlib.suppress(psutil.Error):
            self._process.nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 10))

    def kill(self) -> None:
        self.alive = False
        with contextlib.suppress(psutil.Error):
            (self._process or self._child).kill()

    def _memory(self) -> int:
        return int(self._process.memory_info().rss)

    def _follow(self, limit: int, receive: Send, check: Callable[[], None]) -> tuple[str, Any]:
        try:
            check()
            while (message := self._next(limit))[0] not in _ENDINGS:
                if message[0]:
                    receive(*message)
                check()
        except BaseException:
            self._interrupt(limit)
            raise
        return message

    def _next(self, limit: int) -> tuple[str, Any]:
        try:
            if self._memory() > limit:
                return "out of memory", None
            return self._messages.get(timeout=_POLL)
        except queue.Empty:
            return "", None
        except psutil.Error:
            return "ended", None

    def _interrupt(self, limit: int) -> None:
        deadline, kind = time.monotonic() + _TIME_TO_STOP, ""
        self.tell("cancel")
        while kind not in _ENDINGS and time.monotonic() < deadline:
            kind, _ = self._next(limit)
        if kind not in _ENDINGS or kind in ("out of memory", "ended"):
            self.kill()

    def _listen(self) -> None:
        answers = cast(IO[bytes], self._child.stdout)
        try:
            with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError, psutil.Error):
                # On Windows, a virtual environment's python.exe only launches the real process.
                process = psutil.Process(pickle.load(answers)[1])
                self._memory_at_birth = process.memory_info().rss
                self.last_used, self._process = time.monotonic(), process
                while True:
                    self._messages.put(pickle.load(answers))
        finally:
            self.kill()
            self._messages.put(("ended", None))
            self._child.wait()
            answers.close()
            with contextlib.suppress(OSError):
                self._orders.close()
