"""The linear-quadratic approximation.

In deviations from the steady state, the states are x = (k, z) and the controls u = (k', l), or k'
alone without leisure, so E x_next = A x + B u. With the resource constraint substituted in, the
second-order part of the period return is -(x'Qx + 2 x'Nu + u'Ru) / 2. That of the value is
-x'Px / 2, where P solves the Riccati equation

    P = Q + beta A'PA - (beta B'PA + N')' F,    F = (R + beta B'PB)^-1 (beta B'PA + N'),

and u = -F x whatever the risk. Scaling A and B by sqrt(beta) removes the discounting, and SciPy
solves for P directly, with no iteration. Only the rule for k' is kept; c and l are the best that
go with it. Source: Santos (1999), section 8, for the approximate problem.
"""

import math
from functools import partial

import numpy as np
from scipy.linalg import solve_discrete_are

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import SolveError
from growthlab.solvers.methods.declaration import Method, growth_models_only
from growthlab.solvers.methods.local.perturbation import local_warnings
from growthlab.solvers.methods.shared.domain import automatic_domain
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.models.protocol import Policy
from growthlab.solvers.numerics.monomials import monomials
from growthlab.solvers.numerics.taylor import variables_of
from growthlab.solvers.solution import Outcome


def solve_linear_quadratic(model: GrowthModel) -> Outcome:
    loss = -_hessian(model)
    states, controls = slice(0, 2), slice(2, None)
    root_beta = math.sqrt(model.beta)
    drift = root_beta * np.diag([0, model.process.rho])
    steering = root_beta * np.diag([1.0, 0])[:, : len(loss) - 2]
    cross, effort = loss[states, controls], loss[controls, controls]
    try:
        value = solve_discrete_are(drift, steering, loss[states, states], effort, s=cross)
    except (np.linalg.LinAlgError, ValueError):
        raise SolveError("The Riccati equation has no stable solution. Try perturbation.") from None
    slopes = -np.linalg.solve(
        effort + steering.T @ value @ steering, steering.T @ value @ drift + cross.T
    )[0]
    rule = partial(_linear_rule, model, slopes)
    return Outcome(
        rule, automatic_domain(model), 1, None, local_warnings(model), {"slopes": slopes}
    )


def _linear_rule(model: GrowthModel, slopes: Array, k: Array, z: Array) -> Policy:
    steady = model.steady_state.k
    k_next = steady * (1 + slopes[0] * (k / steady - 1) + slopes[1] * (z - model.process.mean))
    return model.nearest_feasible(k, z, k_next)


def _hessian(model: GrowthModel) -> Array:
    """Of the period return in (k, z, k', l) at the steady state; quantities are relative."""
    steady, basis = model.steady_state, monomials(4, 2)
    k, z, k_next, l = variables_of(basis)
    capital, hours = steady.k * (k + 1), steady.l * (l + 1)
    output = model.output(capital, z + model.process.mean, hours)
    consumption = output + (1 - model.delta) * capital - steady.k * (k_next + 1)
    terms = model.utility(consumption, hours).coefficients
    unit = np.eye(4, dtype=int)
    hessian = terms[basis.position(unit[:, None] + unit)] * (1 + unit)
    return hessian if model.has_leisure else hessian[:3, :3]


LINEAR_QUADRATIC = Method(
    name="linear-quadratic",
    label="Linear-quadratic",
    idea="Replaces the period return by its second-order expansion about the steady state and "
    "solves that problem exactly, through a Riccati equation. Next capital is linear and ignores "
    "risk; consumption and labour are the best that go with it.",
    source="Santos (1999), section 8",
    options=(),
    run=solve_linear_quadratic,
    refusal=growth_models_only,
)
