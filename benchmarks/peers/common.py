"""What every Python runner does: time a solve, then report times, memory and the policy as JSON.

A runner is started as `python runner.py TASK.json`, in its own environment, and overwrites that
file with its result.
"""

import contextlib
import io
import json
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent
TASK: dict[str, Any] = json.loads(Path(sys.argv[1]).read_text())
BETA, ALPHA, DELTA, SIGMA = 1.03**-0.25, 0.3, 0.02, 0.23  # cf-1


def peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # the other figure would include the parent's peak
        return float(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def measure(solve: Callable[[], Any], policy: Callable[[Any], dict[str, Any]]) -> None:
    """The first solve warms up, and is timed only if no repeats are asked for."""
    seconds = []
    with contextlib.redirect_stdout(io.StringIO()):
        for _ in range(TASK["repeats"] + 1):
            solution = None
            started = time.perf_counter()
            solution = solve()
            seconds.append(time.perf_counter() - started)
    result = {"seconds": seconds[1:] or seconds, "megabytes": peak_megabytes()}
    if "k" in TASK:
        result |= {name: values.tolist() for name, values in policy(solution).items()}
    Path(sys.argv[1]).write_text(json.dumps(result))
