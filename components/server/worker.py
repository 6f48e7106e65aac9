"""What runs inside a worker process: one task at a time, with its messages sent to the server.

Both directions carry pickled (kind, content) pairs, on the standard input and output.
"""

import ctypes
import gc
import os
import pickle
import queue
import sys
import threading
import time
import traceback
from collections.abc import Callable
from importlib import import_module
from typing import IO, Any

from growthlab.components.server import sharing
from growthlab.solvers.batch.cells import one_thread
from growthlab.solvers.errors import InputError
from growthlab.solvers.progress import watching

Send = Callable[[str, Any], None]
Task = Callable[[Send], Any]

_REPORT_EVERY = 0.1  # seconds


class CancelledError(BaseException):
    """Unwinds work that nobody is waiting for. No solver's `except Exception` may catch it."""


def write(pipe: IO[bytes], kind: str, content: Any = None) -> None:
    pipe.write(pickle.dumps((kind, content)))
    pipe.flush()


def return_free_memory() -> None:
    gc.collect()
    # The GNU allocator keeps freed memory until it is asked to hand it back.
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def main() -> None:
    orders, answers = _private_pipes()
    tasks, cancelled = queue.SimpleQueue[bytes](), threading.Event()
    threading.Thread(target=_listen, args=[orders, tasks, cancelled], daemon=True).start()
    import_module("growthlab.components.views.registry")  # so that no request waits for it
    one_thread()
    gc.freeze()

    def send(kind: str, content: Any) -> None:
        try:
            write(answers, kind, content)
        except OSError:  # the server has ended
            os._exit(0)

    send("ready", os.getpid())
    while True:
        task, started = tasks.get(), time.monotonic()
        ending = _run(task, send, cancelled)
        if time.monotonic() - started > 0.5:
            return_free_memory()
        send(*ending)


def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Whatever a solver prints must go to the server's log, not among the messages."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return pipes


def _listen(orders: IO[bytes], tasks: queue.SimpleQueue[bytes], cancelled: threading.Event) -> None:
    try:
        while True:
            kind, content = pickle.load(orders)
            if kind == "cancel":
                cancelled.set()
            elif kind != "task":
                sharing.hear(kind, *content)
            else:
                cancelled.clear()
                tasks.put(content)
    finally:  # the pipe closes when the server ends, however it ends
        os._exit(0)


def _run(task: bytes, send: Send, cancelled: threading.Event) -> tuple[str, Any]:
    reported = time.monotonic()

    def send_unless_cancelled(kind: str, content: Any) -> None:
        send(kind, content)
        if cancelled.is_set():
            raise CancelledError

    def checkpoint(iteration: int, error: float) -> None:
        nonlocal reported
        if cancelled.is_set():
            raise CancelledError
        if iteration and time.monotonic() - reported > _REPORT_EVERY:
            reported = time.monotonic()
            send("iteration", (iteration, error))

    try:
        with watching(checkpoint):
            return "returned", pickle.loads(task)(send_unless_cancelled)
    except CancelledError:
        return "cancelled", None
    except MemoryError:
        return "out of memory", None
    except InputError as error:
        return "refused", str(error)
    except Exception as error:
        traceback.print_exc()
        return "failed", f"{type(error).__name__}: {error}"
