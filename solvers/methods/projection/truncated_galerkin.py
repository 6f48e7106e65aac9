"""Spectral Galerkin in Christiano and Fisher's own form, for a shock with two states.

The floor on investment is taken never to bind in the good state, where log k' is a polynomial of
N terms in log k. In the bad state N terms are shared between two polynomials, g and h:

    k' = max(exp g, (1 - delta) k),    multiplier = max(h, 0) where the floor binds, and else 0.

The residual R = u_c - multiplier - beta E[m'] at M Chebyshev nodes is made orthogonal to N terms in
each state. Newton's method starts from h = 0. Only the nodes where the floor binds tell about h,
and only the others about g, so the Jacobian can be singular and the method often fails.
Source: Christiano and Fisher (2000), equations 23 to 29.
"""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.shared.domain import capital_axis, chosen_domain
from growthlab.solvers.methods.shared.first_guess import Guess
from growthlab.solvers.methods.shared.start import Start
from growthlab.solvers.models.protocol import Model, Policy, log_marginal_value
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.numerics.bases import Polynomials, chebyshev_nodes
from growthlab.solvers.numerics.newton import newton
from growthlab.solvers.progress import Budget
from growthlab.solvers.solution import Outcome

_TERMS, _POINTS_PER_TERM = 8, 4  # the paper's usual N, and about its M / N
_TOLERANCE, _NUDGE = 1e-9, 1e-8
_OVERSHOOT = 5.0  # the polynomials turn straight just outside the domain


@dataclass(frozen=True)
class TruncatedRule:
    """`coefficients` are those of the good state, then g's, then h's in units of steady u_c."""

    model: Model
    basis: Polynomials
    multiplier_terms: int
    coefficients: Array

    def __call__(self, k: Array, z: Array) -> Policy:
        model, terms, size = self.model, self.basis.matrix(k), self.basis.size
        good, g, h = np.split(self.coefficients, [size, 2 * size - self.multiplier_terms])
        is_good, floor = z > np.mean(model.process.states), model.capital_floor(k)  # type: ignore[union-attr]
        wanted = np.exp(np.where(is_good, terms @ good, terms[..., : g.size] @ g))
        binds = ~is_good & (wanted <= floor)
        policy = model.from_next_capital(k, z, np.where(binds, floor, wanted))
        multiplier = np.where(binds, np.maximum(terms[..., : h.size] @ h, 0), 0.0)
        relative = np.exp(_steady_log_utility(model) - policy.log_marginal_utility)
        investment = np.where(binds, 0.0, policy.i)  # exactly, whatever the rounding
        return dataclasses.replace(policy, i=investment, q=1.0 - relative * multiplier)


def _steady_log_utility(model: Model) -> Array:
    k = np.array(model.steady_state.k)
    return model.from_next_capital(k, np.array(model.process.mean), k).log_marginal_utility


def solve_truncated(model: Model, options: dict[str, Any]) -> Outcome:
    from scipy.optimize import approx_fprime  # slow to import, and seldom needed

    chain = model.process
    if not (model.constrained and isinstance(chain, MarkovChain) and len(chain.states) == 2):
        raise InputError(
            "form=truncated needs irreversible investment and a shock with two states. "
            "Use form=smooth."
        )
    size = options["degree"] + 1 if options["degree"] else _TERMS
    points = options["points"] or _POINTS_PER_TERM * size
    if points < size:
        raise InputError(f"Degree {size - 1} needs at least {size} integration points.")
    domain, warnings = chosen_domain(model, dict(options))
    basis = Polynomials(capital_axis(model, domain), size - 1, overshoot=_OVERSHOOT)
    start, budget = Start(model, options["start"]), Budget(options["max_iterations"])
    budget.rule_from = partial(TruncatedRule, model, basis, size // 2)
    k, z = basis.axis.from_unit(chebyshev_nodes(points))[:, None], chain.states
    terms, level = basis.matrix(k[:, 0]), _steady_log_utility(model)

    def conditions(coefficients: Array) -> Array:
        rule = budget.rule_from(coefficients)
        today = rule(k, z)
        k_next = today.k_next[..., None]
        worth = np.exp(log_marginal_value(model, k_next, z, rule(k_next, z)) - level)
        price = today.q * np.exp(today.log_marginal_utility - level)
        return (terms.T @ (price - model.beta * (worth * chain.matrix).sum(-1))).ravel() / points

    def system(x: Array) -> tuple[Array, Callable[[], Any]]:
        return conditions(x), lambda: approx_fprime(x, conditions, _NUDGE)

    def attempt(guess: Guess) -> Outcome:
        log_k_next = np.log(model.from_control(k, z, guess(k, z)).k_next)
        bad, good = np.linalg.lstsq(terms, log_k_next)[0].T[np.argsort(z)]
        bad[size - size // 2 :] = 0
        found = newton(system, np.concatenate([good, bad]), _TOLERANCE, budget, singular=True)
        rule = budget.rule_from(found.x)
        failure = _diagnosed(found.failure, rule(k, np.sort(z)))
        return Outcome(rule, domain, budget.used, failure, warnings, {"coefficients": found.x})

    return start.charged(start.solve(attempt, budget))


def _diagnosed(failure: str | None, at_nodes: Policy) -> str | None:
    bad, good = at_nodes.i.T
    if failure and (bad == 0).all():
        failure += " The floor binds at every node of the bad state, so some terms have no effect."
    elif failure and (bad > 0).all():
        failure += " The floor binds at no node, so the multiplier's terms have no effect."
    elif not failure and (good < 0).any():
        failure = "Investment is negative in the good state, which this form rules out."
    return failure and f"{failure} form=smooth is sturdier."
