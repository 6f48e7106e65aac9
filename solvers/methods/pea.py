"""Parameterised expectations with Chebyshev polynomials: collocation and Galerkin."""

from functools import partial
from typing import Any

from growthlab.solvers.methods.declaration import Method, choice
from growthlab.solvers.methods.projection import spectral
from growthlab.solvers.methods.projection.formulations import MarcetExpectation
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.solution import Outcome

EXPECTATION = choice(
    "expectation",
    "Expectation",
    "Marcet's is a function of today's capital.",
    "marcet",
)


def solve_pea(weighting: str, model: Model, expectation: str, **options: Any) -> Outcome:
    return spectral.solve_spectral(MarcetExpectation(model), options, weighting=weighting)


PEA_COLLOCATION = Method(
    name="pea-collocation",
    label="PEA collocation",
    idea="Approximates the log of the expectation in the Euler equation, not the policy. Choices "
    "and multiplier then follow from the Kuhn-Tucker conditions, so the kink costs nothing. The "
    "equation holds exactly at the Chebyshev nodes.",
    source="Christiano and Fisher (2000), section 4.2.3",
    options=(*spectral.degrees(12, 8), EXPECTATION, *spectral.COMMON_OPTIONS),
    run=partial(solve_pea, "collocation"),
)

PEA_GALERKIN = Method(
    name="pea-galerkin",
    label="PEA Galerkin",
    idea="As PEA collocation, but with more points than coefficients: the residual is made "
    "orthogonal to every basis function. That averages over the small kink in the expectation.",
    source="Christiano and Fisher (2000), section 4.2.3; lecture notes 9.3",
    options=(*spectral.degrees(12, 8), EXPECTATION, *spectral.POINTS, *spectral.COMMON_OPTIONS),
    run=partial(solve_pea, "galerkin"),
)
