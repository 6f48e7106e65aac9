"""Runs one page's computations off the event loop, newest request first."""

import logging
import threading
import time
from collections.abc import Callable

from growthlab.components.turns import LONG, TURNS
from growthlab.solvers.progress import watching

Callback = Callable[[], None]

_GRACE = 0.3  # seconds: a job this quick finishes anyway, so that plots follow a dragged slider
_REPORT_EVERY = 0.25
_log = logging.getLogger(__name__)


class CancelledError(Exception):
    """Unwinds a job that nobody is waiting for."""


class Job:
    """The handle through which running work reports, publishes and learns of cancellation."""

    def __init__(self, lane: "Lane", work: Callable[["Job"], None]) -> None:
        self._lane, self.work = lane, work
        self.superseded = False
        self.started = self._reported = time.monotonic()
        self._stage = "Working"
        self._draft: Callback | None = None

    @property
    def age(self) -> float:
        return time.monotonic() - self.started

    def stage(self, text: str) -> None:
        """Name what is being done; it is shown only if the job turns out to be slow."""
        self._stage = text
        self.checkpoint()

    def checkpoint(self, iteration: int = 0, error: float = 0.0) -> None:
        self._stop_if_unwanted()
        if time.monotonic() - self._reported > _REPORT_EVERY:
            self._reported = time.monotonic()
            detail = f": iteration {iteration:,}, error {error:.0e}" if iteration else ""
            text = f"{self._stage}{detail}"
            self.flush()
            self.publish(lambda: self._lane.on_status(text))
        if self.age > LONG:
            TURNS.give_way(self._lane, self._stop_if_unwanted)

    def draft(self, update: Callback) -> None:
        """A result so far. It is published if the job turns out slow, or if it is the last."""
        self._draft = update

    def flush(self) -> None:
        if self._draft is not None:
            self.publish(self._draft)
            self._draft = None

    def _stop_if_unwanted(self) -> None:
        if (self.superseded and self.age > _GRACE) or self._lane.abandoned():
            raise CancelledError

    def publish(self, update: Callback) -> None:
        """Run `update` on the event loop, unless a newer job has published by then."""
        self._lane.publish(self, update)


class Lane:
    """One page's queue. It runs one job at a time, each on a thread of its own.

    `schedule` runs a callback on the page's event loop and may be called from any thread.
    `on_status` gets progress text there, and None when the lane is idle. `abandoned` says
    whether the visitor has left.
    """

    def __init__(
        self,
        schedule: Callable[[Callback], None],
        on_status: Callable[[str | None], None],
        on_crash: Callable[[Exception], None],
        abandoned: Callable[[], bool] = lambda: False,
    ) -> None:
        self.abandoned = abandoned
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
        """Whether the lane fell idle within this time."""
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
            TURNS.enter(self)
            threading.Thread(target=self._run, args=[self._running], daemon=True).start()

    def _run(self, job: Job) -> None:
        job.started = time.monotonic()
        try:
            with watching(job.checkpoint):
                job.work(job)
            job.flush()
        except CancelledError:
            pass
        except Exception as error:
            _log.exception("A dashboard job failed")
            crash = error
            job.publish(lambda: self._on_crash(crash))
        finally:
            TURNS.leave(self)
            with self._lock:
                if self._waiting is None:
                    job.publish(lambda: self.on_status(None))
                    self._idle.set()
                self._start_waiting()
