"""Settings and housekeeping for the server's process, which all pages share."""

import gc
import logging
import sys
import threading
from functools import cache

from tornado.websocket import WebSocketClosedError

from growthlab.components.server.pool import POOL
from growthlab.components.server.worker import return_free_memory
from growthlab.solvers.batch.cells import one_thread

_SETTLING = 2.0  # seconds for a closed page's work to unwind
_releasing = threading.Lock()


@cache
def prepare() -> None:
    POOL.start()
    one_thread()  # the matrices are small, and other visitors need the other cores
    sys.setswitchinterval(0.001)  # so that a background thread soon lets the event loop in
    gc.freeze()  # or every full collection would walk through all of Panel
    logging.getLogger("asyncio").addFilter(worth_logging)


def worth_logging(record: logging.LogRecord) -> bool:
    """A page that closes in the middle of a message is no error, but Panel leaves that write
    unawaited, and asyncio would print its traceback."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))


def release_memory_soon() -> None:
    """Once, however many pages close together."""
    if _releasing.acquire(blocking=False):
        timer = threading.Timer(_SETTLING, _release)
        timer.daemon = True
        timer.start()


def _release() -> None:
    _releasing.release()
    return_free_memory()
