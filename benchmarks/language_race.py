"""The language benchmark of Aruoba and Fernández-Villaverde (2015), against a plain C loop."""

import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from contestants import PEERS

import growthlab as gl
from growthlab.solvers.arrays import Array
from growthlab.solvers.methods.shared import domain, first_guess

ALPHA, BETA, NODES, STEP = 1 / 3, 0.95, 17_820, 1e-5
LEVELS = np.array([0.9792, 0.9896, 1.0, 1.0106, 1.0212])
_PRINTED = np.array(
    [
        [0.9727, 0.0273, 0, 0, 0],
        [0.0041, 0.9806, 0.0153, 0, 0],
        [0, 0.0082, 0.9837, 0.0082, 0],
        [0, 0, 0.0153, 0.9806, 0.0041],
        [0, 0, 0, 0.0273, 0.9727],
    ]
)
ODDS = _PRINTED / _PRINTED.sum(axis=1, keepdims=True)  # their middle row sums to 1.0001
GRID = (ALPHA * BETA) ** (1 / (1 - ALPHA)) / 2 + STEP * np.arange(NODES)
_TURNS = 7


def ours() -> tuple[float, Array]:
    """The seconds of a solve from nothing, and the node chosen in each state."""
    for cached in (domain.automatic_domain, domain.pilot, first_guess.log_linear):
        cached.cache_clear()
    started = time.perf_counter()
    shock = gl.MarkovChain(np.log(LEVELS).tolist(), ODDS.tolist())
    model = gl.GrowthModel(beta=BETA, gamma=1, alpha=ALPHA, delta=1, shock=shock)
    grid = {"points": NODES, "spacing": "levels", "k_min": GRID[0], "k_max": GRID[-1]}
    solution = gl.solve(model, "vfi", interpolation="discrete", **grid)
    seconds = time.perf_counter() - started
    return seconds, ((solution.policy(GRID[:, None], shock.states).k_next - GRID[0]) / STEP).round()


def theirs(program: Path) -> tuple[float, Array]:
    numbers = [NODES, len(LEVELS), ALPHA, BETA, *GRID, *LEVELS, *ODDS.flat]
    given = " ".join(repr(float(x)) for x in numbers)
    done = subprocess.run([program], input=given, capture_output=True, text=True, check=True)
    seconds, *choices = map(float, done.stdout.split())
    return seconds, np.reshape(choices, (len(LEVELS), NODES)).T


def race() -> tuple[float, float, int] | None:
    """Our median seconds, the C loop's, and the states in which the two choose differently.
    None if there is no compiler."""
    if (compiler := shutil.which("cc")) is None:
        return None
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "value_iteration"
        subprocess.run(
            [compiler, "-O3", PEERS / "value_iteration.c", "-o", program, "-lm"], check=True
        )
        mine, other = zip(*((ours(), theirs(program)) for _ in range(_TURNS)), strict=True)
    own, its = (statistics.median(seconds for seconds, _ in turns) for turns in (mine, other))
    return own, its, int((mine[0][1] != other[0][1]).sum())
