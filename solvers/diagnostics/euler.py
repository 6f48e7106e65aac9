"""Euler equation errors."""

import math

import numpy as np
from numpy.typing import ArrayLike

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError, shortened
from growthlab.solvers.models.euler import errors_of, fine_quadrature
from growthlab.solvers.models.growth.neoclassical import is_neoclassical
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.models.shocks import AR1, MarkovChain
from growthlab.solvers.solution import (
    Solution,
    checked_states,
    planner_only,
    rule_of,
    states_in_domain,
)

_CHUNK = 60_000  # states times tomorrows at a time, so that the arrays stay in the CPU's cache


@planner_only("equation_errors")
def euler_errors(
    solution: Solution, k: ArrayLike, z: ArrayLike = 0.0, *, chain: MarkovChain | None = None
) -> Array:
    """Signed Euler errors at (k, z), as a fraction of consumption.

    The error is 1 - c~ / c, where c~ solves q u_c(c~, l) = beta E[u_c' (f_k' + (1 - delta) q')]
    with the solution's own q, l and k'. Since q = 1 - multiplier / u_c, this is the Kuhn-Tucker
    condition where i = 0. The expectation uses the model's own shock process. The error is NaN
    where the rule is infeasible.

    With a `chain` that stands for the model's AR(1), the expectation is the chain's, and z must be
    among its states. The chain's own error then counts against an exact rule, and is hidden in a
    rule that was solved on that chain.
    """
    model, rule = on_chain(solution.model, chain), rule_of(solution)
    states = states_in_domain(solution, *checked_states(model, k, z))
    quadrature = fine_quadrature(model)
    shape = np.broadcast(*states).shape
    tomorrows = model.process.tomorrow(np.zeros(()), quadrature)[0].size
    if (parts := math.prod(shape) * tomorrows // _CHUNK) <= 1:
        with np.errstate(all="ignore"):
            return errors_of(model, rule, *states, quadrature)[()]
    k, z = np.broadcast_arrays(*states)
    if states[1].ndim < k.ndim and parts <= 4 * len(k):  # the rows share their shocks' work
        pieces = [(rows, states[1]) for rows in np.array_split(k, min(parts, len(k)))]
    else:
        pieces = list(zip(*(np.array_split(x.ravel(), parts) for x in (k, z)), strict=True))
    with np.errstate(all="ignore"):
        errors = [errors_of(model, rule, *piece, quadrature) for piece in pieces]
    return np.concatenate(errors).reshape(shape)


def on_chain(model: Model, chain: MarkovChain | None) -> Model:
    """The model with `chain`, if there is one, in place of its AR(1)."""
    if chain is None:
        return model
    if not isinstance(chain, MarkovChain):
        raise InputError(
            f"chain must be a MarkovChain, as from AR1.discretize, not {shortened(chain)}."
        )
    if not (is_neoclassical(model) and isinstance(model.process, AR1)):
        raise InputError("A chain can stand only for an AR(1), and this model's shock is not one.")
    return model.replace(shock=chain)
