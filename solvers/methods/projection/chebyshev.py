"""Weighted residuals on a polynomial policy rule.

The unknown is a polynomial p(k, z) for the model's control, log(c / y) in the growth model, or for
consumption or its log. It gives c, l and k' today and tomorrow, and so the Euler residual

    R(k, z) = log u_c - log beta E[u_c' (f_k' + 1 - delta) | z].

Newton's method finds the coefficients that make R small in the sense of the chosen weighting;
`spectral` states the equations and the stopping rule.
Source: Judd (1991), sections 3 and 4; lecture notes 9.1 and 9.2.
"""

import dataclasses
from typing import Any

from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.declaration import Method, OnEquations, Option, choice
from growthlab.solvers.methods.projection import spectral
from growthlab.solvers.methods.projection.policy_rule import PolicyRule
from growthlab.solvers.methods.shared.correction import Design
from growthlab.solvers.methods.shared.domain import chosen_domain
from growthlab.solvers.methods.shared.formulations import Consumption, FittedRule, Formulation
from growthlab.solvers.methods.shared.global_solve import REACH, global_refusal, solve_globally
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.growth.neoclassical import is_neoclassical
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.models.shocks import AR1
from growthlab.solvers.numerics.bases import interpolating_basis
from growthlab.solvers.numerics.chains import DISCRETIZATIONS
from growthlab.solvers.numerics.weighting import WEIGHTINGS
from growthlab.solvers.solution import Outcome

_ILL_CONDITIONED = 1e12  # a condition number that leaves about 4 of a float's 16 digits


def solve_chebyshev(
    model: Model, policy: str, discretization: str, shock_states: int, **options: Any
) -> Outcome:
    if discretization == "none" or not isinstance(model.process, AR1):
        outcome = spectral.solve_spectral(_formulation(model, policy), options)
    else:
        assert is_neoclassical(model)
        chain = model.process.chain(shock_states, discretization)
        domain, doubts = chosen_domain(model, options)
        bounds = {"k_min": domain.k_min, "k_max": domain.k_max}
        on_chain = spectral.solve_spectral(
            _formulation(model.replace(shock=chain), policy), options | bounds
        )
        fitted = on_chain.rule
        assert isinstance(fitted, FittedRule)
        between_states = dataclasses.replace(fitted.space, shock=interpolating_basis(chain.states))
        rule = dataclasses.replace(fitted, space=between_states)
        outcome = dataclasses.replace(
            on_chain, rule=rule, domain=domain, warnings=doubts + chain.doubts
        )
    condition = spectral.condition_number(outcome)
    warnings = outcome.warnings
    if condition > _ILL_CONDITIONED:
        warnings += (
            f"The Jacobian's condition number is {condition:.0e}, so the coefficients are mostly "
            "rounding error. Use Chebyshev polynomials and nodes, or a lower degree.",
        )
    details = {**outcome.details, "condition_number": condition}
    return dataclasses.replace(outcome, warnings=warnings, details=details)


def _formulation(model: Model, policy: str) -> Formulation:
    if policy == "natural":
        return Formulation(model)
    if not is_neoclassical(model):
        raise InputError("In this model the rule is for next capital: use policy='natural'.")
    return Consumption(model, log=policy == "log-consumption")


def _refusal(model: Model) -> str | None:
    if model.constrained:
        return (
            "One polynomial for the policy has no multiplier, so it cannot meet the Kuhn-Tucker "
            "conditions of i ≥ 0. Use spectral-galerkin or a PEA, or make investment reversible."
        )
    return None


def solve_equations(
    model: EquationModel, basis: str, max_iterations: int, **design: Any
) -> Outcome:
    kind = "complete" if basis == "automatic" else basis
    return solve_globally(PolicyRule, model, Design(kind, **design), max_iterations)


def _file_refusal(model: EquationModel) -> str | None:
    if model.constrained:
        return "A polynomial cannot have the kink of a constraint. Use pea-collocation."
    return global_refusal(model)


CHEBYSHEV = Method(
    name="chebyshev",
    label="Chebyshev projection",
    idea="Writes the policy as a polynomial in the states and picks the coefficients that make "
    "the Euler residual small: zero at chosen nodes, or orthogonal to chosen test functions. On "
    "a smooth model each extra term gains a constant number of digits.",
    source="Judd (1991); lecture notes 9",
    options=(
        *spectral.degrees(10, 6),
        choice(
            "weighting",
            "Weighting",
            "What is made zero: the residual at the nodes, its products with the basis or with "
            "powers of the state, the slope of its square, or its mean on each subdomain.",
            *WEIGHTINGS,
        ),
        choice(
            "polynomials",
            "Polynomials",
            "Ordinary powers are nearly collinear.",
            "chebyshev",
            "ordinary",
        ),
        choice(
            "nodes", "Nodes", "Uniform nodes make high degrees oscillate.", "chebyshev", "uniform"
        ),
        spectral.BASIS,
        spectral.RESIDUAL,
        choice(
            "states",
            "States",
            "Polynomials in the logs or the levels of capital and productivity.",
            "logs",
            "levels",
            advanced=True,
        ),
        choice(
            "policy",
            "Policy variable",
            "What the polynomial stands for. Natural is log(c / y), which is linear in the log "
            "odds of labour.",
            "natural",
            "log-consumption",
            "consumption",
            advanced=True,
        ),
        choice(
            "discretization",
            "Discretization",
            "Solve on a chain in place of an AR(1), and interpolate between its states.",
            "none",
            *DISCRETIZATIONS,
            advanced=True,
        ),
        Option(
            "shock_states",
            "Chain states",
            "The size of that chain.",
            int,
            41,
            (2, 101),
            advanced=True,
        ),
        *spectral.POINTS,
        *spectral.COMMON_OPTIONS,
        REACH,
    ),
    on_equations=OnEquations(solve_equations, spectral.FILE_OPTIONS, _file_refusal),
    run=solve_chebyshev,
    refusal=_refusal,
    refinement=spectral.REFINEMENT,
)
