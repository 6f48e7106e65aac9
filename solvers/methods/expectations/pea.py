"""Parameterised expectations with Chebyshev polynomials: collocation and Galerkin.

The unknown is a polynomial e for the log of the expectation in the Euler equation. The choices
follow from u_c = exp(e); if that makes investment negative, it is zero and q = exp(e) / u_c. With
m = u_c (f_k + (1 - delta) q) the marginal value of capital under those choices, the residual is

    Marcet               R(k, z)  = e(k, z)  - log beta E[m(k'(k, z), z') | z]
    Wright and Williams  R(k', z) = e(k', z) - log beta E[m(k', z') | z]

Newton's method makes R zero at the Chebyshev nodes (collocation) or orthogonal to the basis
(Galerkin); `projection.spectral` states the iteration and its stopping rule.
Source: Christiano and Fisher (2000), sections 2.3 and 4.2.3.
"""

import dataclasses
from functools import partial
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.methods.declaration import Method, OnEquations, choice
from growthlab.solvers.methods.expectations.expectation_rule import ExpectationRule
from growthlab.solvers.methods.projection import spectral
from growthlab.solvers.methods.shared.correction import Design
from growthlab.solvers.methods.shared.formulations import (
    FittedRule,
    MarcetExpectation,
    WrightWilliamsExpectation,
)
from growthlab.solvers.methods.shared.global_solve import REACH, global_refusal, solve_globally
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.euler import checking_grid
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.solution import Outcome

_MONOTONICITY_GRID = (400, 13)  # points in (k, z); dense in k, where a short rise could hide

EXPECTATIONS = {"marcet": MarcetExpectation, "wright-williams": WrightWilliamsExpectation}
EXPECTATION = choice(
    "expectation",
    "Expectation",
    "Marcet's is a function of today's capital. Wright and Williams's, of tomorrow's, is smoother.",
    *EXPECTATIONS,
)
RESIDUAL = choice(
    "residual",
    "Residual",
    "Weight the gap in the log of the expectation, or in its level as the lecture notes do.",
    "logs",
    "levels",
    advanced=True,
)


def solve_pea(weighting: str, model: Model, expectation: str, **options: Any) -> Outcome:
    formulation = EXPECTATIONS[expectation](model)
    return with_slope_check(spectral.solve_spectral(formulation, options, weighting=weighting))


def with_slope_check(outcome: Outcome) -> Outcome:
    rule = outcome.rule
    assert isinstance(rule, FittedRule)
    if not isinstance(rule.formulation, WrightWilliamsExpectation):
        return outcome
    states = checking_grid(rule.formulation.model, outcome.domain, *_MONOTONICITY_GRID)
    values = rule.values(*states)[0]
    doubt = monotonicity_doubt(values)
    details = {**outcome.details, "monotone": not doubt}
    return dataclasses.replace(outcome, warnings=outcome.warnings + doubt, details=details)


def monotonicity_doubt(expectations: Array) -> tuple[str, ...]:
    """The check of Christiano and Fisher, section 2.3.2; capital runs down the rows."""
    if (np.diff(expectations, axis=0) < 0).all():
        return ()
    return (
        "The expectation does not fall with tomorrow's capital everywhere, so the choice may "
        "not be unique or meet the Kuhn-Tucker conditions. Change the degree, or use Marcet's.",
    )


def solve_equations(
    model: EquationModel, basis: str, max_iterations: int, **design: Any
) -> Outcome:
    kind = "complete" if basis == "automatic" else basis
    return solve_globally(ExpectationRule, model, Design(kind, **design), max_iterations)


PEA_COLLOCATION = Method(
    name="pea-collocation",
    label="PEA collocation",
    idea="Approximates the log of the expectation in the Euler equation, not the policy. Choices "
    "and multiplier then follow from the Kuhn-Tucker conditions, so the kink costs nothing. The "
    "equation holds exactly at the Chebyshev nodes.",
    source="Christiano and Fisher (2000), section 4.2.3",
    options=(
        *spectral.degrees(),
        EXPECTATION,
        spectral.BASIS,
        *spectral.COMMON_OPTIONS,
        REACH,
    ),
    on_equations=OnEquations(solve_equations, spectral.FILE_OPTIONS, global_refusal),
    run=partial(solve_pea, "collocation"),
    refinement=spectral.REFINEMENT,
)

PEA_GALERKIN = Method(
    name="pea-galerkin",
    label="PEA Galerkin",
    idea="As PEA collocation, but with more points than coefficients: the residual is made "
    "orthogonal to every basis function. That averages over the small kink in the expectation.",
    source="Christiano and Fisher (2000), section 4.2.3; lecture notes 9.3",
    options=(
        *spectral.degrees(),
        EXPECTATION,
        spectral.BASIS,
        RESIDUAL,
        *spectral.POINTS,
        *spectral.COMMON_OPTIONS,
    ),
    run=partial(solve_pea, "galerkin"),
    refinement=spectral.REFINEMENT,
)
