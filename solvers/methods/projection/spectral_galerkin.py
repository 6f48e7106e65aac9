"""Polynomials for the policy and the multiplier.

The unknowns are the control that ignores today's floor on investment, and log q at zero
investment. With m the marginal value of capital, each has its equation on the whole domain:

    u_c   = beta E[m(k', z') | z]               at the control's choices,
    u_c q = beta E[m((1 - delta) k, z') | z]    at zero investment.

The policy, which also gives m, takes the first where it is feasible and the second elsewhere.
Without a floor only the first is needed. Both residuals are made orthogonal to the basis, by the
iteration in `spectral`. Source: adapted from Christiano and Fisher (2000), section 4.1, whose own
form is in `truncated_galerkin`.
"""

from typing import Any

from growthlab.solvers.methods.declaration import Method, choice
from growthlab.solvers.methods.projection import spectral
from growthlab.solvers.methods.projection.truncated_galerkin import solve_truncated
from growthlab.solvers.methods.shared.formulations import policy_functions
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.solution import Outcome


def solve_spectral_galerkin(model: Model, form: str, **options: Any) -> Outcome:
    if form == "truncated":
        return solve_truncated(model, options)
    return spectral.solve_spectral(policy_functions(model), options, weighting="galerkin")


SPECTRAL_GALERKIN = Method(
    name="spectral-galerkin",
    label="Spectral Galerkin",
    idea="One polynomial gives the policy where the constraint is slack, another the multiplier "
    "where it binds. Each has its own Euler equation over the whole domain, so no side is assumed "
    "to bind, and the residuals are made orthogonal to the basis.",
    source="Christiano and Fisher (2000), section 4.1",
    options=(
        *spectral.degrees(),
        choice(
            "form",
            "Form",
            "Two smooth functions with an equation each; or the paper's own form for two shock "
            "states, in which the bad state's terms are halved between a policy and a multiplier "
            "that are cut off at the kink. That form often fails.",
            "smooth",
            "truncated",
            advanced=True,
        ),
        spectral.BASIS,
        *spectral.POINTS,
        *spectral.COMMON_OPTIONS,
    ),
    run=solve_spectral_galerkin,
    refinement=spectral.REFINEMENT,
)
