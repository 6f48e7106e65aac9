"""Tasks for the dashboard's worker processes, which must be able to import them."""

import os
import time
from functools import partial

import numpy as np

from growthlab.components.server.sharing import shared
from growthlab.solvers.progress import Budget, checkpoint

_kept = []


def iterate_for_ever(send):
    send("pid", os.getpid())
    send("stage", "Solving")
    budget = Budget(1)
    while True:
        budget.spend(1.0)


def wait_for_ever(send):
    send("pid", os.getpid())
    while True:
        checkpoint()
        time.sleep(0.01)


def hold_the_interpreter(send):
    send("pid", os.getpid())
    return sum(range(10**11))


def allocate(megabytes, seconds, send):
    send("pid", os.getpid())
    block = np.ones(megabytes * 10**6, np.uint8)
    time.sleep(seconds)
    return block.nbytes // 10**6


def remember(megabytes, send):
    _kept.append(np.ones(megabytes * 10**6, np.uint8))
    return os.getpid()


def die(send):
    os._exit(1)


def chatter(send):
    print("A solver's own report", flush=True)
    return "said"


def share_three(folder, last, send):
    """The first call waits until a helper has begun the last, which it does as `last` says."""
    send("pid", os.getpid())
    calls = [partial(_wait_for, folder / "begun"), os.getpid, partial(_last, folder, last)]
    return list(shared(send, calls))


def _wait_for(path):
    while not path.exists():
        checkpoint()
        time.sleep(0.01)
    return os.getpid()


def _last(folder, how):
    if not (folder / "begun").exists():
        (folder / "begun").touch()
        if how == "die":
            os._exit(1)
        if how == "raise":
            raise ZeroDivisionError
        if how == "linger":
            _wait_for(folder / "never")
    return os.getpid()
