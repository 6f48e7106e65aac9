"""The piecewise-linear solution of Guerrieri and Iacoviello (2015), known as OccBin.

Each regime is linearised about the steady state. From any state, guess in which future periods
the other regime holds, solve the linear model under that sequence with no further shocks, and
change the guess where the path contradicts it. The rule is the first period of that path.

The other regime enters as a wedge u in the steady state's, so a path is y0 + M u for a fixed M, and
a guess costs one linear system in its wedges.
"""

from functools import cached_property

import numpy as np

from growthlab.solvers.arrays import Array, Mask
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.methods.declaration import Method, OnEquations, Option, growth_models_only
from growthlab.solvers.methods.paths.on_family import FamilyRule, family_outcome
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.equations.rules import StepRule
from growthlab.solvers.models.growth.as_equations import equation_model
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.numerics.pointwise import solved_each
from growthlab.solvers.numerics.symbolic.expressions import Expr, Key, apply, symbol, walk
from growthlab.solvers.numerics.symbolic.programs import Jacobian, Program
from growthlab.solvers.progress import checkpoint
from growthlab.solvers.solution import Outcome

_GUESSES = 60
_TIE = 1e-13  # a margin this small leaves the regime as it is
_CHUNK, _MOST_WEDGES = 2_000_000, 4000


class PiecewiseLinearRule(StepRule):
    """NaN where no sequence of regimes is consistent, or the other one outlasts the horizon."""

    slow_to_call = True

    def __init__(self, model: EquationModel, horizon: int) -> None:
        self.model, linear, system = model, model.linear, model.system
        formulas, wedges = _with_wedges(model)
        self._count = len(wedges)
        size, count, given = len(system.names), len(wedges), len(system.states) + len(system.shocks)
        if horizon * count > _MOST_WEDGES:
            raise InputError(f"The horizon times the constraints must be at most {_MOST_WEDGES:,}.")
        inputs, at_rest = [*system.inputs, *wedges], [*model.rest.resting_inputs, *np.zeros(count)]
        levels = Program(formulas, inputs)(at_rest)[size:]
        slopes = Jacobian(formulas, [*system.unknowns, *wedges], inputs)(at_rest)
        if not (np.isfinite(levels).all() and np.isfinite(slopes).all()):
            raise SolveError("A constraint's other regime is not defined at the steady state.")
        # Columns: today's states and shocks, and then each period's wedges.
        news = [-np.linalg.solve(linear.impact, slopes[:size, len(system.unknowns) :])]
        lead = -np.linalg.solve(linear.impact, linear.future)
        for _ in range(horizon - 1):
            news.append(lead @ news[-1][system.forward])
        ahead, unit = np.hstack(news), np.eye(given + horizon * count)
        past, shocks, paths = unit[: len(system.states)], unit[len(system.states) : given], []
        for period in range(horizon + 1):
            now = linear.on_states @ past + linear.on_shocks @ shocks
            now[:, given + period * count :] += ahead[:, : (horizon - period) * count]
            paths.append((past, now, shocks, unit[given + period * count :][:count]))
            past, shocks = now[system.states], 0 * shocks
        self._today = paths[0][1]
        outputs = np.array(
            [
                slopes[size:]
                @ np.vstack([past, now, paths[period + 1][1][system.forward], shocks, own])
                for period, (past, now, shocks, own) in enumerate(paths[:-1])
            ]
        )
        # A last column for the constant. Gaps vanish, and margins are positive, in the other
        # regime.
        outputs = np.concatenate([outputs, np.tile(levels[:, None], (horizon, 1, 1))], axis=2)
        self._gaps, self._margins = (
            x.reshape(horizon * count, unit.shape[1] + 1) for x in np.split(outputs, 2, axis=1)
        )

    @cached_property
    def _given(self) -> list[int]:
        return [*range(len(self.model.system.states) + len(self.model.shocks)), -1]

    def __call__(self, past: Array, shocks: Array) -> Array:
        model = self.model
        given = np.vstack(
            [past - model.steady[model.system.states, None], shocks, np.ones(past.shape[1])]
        )
        now = model.steady[:, None] + self._today[:, : len(given) - 1] @ given[:-1]
        width = _CHUNK // max(len(self._gaps), 1)
        for at in range(0, given.shape[1] if len(self._gaps) else 0, width):
            checkpoint()
            part = given[:, at : at + width]
            margins = self._margins[:, self._given] @ part
            points = np.flatnonzero((margins > _TIE).any(axis=0))
            if points.size:
                wedges = self._wedges(
                    self._gaps[:, self._given] @ part[:, points], margins[:, points]
                )
                now[:, at + points] += self._today[:, len(given) - 1 :] @ wedges
        return now

    def _wedges(self, gaps: Array, margins: Array) -> Array:
        on_gaps, on_margins = (x[:, len(self._given) - 1 : -1] for x in (self._gaps, self._margins))
        other: Mask = margins > _TIE
        wedges, left = np.zeros(gaps.shape), np.arange(gaps.shape[1])
        for _ in range(_GUESSES):
            guesses = np.ascontiguousarray(np.packbits(other[:, left], axis=0).T)
            groups = np.unique(guesses.view(f"V{guesses.shape[1]}").ravel(), return_inverse=True)[1]
            order, wedges[:, left] = left[np.argsort(groups, kind="stable")], 0
            for points in np.split(order, np.cumsum(np.bincount(groups))[:-1]):
                held = np.flatnonzero(other[:, points[0]])[:, None]
                wedges[held, points] = -solved_each(
                    on_gaps[held, held.T][None], gaps[held, points][None]
                )[0]
            used = np.flatnonzero(other[:, left].any(axis=1))
            reached = margins[:, left] + on_margins[:, used] @ wedges[used[:, None], left]
            implied = np.where(np.abs(reached) > _TIE * 100, reached > 0, other[:, left])
            changed = (implied != other[:, left]).any(axis=0)
            other[:, left] = implied
            if not (left := left[changed]).size:
                break
        wedges[:, left] = wedges[:, other[-self._count :].any(axis=0)] = np.nan
        return wedges


