"""The paper's methods as ordinary options, and what its exhibits share."""

import numpy as np

from growthlab.papers.exhibit import fitted, inferred, stated
from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.distribution import stationary_distribution
from growthlab.solvers.solution import Solution, policy_of

LOG_LINEAR = "perturbation:order=1,variables=logs"
START = "start=log-linear"
CONVENTIONAL = f"pea-conventional:regression=levels,{START}"
USUAL = f"{CONVENTIONAL},degree=2,periods=10000"
DOMAIN_7 = (1.0, 26.0)
IN_MODEL_7 = f"k_min={DOMAIN_7[0]:g},k_max={DOMAIN_7[1]:g}"
SUCCESSIVE = f"solver=damping,tolerance=1e-4,{IN_MODEL_7}"
MODIFIED = f"pea-modified:degree=4,{START},{IN_MODEL_7}"
COLLOCATION_7 = f"pea-collocation:{START},{IN_MODEL_7}"

STARTED = stated("every method starts from the log-linear rule")
REGRESSED = stated("conventional PEA regresses in levels, on Legendre polynomials of log capital")
ITERATED = stated("model 7 is solved by successive approximation")
STOPPED = inferred("successive approximation stops when consumption moves by less than 1e-4")
FITTED_DOMAIN = fitted(f"capital from {DOMAIN_7[0]:g} to {DOMAIN_7[1]:g} in model 7")
EXACT = inferred("our reference solution stands for their dynamic programme")

LOG_K, GROWTH = "log capital", "log k′ − log (1 − δ)k"


def investment(solution: Solution, k: Array, z: float) -> Array:
    return np.log(policy_of(solution, k, z).k_next / solution.model.capital_floor(k))


def visited(exact: Solution, tail: float = 1e-5) -> Array:
    low, high = stationary_distribution(exact).quantiles([tail, 1 - tail])
    return np.geomspace(low, high, 300)
