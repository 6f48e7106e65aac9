"""Solve a formulation with polynomials, raising the degree in steps.

Each unknown function is a sum of a_ij T_i(k) T_j(z), or one polynomial in k per state of a chain.
The formulation says what it stands for, and gives the Euler residual R(k, z; a) (see `residuals`).
The coefficients solve one equation per test function w_n (Judd 1991, section 3):

    sum over points (k, z) of  w_n(k, z) R(k, z; a) = 0.

Collocation tests at single nodes, and Galerkin with the basis itself; least squares minimises the
integral of R^2 instead. Newton's method with a line search runs until every equation holds to the
tolerance, or Gauss-Newton until no step lowers that integral. A high degree needs a close start,
so where the first guess is poor, each degree starts from the solution of a lower one.
"""

import dataclasses
from dataclasses import dataclass
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.declaration import Option, choice, max_iterations
from growthlab.solvers.methods.projection.residuals import ByAxis, Conditions, EulerSystem
from growthlab.solvers.methods.shared.domain import (
    DOMAIN_OPTIONS,
    capital_axis,
    chosen_domain,
    stays_near,
)
from growthlab.solvers.methods.shared.first_guess import Guess
from growthlab.solvers.methods.shared.formulations import FittedRule, Formulation
from growthlab.solvers.methods.shared.quadrature import QUADRATURE, solver_quadrature
from growthlab.solvers.methods.shared.start import START, Start
from growthlab.solvers.models.protocol import Domain, Model
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.numerics import weighting as weightings
from growthlab.solvers.numerics.bases import Axis, Indicators, Polynomials
from growthlab.solvers.numerics.newton import Iterate, newton
from growthlab.solvers.numerics.spaces import SpectralSpace
from growthlab.solvers.progress import Budget
from growthlab.solvers.solution import Outcome

_TOLERANCE, _KINKED_TOLERANCE = 1e-12, 1e-8
_MAX_JACOBIAN_ENTRIES = 5e7  # 400 MB as a dense array
# How much a polynomial may grow outside the domain before it is continued as a straight line.
_FOLLOWED, _FINISHED, _STRAIGHT = 1e9, 1e3, 5.0
_SMOOTH_DEGREE, _SMOOTH_SHOCK_DEGREE = 12, 8  # automatic degrees: digits against time
_KINKED_DEGREE, _MOST_SHOCK_DEGREE = 24, 34  # a kink slows convergence, so it takes more terms
_LOWEST_RUNG = 4  # a degree up to this starts from the first guess, with no lower one before it
_SHORTCUT_PATIENCE = 8  # Newton steps risked on the full degree before the ladder is climbed


def degrees(capital: int | None = None, shock: int | None = None) -> tuple[Option, Option]:
    """Without defaults, the method chooses degrees to suit the model."""
    return (
        Option(
            "degree",
            "Degree in capital",
            "The highest power of capital. The texts count terms: N = degree + 1. For a model "
            "file, the degree in all states.",
            int,
            None,
            (1, 100),
            usual=capital,
        ),
        Option(
            "shock_degree",
            "Degree in the shock",
            "The highest power of an AR(1) shock. A chain gets one polynomial per state.",
            int,
            shock,
            (1, 40),
        ),
    )


BASIS = Option(
    "basis",
    "Basis",
    "With several states: all products of their polynomials (tensor), those up to a total degree "
    "(complete), or for a model file Smolyak's, whose degree is its level. Automatically tensor in "
    "the growth family, and complete for a file.",
    str,
    "automatic",
    choices=("automatic", "tensor", "complete", "smolyak"),
    advanced=True,
    usual="tensor",
)
RESIDUAL = choice(
    "residual",
    "Residual",
    "Weight the gap in log marginal utility, in its level as the lecture notes do, or in units of "
    "consumption as Judd does. Collocation gives the same rule under all three.",
    "logs",
    "levels",
    "consumption",
    advanced=True,
)
FILE_OPTIONS = ("degree", "basis", "quadrature", "reach", "max_iterations")
POINTS = tuple(
    Option(
        name,
        f"Integration points in {state}",
        f"Points in {state} for the integrals of the residual; automatically twice the terms.",
        int,
        None,
        (2, 400),
        advanced=True,
    )
    for name, state in (("points", "capital"), ("shock_points", "the shock"))
)
REFINEMENT = ("degree", (1, 2, 3, 4, 6, 9, 13, 18, 25))
COMMON_OPTIONS = (
    QUADRATURE,
    START,
    *DOMAIN_OPTIONS,
    dataclasses.replace(max_iterations(300), default=None, usual=300),
)


