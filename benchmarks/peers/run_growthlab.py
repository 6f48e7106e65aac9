"""GrowthLab, through the same door as the peers. Every solve starts from nothing."""

from typing import Any

import numpy as np
from common import TASK, measure

import growthlab as gl
from growthlab.solvers.methods.shared import domain, first_guess


def solve() -> gl.Solution:
    for cached in (domain.automatic_domain, domain.pilot, first_guess.log_linear):
        cached.cache_clear()
    name, options = TASK["method"]
    return gl.solve(gl.preset(TASK["preset"]).replace(), name, **options)


def policy(solution: gl.Solution) -> dict[str, Any]:
    found = solution.policy(np.array(TASK["k"])[:, None], TASK["z"])
    return {"c": found.c, "l": found.l, "k_next": found.k_next}


measure(solve, policy)
