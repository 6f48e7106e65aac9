"""The extended path of Fair and Taylor (1983).

At each state, solve the nonlinear model along a whole path on which no further shock arrives, and
keep the first period. After the horizon the linear rule takes over; the horizon doubles while a
constraint is still in its other regime there. It has all the model's curvature, and no precaution.
"""

from functools import partial

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import SolveError
from growthlab.solvers.methods.declaration import Method, OnEquations, Option, growth_models_only
from growthlab.solvers.methods.paths.on_family import FamilyRule, family_outcome
from growthlab.solvers.methods.shared.domain import automatic_domain, capital_axis
from growthlab.solvers.methods.shared.region import local_rule
from growthlab.solvers.models.equations.foresight import Foresight
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.equations.rules import StepRule
from growthlab.solvers.models.growth.as_equations import equation_model
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.models.protocol import Policy
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.numerics.bases import Indicators, LocalBasis, LocalCubics, Tents
from growthlab.solvers.numerics.spaces import LocalSpace
from growthlab.solvers.progress import checkpoint
from growthlab.solvers.solution import Outcome

_BATCH = 12_000  # unknowns that are solved for together
_DOUBLINGS = 3
_NO_PATH = "extended-path found no path from some states of the domain. Use reference."
_TABLE = (33, 9)  # nodes in capital and in an AR(1) shock
_FINE = 1000  # straight pieces, which follow the cubics between those nodes


class ExtendedPathRule(StepRule):
    costly = True

    def __init__(self, model: EquationModel, horizon: int, strict: bool = False) -> None:
        """If `strict`, a state without a path is an error at once: each is slow to give up on."""
        self._strict = strict
        self.model, self.horizon, self._linear = model, horizon, local_rule(model, 1)

    def __call__(self, past: Array, shocks: Array) -> Array:
        now = np.full((len(self.model.steady), past.shape[1]), np.nan)
        points = np.flatnonzero(np.isfinite(past).all(axis=0))
        width = max(_BATCH // (self.horizon * len(now)), 1)
        for at in range(0, len(points), width):
            checkpoint(at)
            part = points[at : at + width]
            now[:, part] = self._first_period(past[:, part], shocks[:, part], self.horizon)
        return now

    def _first_period(self, past: Array, shocks: Array, horizon: int) -> Array:
        model, count = self.model, past.shape[1]
        ahead = np.zeros((horizon, *shocks.shape))
        ahead[0] = shocks
        closing = model.linear.on_states[model.system.forward]
        problem = Foresight(
            model.rest, past.T, ahead.transpose(2, 0, 1) + model.rest.shocks, closing
        )
        guess = self._linear.path(past, ahead).transpose(2, 0, 1)
        path = problem.solve(guess) if count == 1 else problem.solve_from(guess)
        if path is None:
            halves = [part for part in np.array_split(np.arange(count), 4) if part.size]
            if count == 1 and self._strict:
                raise SolveError(_NO_PATH)
            if count == 1:
                return np.full((len(model.steady), 1), np.nan)
            return np.hstack(
                [self._first_period(past[:, x], shocks[:, x], horizon) for x in halves]
            )
        now, late = path[:, 0].T, np.flatnonzero(problem.ends_in_other_regime(path))
        if late.size and horizon < self.horizon << _DOUBLINGS:
            now[:, late] = self._first_period(past[:, late], shocks[:, late], 2 * horizon)
        return now


def solve_equations(model: EquationModel, horizon: int) -> Outcome:
    return Outcome(ExtendedPathRule(model, horizon), None, 1)


def solve_family(model: GrowthModel, horizon: int) -> Outcome:
    """The family's diagnostics ask for millions of states, so the paths start from a grid, and the
    price of capital in utility is interpolated between its nodes."""
    domain, process = automatic_domain(model), model.process
    capital = Tents(capital_axis(model, domain).grid(_FINE), log=True)
    coarse = LocalCubics(np.log(capital_axis(model, domain).grid(_TABLE[0])))
    shock: LocalBasis = LocalCubics(np.linspace(domain.z_min, domain.z_max, _TABLE[1]))
    if isinstance(process, MarkovChain):
        shock = Indicators(process.states)
    exact = FamilyRule(model, ExtendedPathRule(equation_model(model), horizon, strict=True))
    policy = exact(np.exp(coarse.nodes)[:, None], shock.nodes)
    if not np.isfinite(table := policy.log_marginal_utility + np.log(policy.q)).all():
        raise SolveError(_NO_PATH)
    table = coarse.matrix(np.log(capital.nodes)) @ table
    return family_outcome(
        model, partial(_interpolated, model, LocalSpace(capital, shock), table[None])
    )


def _interpolated(
    model: GrowthModel, space: LocalSpace, table: Array, k: Array, z: Array
) -> Policy:
    return model.from_expectation(k, z, space.curves(table, z)(k)[0])


EXTENDED_PATH = Method(
    name="extended-path",
    label="Extended path",
    idea="In each period it solves the nonlinear model as if no shock will ever come again, and "
    "keeps the first step of that path. It respects constraints and curvature, and misses only the "
    "effect of risk.",
    source="Fair and Taylor (1983)",
    options=(
        Option(
            "horizon",
            "Horizon",
            "The periods of each path; after them the linear rule takes over.",
            int,
            50,
            (2, 2000),
        ),
    ),
    run=solve_family,
    refusal=growth_models_only,
    refinement=("horizon", (5, 12, 25, 50, 100)),
    on_equations=OnEquations(solve_equations, ("horizon",)),
)