@dataclass(frozen=True)
class Design:
    """The basis and the weighting of one spectral solve."""

    degree: int
    shock_degree: int
    weighting: str = "collocation"
    basis: str = "tensor"
    states: str = "logs"
    polynomials: str = "chebyshev"
    nodes: str = "chebyshev"
    residual: str = "logs"
    points: int | None = None
    shock_points: int | None = None
    quadrature: int | None = None

    def space(
        self,
        model: Model,
        domain: Domain,
        overshoot: float = _FINISHED,
        across_states: bool = False,
    ) -> SpectralSpace:
        """Tomorrow's states spill just outside the domain. While solving a smooth model the
        polynomials are followed there, because any break would spoil geometric convergence. The
        finished rule turns straight sooner, and sooner still if kinks left large coefficients.
        A chain has a polynomial per state, unless one is to run `across_states`.
        """
        overshoot = min(overshoot, _STRAIGHT) if model.constrained else overshoot
        axis = capital_axis(model, domain, log=self.states == "logs")
        capital = Polynomials(axis, self.degree, self.polynomials, overshoot)
        if isinstance(model.process, MarkovChain) and not across_states:
            return SpectralSpace(capital, Indicators(model.process.states))
        axis = Axis(domain.z_min, domain.z_max, "linear" if self.states == "logs" else "exp")
        shock = Polynomials(axis, self.shock_degree, self.polynomials, overshoot)
        return SpectralSpace(capital, shock, self.basis == "complete")

    def conditions(self, model: Model, space: SpectralSpace) -> Conditions:
        k, by_capital = self._axis_conditions(space.capital, self.points)
        if isinstance(space.shock, Polynomials):
            z, by_shock = self._axis_conditions(space.shock, self.shock_points)
        else:
            z, by_shock = space.shock.nodes, np.eye(space.shock.size)
        tomorrows = self.quadrature or (25 if isinstance(space.shock, Polynomials) else z.size)
        width = max(
            space.active.size, len(by_capital) * len(by_shock), tomorrows * space.capital.size
        )
        if k.size * z.size * width > _MAX_JACOBIAN_ENTRIES:
            raise InputError(
                f"{space.active.size:,} coefficients on {k.size * z.size:,} points are too many "
                "for a dense system. Lower the degrees, the points or the number of shock states."
            )
        if space.complete and self.weighting in ("collocation", "subdomain"):
            # These conditions fill a grid and outnumber the terms, so project them on the basis.
            assert isinstance(space.shock, Polynomials)
            by_capital = (by_capital @ space.capital.matrix(k)).T @ by_capital / len(k)
            by_shock = (by_shock @ space.shock.matrix(z)).T @ by_shock / len(z)
        elif self.weighting == "collocation":
            return Conditions(k, z)
        kept = slice(None) if self.weighting == "least-squares" else space.active.ravel()
        return Conditions(k, z, ByAxis(by_capital, by_shock, kept))

    def find(self, system: EulerSystem, start: Array, budget: Budget, patience: int) -> Iterate:
        # A kink limits the polynomials to far fewer digits than the equations could give.
        tolerance = _KINKED_TOLERANCE if system.model.constrained else _TOLERANCE
        return newton(system, start, tolerance, budget, patience)

    def check(self) -> None:
        if self.basis == "smolyak":
            raise InputError("Smolyak's basis is for model files. Use tensor or complete.")
        for points, degree in (self.points, self.degree), (self.shock_points, self.shock_degree):
            if points is not None and points <= degree:
                raise InputError(f"Degree {degree} needs at least {degree + 1} integration points.")

    def ladder(self) -> list["Design"]:
        """Ever richer designs that end with this one. A high degree needs a close start."""
        rungs = [self]
        while rungs[0].degree > _LOWEST_RUNG:
            above = rungs[0]
            lower = dataclasses.replace(
                above,
                degree=max(above.degree * 2 // 5, 3),
                shock_degree=min(above.shock_degree, max(above.shock_degree // 2, 2)),
                weighting="collocation",
                basis="tensor",
                nodes="chebyshev",
            )
            rungs.insert(0, lower)
        return rungs

    def _axis_conditions(self, basis: Polynomials, points: int | None) -> tuple[Array, Array]:
        unit, weights = weightings.conditions(
            self.weighting, basis, points, self.nodes == "uniform"
        )
        return basis.axis.from_unit(unit), weights


def solve_spectral(
    formulation: Formulation, options: dict[str, Any], kind: type[Design] = Design, **fixed: Any
) -> Outcome:
    """Solve with a method's options: `Design` fields, the domain's, start and max_iterations."""
    model, options = formulation.model, dict(options)
    start, budget = Start(model, options.pop("start")), Budget(options.pop("max_iterations"))
    domain, warnings = chosen_domain(model, options)
    kinked = model.constrained
    options["degree"] = options["degree"] or (_KINKED_DEGREE if kinked else _SMOOTH_DEGREE)
    options["shock_degree"] = options["shock_degree"] or (
        min(4 * options["degree"] // 3 + 2, _MOST_SHOCK_DEGREE) if kinked else _SMOOTH_SHOCK_DEGREE
    )
    design = kind(**options, **fixed)
    design.check()
    design.conditions(model, design.space(model, domain))
    outcome = start.charged(climb(formulation, design.ladder(), domain, budget, start))
    return dataclasses.replace(outcome, warnings=(*warnings, *outcome.warnings))


def climb(
    formulation: Formulation, rungs: list[Design], domain: Domain, budget: Budget, start: Start
) -> Outcome:
    """From the log-linear rule, solve each design from the one before; from the pilot, the last."""

    def attempt(guess: Guess | FittedRule) -> Outcome:
        if start.is_pilot:
            outcome = fit(formulation, rungs[-1], domain, budget, guess, _FINISHED)
            if outcome.failure is None or budget.exhausted or formulation.model.constrained:
                return outcome
            return fit(formulation, rungs[-1], domain, budget, guess, _STRAIGHT)
        if len(rungs) > 1 and stays_near(formulation.model) and rungs[-1].nodes == "chebyshev":
            # The log-linear rule is close here, so the ladder is seldom needed.
            outcome = fit(
                formulation, rungs[-1], domain, budget, guess, patience=_SHORTCUT_PATIENCE
            )
            if outcome.failure is None or budget.exhausted:
                return outcome
        for design in rungs:
            outcome = fit(formulation, design, domain, budget, guess)
            if outcome.failure is None:
                guess = outcome.rule  # type: ignore[assignment]
        return outcome

    return start.solve(attempt, budget)


def fit(
    formulation: Formulation,
    design: Design,
    domain: Domain,
    budget: Budget,
    start: Guess | FittedRule,
    overshoot: float = _FOLLOWED,
    patience: int = 40,
) -> Outcome:
    """One Newton solve."""
    model = formulation.model
    space = design.space(model, domain, overshoot)
    conditions = design.conditions(model, space)
    quadrature = solver_quadrature(model, design.quadrature)
    system = EulerSystem(formulation, space, conditions, quadrature, design.residual)
    k, z = system.k, system.z
    if isinstance(start, FittedRule):
        values = start.values(k, z)
    else:
        values = formulation.values_for(k, z, start(k, z))
    unknowns = system.pack(space.fit(values, conditions.k, conditions.z))
    finished = design.space(model, domain, min(overshoot, _FINISHED))
    budget.rule_from = lambda x: FittedRule(formulation, finished, system.unpack(x))
    result = design.find(system, unknowns, budget, patience)
    rule = budget.rule_from(result.x)
    details = {"coefficients": rule.coefficients, "capital_nodes": conditions.k, "_system": system}
    return Outcome(rule, domain, budget.used, result.failure, details=details)


def condition_number(outcome: Outcome) -> float:
    """The condition number of the Jacobian at the solution."""
    system = outcome.details["_system"]
    jacobian = system(system.pack(outcome.details["coefficients"]))[1]()
    return float(np.linalg.cond(jacobian)) if np.isfinite(jacobian).all() else np.inf
