"""Solve random calibrations from the sliders' whole range by every method, with default options.

python scripts/stress.py [FIRST_SEED [COUNT [METHOD ...]]]

The methods and their checks are developed on seeds below 5000, so the default starts there.
"""

import argparse
import sys
import time
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

import growthlab as gl
from growthlab.solvers.batch.random_models import random_model
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.models.ergodic import usual_states
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.progress import watching
from growthlab.solvers.solution import Solution, rule_of

WRONG = 0.01  # of consumption
CENTRAL = 0.95  # where the economy lives: this share of shocks, and of capital given each
SLOW = 30.0  # seconds of CPU time, with the domain's search and the checks
VERDICTS = ("right", "warned", "refused", "silently wrong", "slow", "unjudged")


class TooSlowError(Exception):
    pass


@dataclass(frozen=True)
class Attempt:
    """`gap` is the largest relative error in consumption; NaN if it could not be measured."""

    verdict: str
    gap: float
    seconds: float
    message: str


def timed_solve(model: Model, method: str) -> tuple[Solution | None, str, float]:
    """The solution or None, its warnings or error, and the seconds. A slow solve is cut short."""
    started, choice = time.process_time(), MethodChoice.of(method)

    def stop_if_slow(iteration: int, error: float) -> None:
        if time.process_time() - started > SLOW:
            raise TooSlowError(f"Stopped at iteration {iteration}, with an error of {error:.1e}.")

    try:
        with watching(stop_if_slow):
            solution = gl.solve(model, choice.name, **choice.options)
    except (gl.InputError, gl.SolveError, TooSlowError) as error:
        return None, str(error), time.process_time() - started
    return solution, " ".join(solution.warnings), time.process_time() - started


def verdict(solution: Solution | None, gap: float, seconds: float) -> str:
    if seconds > SLOW:
        return "slow"
    if solution is None:
        return "refused"
    if solution.warnings:
        return "warned"
    if np.isnan(gap):
        return "unjudged"
    return "right" if gap <= WRONG else "silently wrong"


def attempts(model: Model, methods: Sequence[str]) -> dict[str, Attempt]:
    """The reference is the truth where it meets its stated accuracy, which it is judged by."""
    solved = timed_solve(model, "reference")
    reference, states = solved[0], None
    if reference and reference.details["max_euler_error"] <= reference.details["accuracy"]:
        states = usual_states(gl.stationary_distribution(reference), CENTRAL)
    found = {}
    for method in methods:
        solution, message, seconds = solved if method == "reference" else timed_solve(model, method)
        gap = np.nan
        if solution and reference and states:
            with np.errstate(all="ignore"):
                gaps = np.abs(rule_of(solution)(*states).c / rule_of(reference)(*states).c - 1)
            gap = float(np.where(np.isnan(gaps), np.inf, gaps).max())
        found[method] = Attempt(verdict(solution, gap, seconds), gap, seconds, message)
    return found


def table(results: dict[str, list[Attempt]]) -> str:
    """Markdown. A warning on a rule within 1% is about the rest of its domain, or the model."""
    headings = ("Method", *map(str.capitalize, VERDICTS), "Warned, but within 1%", "Most seconds")
    lines = ["| " + " | ".join(headings) + " |", "|---" * len(headings) + "|"]
    for method, tried in results.items():
        tally = Counter(attempt.verdict for attempt in tried)
        close = sum(attempt.verdict == "warned" and attempt.gap <= WRONG for attempt in tried)
        counts = " | ".join(str(tally[name]) for name in VERDICTS)
        slowest = max(attempt.seconds for attempt in tried)
        lines.append(f"| `{method}` | {counts} | {close} | {slowest:.1f} |")
    return "\n".join(lines)


def main(first_seed: int, count: int, methods: Sequence[str]) -> int:
    results: dict[str, list[Attempt]] = {method: [] for method in methods}
    faults = 0
    for seed in range(first_seed, first_seed + count):
        with warnings.catch_warnings(action="ignore"), threadpool_limits(1):
            found = attempts(random_model(seed), methods)
        for method, attempt in found.items():
            results[method].append(attempt)
            if attempt.verdict in ("silently wrong", "slow"):
                faults += 1
                print(f"seed {seed}, {method}: {attempt}", file=sys.stderr, flush=True)
    print(table(results))
    return int(faults > 0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("first_seed", type=int, nargs="?", default=5000)
    parser.add_argument("count", type=int, nargs="?", default=100)
    parser.add_argument("methods", nargs="*", help="names, or spellings such as egm:points=50")
    given = parser.parse_args()
    sys.exit(main(given.first_seed, given.count, given.methods or gl.methods()))
