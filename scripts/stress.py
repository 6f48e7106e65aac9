"""Solve random calibrations from the sliders' whole range, and count how the reference fares.

python scripts/stress.py [CALIBRATIONS]
"""

import sys
import time
from collections import Counter

import loky
import numpy as np

import growthlab as gl
from growthlab.solvers.models.sampling import random_model


def attempt(seed: int) -> tuple[str, float, float]:
    """The outcome, the largest Euler error and the seconds."""
    started = time.perf_counter()
    try:
        solution = gl.solve(random_model(seed))
    except gl.SolveError:
        return "found no solution, and said so", np.inf, time.perf_counter() - started
    error, seconds = solution.details["max_euler_error"], time.perf_counter() - started
    if error <= solution.details["accuracy"]:
        return "met its stated accuracy", error, seconds
    warned = any("missed its stated accuracy" in warning for warning in solution.warnings)
    return "missed it, and said so" if warned else "MISSED IT SILENTLY", error, seconds


def main(count: int) -> int:
    pool = loky.get_reusable_executor(env={"OPENBLAS_NUM_THREADS": "1"})
    outcomes, errors, seconds = zip(*pool.map(attempt, range(count)), strict=True)
    for seed, outcome in enumerate(outcomes):
        if not outcome.startswith("met"):
            print(
                f"seed {seed}: {outcome} ({errors[seed]:.0e}, {seconds[seed]:.0f} s): "
                f"{random_model(seed)!r:.200}"
            )
    tally = Counter(outcomes)
    for outcome, times in tally.most_common():
        print(f"{times} of {count} {outcome}")
    print(f"{np.sum(np.array(errors) <= 1e-9)} reached 1e-9")
    print(
        "seconds: median {:.2g}, 95% {:.2g}, most {:.2g}".format(
            *np.quantile(seconds, [0.5, 0.95, 1])
        )
    )
    return int("MISSED IT SILENTLY" in tally or tally["met its stated accuracy"] < 0.99 * count)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 500))