def _with_wedges(model: EquationModel) -> tuple[list[Expr], list[Key]]:
    """The residuals with a wedge in each choice; each wedge's gap and margin; and the wedges."""
    system, new = model.system, dict[Expr, Expr]()
    first = dict(
        zip(
            (test for test, _ in system.kinks),
            system.tests(model.rest.resting_inputs) > 0,
            strict=True,
        )
    )
    wedges, gaps, margins = list[Key](), list[Expr](), list[Expr]()
    for node in walk(system.residuals):
        args = [new[arg] for arg in node.args]
        if node.op == "choose" and node.args[0] in first:
            test, usual, other = (
                (-args[0], *args[1:]) if first[node.args[0]] else (args[0], *args[:0:-1])
            )
            wedges.append((f"wedge {len(wedges)}", 0))
            new[node] = usual + symbol(*wedges[-1])
            gaps.append(new[node] - other)
            margins.append(test)
        else:
            new[node] = apply(node.op, *args) if args else node
    return [*(new[residual] for residual in system.residuals), *gaps, *margins], wedges


def solve_equations(model: EquationModel, horizon: int) -> Outcome:
    return Outcome(PiecewiseLinearRule(model, horizon), None, 1)


def solve_family(model: GrowthModel, horizon: int) -> Outcome:
    return family_outcome(
        model, FamilyRule(model, PiecewiseLinearRule(equation_model(model), horizon))
    )


PIECEWISE_LINEAR = Method(
    name="piecewise-linear",
    label="Piecewise linear",
    idea="Links two linear models, one in which the constraint is slack and one in which it binds, "
    "by guessing and checking for how long it will bind. It sees the kink and its anticipation, "
    "but no curvature, and no precaution against future shocks.",
    source="Guerrieri and Iacoviello (2015)",
    options=(
        Option(
            "horizon",
            "Horizon",
            "The periods ahead in which the constraint may bind.",
            int,
            120,
            (2, 2000),
        ),
    ),
    run=solve_family,
    refusal=growth_models_only,
    on_equations=OnEquations(solve_equations, ("horizon",)),
)
