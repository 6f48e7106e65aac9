"""Projection for a smooth model file: every variable is a polynomial in the states.

The states are the past values that matter and today's values of the shock processes, which are
computed exactly, as is whatever is only reported. With y_i the variables at node i and g the
polynomials fitted to them, each iteration takes one Newton step at every node,

    y_i <- y_i - J_i^-1 E f(x_i, y_i, g(tomorrow's states), e_i),

with J_i frozen at the start and tomorrow's slopes taken from the linear rule. Anderson mixing
speeds it up. The fit is collocation on a tensor or Smolyak basis (Judd 1992; Krueger and Kubler
2004), and least squares on the ergodic set for a complete one (Judd, Maliar and Maliar 2011).
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from growthlab.solvers.arrays import Array, Indices
from growthlab.solvers.methods.shared.correction import Correction, Design, Fit
from growthlab.solvers.methods.shared.exact_blocks import with_block, with_passive
from growthlab.solvers.methods.shared.global_solve import GlobalRule
from growthlab.solvers.methods.shared.region import local_rule, without_leads
from growthlab.solvers.models.equations.blocks import blocks_of
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.equations.rules import (
    scales,
    stays_positive,
)
from growthlab.solvers.numerics.fixed_point import fixed_point
from growthlab.solvers.numerics.many_states import Products
from growthlab.solvers.numerics.pointwise import solved_each
from growthlab.solvers.progress import Budget

_LONGEST_STEP, _NEAR = 0.5, 0.05  # in logs, or in a variable's scale
_ATTEMPTS, _FRESH_STEPS = 2, 40
_TOLERANCES = {1: 1e-6, 2: 1e-7, 3: 1e-8, 4: 1e-9, 5: 1e-9}  # well below each degree's own error


@dataclass(frozen=True, eq=False)
class PolicyRule(GlobalRule):
    """The correction gives the variables of the system's core, relative to their scale."""

    model: EquationModel
    correction: Correction
    name = "Chebyshev projection"

    @staticmethod
    def arguments(model: EquationModel) -> list[int]:
        return blocks_of(model.system).arguments

    def __call__(self, past: Array, shocks: Array) -> Array:
        parts = self._parts
        now = parts.with_exogenous(past, shocks)
        now[parts.others] = parts.levels(
            self.correction(np.vstack([past, now, shocks])[parts.rows])
        )
        return with_passive(self.model, past, now, shocks)

    @cached_property
    def _parts(self) -> "_Parts":
        return _Parts(self.model)

    @classmethod
    def fitted(
        cls, model: EquationModel, fit: Fit, design: Design, start: Self | None, budget: Budget
    ) -> tuple[Self, str | None]:
        iteration = _Iteration(parts := _Parts(model), fit, design)
        linear, gaps = iteration.linear, np.zeros((len(parts.others), fit.values.shape[1]))
        if start is not None:
            gaps = (
                parts.deviations(start._parts.levels(start.correction(fit.values))) - iteration.base
            )
        budget.rule_from = lambda x: cls(model, fit.correction(linear, x.reshape(gaps.shape)))
        if not gaps.size:
            return budget.rule_from(gaps), None
        assert isinstance(fit.space, Products)
        tolerance = _TOLERANCES.get(fit.space.highest, 1e-10)
        for _ in range(_ATTEMPTS):
            gaps = iteration.approach(gaps, budget)
            found = fixed_point(iteration.step, gaps, tolerance, budget, 20, 1, _LONGEST_STEP, 40)
            if found.failure is None or budget.exhausted:
                break
            gaps = found.x
        return budget.rule_from(found.x), found.failure


class _Parts:
    def __init__(self, model: EquationModel) -> None:
        self.model, self.blocks = model, blocks_of(model.system)
        self.others, self.rows = (
            self.blocks.core.variables,
            without_leads(model, self.blocks.arguments),
        )
        self.logged = stays_positive(model)[self.others, None]
        self.steady, self.scale = model.steady[self.others, None], scales(model)[self.others, None]

    def levels(self, deviations: Array, which: Indices | slice = slice(None)) -> Array:
        steady, rows = self.steady[which], self.logged[which, 0]
        levels = steady + self.scale[which] * deviations
        levels[rows] = steady[rows] * np.exp(deviations[rows])
        return levels

    def deviations(self, levels: Array) -> Array:
        return np.where(
            self.logged, np.log(levels / self.steady), (levels - self.steady) / self.scale
        )

    def units(self, levels: Array) -> Array:
        return np.where(self.logged, levels, self.scale)

    def with_exogenous(self, past: Array, shocks: Array) -> Array:
        """Today's variables, of which only the exogenous ones are more than a guess."""
        guess = local_rule(self.model, 1)(past, shocks)
        return with_block(self.model, self.blocks.exogenous, past, guess, shocks)


