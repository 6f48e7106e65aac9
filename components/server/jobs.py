"""Runs one page's computations off the event loop, newest request first."""

import logging
import math
import threading
import time
from collections.abc import Callable
from typing import Any

from growthlab.components.server.pool import POOL, Pool
from growthlab.components.server.worker import CancelledError, Send, Task

Callback = Callable[[], object]

_GRACE = 0.3  # seconds: a job this quick finishes anyway, so that plots follow a dragged slider
_REPORT_EVERY, _MOMENT = 0.25, 0.05
_FIRST_DRAFT = 0.15  # seconds: a job that has not finished by then shows what it has
_DRAFT_EVERY = 0.6  # seconds: a browser that is busy with drafts paints the finished picture late
_log = logging.getLogger(__name__)


class Job:
    """The handle through which work computes in a worker process, and publishes its results."""

    def __init__(self, queue: "BackgroundJobs", work: Callable[["Job"], None]) -> None:
        self._jobs, self.work = queue, work
        self.superseded = False
        self.started = self._reported = time.monotonic()
        self.stage, self._detail = "", ""
        self._draft: Callback | None = None
        self._draft_due, self._next_draft = math.inf, self.started + _FIRST_DRAFT

    @property
    def age(self) -> float:
        return time.monotonic() - self.started

    def compute(self, task: Task, receive: Send = lambda kind, content: None) -> Any:
        """The task's result. Progress is shown if it is slow; other messages go to `receive`."""

        def route(kind: str, content: Any) -> None:
            if kind in ("started", "stage"):
                self.stage, self._detail = content or "", ""
            elif kind == "iteration":
                self._detail = ": iteration {:,}, error {:.0e}".format(*content)
            else:
                receive(kind, content)

        return self._jobs.pool.run(task, self._jobs.name, route, self._check)

    def _check(self) -> None:
        if time.monotonic() > self._draft_due:
            self.flush()
        if (self.superseded and self.age > _GRACE) or self._jobs.abandoned():
            raise CancelledError
        if time.monotonic() - self._reported > _REPORT_EVERY:
            self._reported = time.monotonic()
            text = f"{self.stage or 'Working'}{self._detail}"
            self.publish(lambda: self._jobs.on_status(text))

    def draft(self, update: Callback, urgent: bool = False) -> None:
        """A result so far. It is published if the job turns out slow, or if it is the last.

        For an `urgent` one, slow means that no other follows within a moment.
        """
        self._draft = update
        due = time.monotonic() + _MOMENT if urgent else self._next_draft
        self._draft_due = min(self._draft_due, due)

    def flush(self) -> None:
        if self._draft is not None:
            self.publish(self._draft)
            self._draft, self._draft_due = None, math.inf
            self._next_draft = time.monotonic() + _DRAFT_EVERY

    def publish(self, update: Callback) -> None:
        """Run `update` on the event loop, unless a newer job has published by then."""
        self._jobs.publish(self, update)


class BackgroundJobs:
    """One page's queue. It runs one job at a time, each on a thread that waits for a worker.

    `schedule` runs a callback on the page's event loop and may be called from any thread.
    `on_status` gets progress text there, and None when the queue is idle. `abandoned` says
    whether the visitor has left.
    """

    def __init__(
        self,
        schedule: Callable[[Callback], None],
        on_status: Callable[[str | None], None],
        on_crash: Callable[[Exception], None],
        abandoned: Callable[[], bool] = lambda: False,
        pool: Pool = POOL,
    ) -> None:
        self.abandoned, self.pool = abandoned, pool
        self.name = object()  # for the pool to remember, without keeping the page alive
        self._schedule, self.on_status, self._on_crash = schedule, on_status, on_crash
        self._lock = threading.Lock()
        self._running: Job | None = None
        self._waiting: Job | None = None
        self._newest_shown = 0.0
        self._closed = False
        self._idle = threading.Event()

    def submit(self, work: Callable[[Job], None]) -> None:
        with self._lock:
            self._waiting = Job(self, work)
            self._idle.clear()
            if self._running is None:
                self._start_waiting()
            else:
                self._running.superseded = True

    def wait(self, seconds: float) -> bool:
        """Whether the queue fell idle within this time."""
        return self._idle.wait(seconds)

    def cancel(self) -> None:
        with self._lock:
            self._waiting = None
            if self._running is not None:
                self._running.superseded = True

    def close(self) -> None:
        self._closed = True
        self.cancel()

    def publish(self, job: Job, update: Callback) -> None:
        def unless_stale() -> None:
            if job.started >= self._newest_shown:
                self._newest_shown = job.started
                try:
                    update()
                except Exception as error:  # the event loop would swallow it
                    _log.exception("A dashboard update failed")
                    self._on_crash(error)

        if not self._closed:
            self._schedule(unless_stale)

    def _start_waiting(self) -> None:
        self._running, self._waiting = self._waiting, None
        if self._running is not None:
            threading.Thread(target=self._run, args=[self._running], daemon=True).start()

    def _run(self, job: Job) -> None:
        job.started = time.monotonic()
        try:
            job.work(job)
            job.flush()
        except CancelledError:
            pass
        except Exception as error:
            _log.exception("A dashboard job failed")
            crash = error
            job.publish(lambda: self._on_crash(crash))
        finally:
            with self._lock:
                if self._waiting is None:
                    job.publish(lambda: self.on_status(None))
                    self._idle.set()
                self._start_waiting()
