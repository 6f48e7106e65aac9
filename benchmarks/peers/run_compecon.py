"""CompEcon: collocation on the Bellman equation of cf-1, with a cubic spline."""

from typing import Any

import numpy as np
from common import ALPHA, BETA, DELTA, SIGMA, TASK, measure
from compecon import BasisSpline, DPmodel

PRODUCTIVITY = np.exp([-SIGMA, SIGMA])


def bounds(k: Any, state: int, choice: Any) -> tuple[Any, Any]:
    return np.zeros_like(k), 0.9 * PRODUCTIVITY[state] * k**ALPHA


def reward(k: Any, i: Any, state: int, choice: Any) -> tuple[Any, Any, Any]:
    c = PRODUCTIVITY[state] * k**ALPHA - i
    return np.log(c), -1 / c, -1 / c**2


def transition(k: Any, i: Any, state: int, choice: Any, later: int, noise: Any) -> tuple:
    i = np.reshape(i, np.shape(k))  # CompEcon passes it transposed in one place
    return (1 - DELTA) * k + i, np.ones_like(i), np.zeros_like(i)


def solve() -> Any:
    basis = BasisSpline(TASK["nodes"], 20, 42, labels=["k"])
    model = DPmodel(
        basis,
        reward,
        transition,
        bounds,
        x=["i"],
        i=["low", "high"],
        discount=BETA,
        q=np.full((2, 2), 0.5),
    )
    model.solve(show=False, nr=None)
    return model


def policy(model: Any) -> dict[str, Any]:
    k = np.array(TASK["k"])[None]
    return {"c": (PRODUCTIVITY[:, None] * k**ALPHA - model.Policy(k).reshape(2, -1)).T}


measure(solve, policy)
