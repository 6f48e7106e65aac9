"""QuantEcon's DiscreteDP: policy iteration on cf-1, over all feasible pairs of state and choice."""

from typing import Any

import numpy as np
from common import ALPHA, BETA, DELTA, SIGMA, TASK, measure
from quantecon.markov import DiscreteDP
from scipy import sparse

GRID = np.array(TASK["grid"])
WEALTH = (np.exp([-SIGMA, SIGMA]) * GRID[:, None] ** ALPHA + (1 - DELTA) * GRID[:, None]).ravel()


def solve() -> Any:
    first = np.repeat(np.searchsorted(GRID, (1 - DELTA) * GRID * (1 - 1e-12)), 2)
    counts = np.searchsorted(GRID, WEALTH) - first
    states = np.repeat(np.arange(len(WEALTH)), counts)
    choices = np.arange(len(states)) - np.repeat(np.cumsum(counts) - counts - first, counts)
    targets = (2 * choices[:, None] + [0, 1]).ravel()
    moves = sparse.csr_matrix(
        (np.full(len(targets), 0.5), targets, np.arange(0, len(targets) + 1, 2)),
        (len(states), len(WEALTH)),
    )
    problem = DiscreteDP(np.log(WEALTH[states] - GRID[choices]), moves, BETA, states, choices)
    return problem.solve("policy_iteration").sigma


def policy(choices: Any) -> dict[str, Any]:
    c = (WEALTH - GRID[choices]).reshape(-1, 2)
    return {"c": np.array([np.interp(TASK["k"], GRID, column) for column in c.T]).T}


measure(solve, policy)
