"""Tasks for the dashboard's worker processes, which must be able to import them."""

import os
import time

import numpy as np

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