class _Iteration:
    def __init__(self, parts: _Parts, fit: Fit, design: Design) -> None:
        model, region, system = parts.model, fit.region, parts.model.system
        self.parts, self.fit, self.model = parts, fit, model
        nodes, self.weights = design.rule(model)
        self.shape = fit.values.shape[1], len(self.weights)
        rows = np.concatenate(
            [model.steady[system.states], model.steady, np.zeros(len(model.shocks))]
        )
        rows = np.tile(rows[:, None], self.shape[0])
        rows[parts.rows] = fit.values
        self.past, self.now, self.shocks = np.split(
            rows, np.cumsum([len(system.states), len(system.names)])
        )
        # The linear rule, as slopes in the arguments.
        slopes = np.hstack([model.linear.on_states, model.linear.on_shocks])
        moves = np.eye(slopes.shape[1])
        moves = np.vstack([moves[: len(system.states)], slopes, moves[len(system.states) :]])[
            parts.rows
        ]
        weight = np.append(scales(model)[system.states], np.ones(len(model.shocks)))
        moves = moves * weight / region.units(region.steady)
        lengths = np.linalg.norm(moves, axis=1, keepdims=True) + 1e-300
        wanted = slopes[parts.others] * weight / parts.units(parts.steady)
        self.linear = wanted @ np.linalg.pinv(moves / lengths, rtol=1e-10) / lengths.T
        self.base = self.linear @ fit.deviations
        # Of tomorrow's arguments, only the states that today chooses change between iterations.
        carried = self.now[system.states].repeat(self.shape[1], axis=1)
        shocks = np.tile(model.factor @ nodes, self.shape[0])
        later = parts.with_exogenous(carried, shocks)
        self._arguments = np.vstack([carried, later, shocks])[parts.rows]
        self._future = later[system.forward]
        place = {row: n for n, row in enumerate(parts.others.tolist())}
        self._leads = _pairs([place.get(row) for row in system.forward.tolist()])
        lagged = [system.states[n] if n < len(system.states) else -1 for n in parts.rows]
        self._chosen = _pairs([place.get(int(row)) for row in lagged])

    def _inputs(self, gaps: Array) -> list:
        parts, (nodes, draws), (leads, led) = self.parts, self.shape, self._leads
        self.now[parts.others] = levels = parts.levels(self.base + gaps)
        self._arguments[self._chosen[0]] = levels[self._chosen[1]].repeat(draws, axis=1)
        ahead = self.fit.correction(self.linear[led], gaps[led])
        self._future[leads] = parts.levels(ahead(self._arguments), led)
        future = self._future.reshape(-1, nodes, draws)
        return self.model.inputs(
            self.past[..., None], self.now[..., None], future, self.shocks[..., None]
        )

    def _expected(self, values: list) -> Array:
        table = np.empty((len(values), self.shape[0]))
        for row, x in enumerate(values):
            table[row] = x @ self.weights if np.shape(x)[1:] == self.weights.shape else np.ravel(x)
        return table

    def approach(self, gaps: Array, budget: Budget) -> Array:
        """Plain steps with fresh Jacobians, until those are good enough to be kept."""
        for _ in range(_FRESH_STEPS):
            self.freeze(gaps)
            stepped = self.step(gaps)
            if not (change := float(np.abs(stepped - gaps).max())) > _NEAR:
                break
            budget.spend(change, gaps := stepped)
        return gaps

    def freeze(self, gaps: Array) -> None:
        parts, system, jacobian = self.parts, self.model.system, self.parts.blocks.core.slopes
        entries = self._expected(jacobian.entries.run(self._inputs(gaps)))
        levels, (leads, led), (arguments, chosen) = (
            self.now[parts.others],
            self._leads,
            self._chosen,
        )
        wanted = np.concatenate([parts.others, len(system.names) + leads]) + len(system.states)
        column = np.full(len(system.unknowns), -1)
        column[wanted] = np.arange(len(wanted))
        kept, size = column[jacobian.columns] >= 0, len(levels)
        both = np.zeros((self.shape[0], size, len(wanted)))
        both[:, jacobian.rows[kept], column[jacobian.columns[kept]]] = entries[kept].T
        units = parts.units(levels)
        matrix = both[:, :, :size] * units.T[:, None]
        carried = (
            units[chosen] / self.fit.region.units(self._arguments[:, :: self.shape[1]])[arguments]
        )
        through = (both[:, :, size:] * units[led].T[:, None]) @ self.linear[np.ix_(led, arguments)]
        matrix[:, :, chosen] += through * carried.T[:, None]
        self._inverses = solved_each(matrix, np.broadcast_to(np.eye(size), matrix.shape))

    def step(self, gaps: Array) -> Array:
        residuals = self._expected(self.parts.blocks.core.residuals.run(self._inputs(gaps)))
        step = (self._inverses @ residuals.T[..., None])[..., 0].T
        return np.asarray(gaps - step / np.maximum(np.abs(step).max(axis=0) / _LONGEST_STEP, 1))


def _pairs(places: list[int | None]) -> tuple[Indices, Indices]:
    """The positions in the list that hold a place, and those places."""
    found = [(n, place) for n, place in enumerate(places) if place is not None]
    first, second = np.array(found, dtype=np.intp).reshape(-1, 2).T
    return first, second
