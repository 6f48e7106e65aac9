"""Weighted residuals on a polynomial policy rule."""

import dataclasses
from typing import Any

from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.declaration import Method, choice
from growthlab.solvers.methods.projection import spectral
from growthlab.solvers.methods.projection.formulations import Consumption, Formulation
from growthlab.solvers.models.growth import GrowthModel
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.solution import Outcome

_ILL_CONDITIONED = 1e12


def solve_chebyshev(model: Model, policy: str, **options: Any) -> Outcome:
    if policy == "natural":
        formulation = Formulation(model)
    elif isinstance(model, GrowthModel):
        formulation = Consumption(model, log=policy == "log-consumption")
    else:
        raise InputError("In this model the rule is for next capital: use policy='natural'.")
    outcome = spectral.solve_spectral(formulation, options)
    condition = spectral.condition_number(outcome)
    warnings = outcome.warnings
    if condition > _ILL_CONDITIONED:
        warnings += (
            f"The Jacobian's condition number is {condition:.0e}, so the coefficients are mostly "
            "rounding error. Use Chebyshev polynomials and nodes, or a lower degree.",
        )
    details = {**outcome.details, "condition_number": condition}
    return dataclasses.replace(outcome, warnings=warnings, details=details)


def _refusal(model: Model) -> str | None:
    if model.constrained:
        return (
            "One polynomial for the policy has no multiplier, so it cannot meet the Kuhn-Tucker "
            "conditions of i ≥ 0. Use a PEA, or make investment reversible."
        )
    return None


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
            "What makes the residual small: zero at the nodes, or orthogonal to the basis.",
            "collocation",
            "galerkin",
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
        *spectral.POINTS,
        *spectral.COMMON_OPTIONS,
    ),
    run=solve_chebyshev,
    refusal=_refusal,
)
