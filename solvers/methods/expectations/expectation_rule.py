"""Parameterised expectations for a model file.

Each equation is a sum of terms a(today) E[b(tomorrow)]. The unknowns are the expectations
phi(w) = E[b | w], as functions of the states w that today leaves (Wright and Williams 1982;
Christiano and Fisher 2000). Given phi, today's equations are solved exactly at any state, kinks
included. At each node w, that gives tomorrow's choices after each shock, and so a new E[b].

The fixed point is found by Newton's method on the coefficients or, if they are many or that
fails, by iterating backwards in time with Anderson mixing.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from growthlab.solvers.arrays import Array, Indices, Mask
from growthlab.solvers.methods.shared.correction import Correction, Design, Fit
from growthlab.solvers.methods.shared.exact_blocks import with_passive
from growthlab.solvers.methods.shared.global_solve import GlobalRule
from growthlab.solvers.methods.shared.region import local_rule, without_leads
from growthlab.solvers.models.equations.blocks import blocks_of
from growthlab.solvers.models.equations.expectations import expectations_of
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.equations.rules import StepRule, equation_scales, scales
from growthlab.solvers.numerics.fixed_point import fixed_point
from growthlab.solvers.numerics.many_states import Products
from growthlab.solvers.numerics.newton import newton
from growthlab.solvers.numerics.pointwise import solve_pointwise, solved_each
from growthlab.solvers.progress import Budget

_EXACT = 1e-12  # of an equation's terms at the steady state
_TOLERANCE = {False: 1e-10, True: 1e-7}  # of an expectation, by whether there are kinks
_MOST_HARD = 100  # points; more than this that Newton's method fails on have no solution
_QUADRATIC_GUESS = 10  # states, up to which the better guess is the cheaper one
_NEWTON_UNKNOWNS = 2500
_UNSOLVED = 1e-4  # the probability of tomorrows without a solution that a node may leave out


@dataclass(frozen=True, eq=False)
class ExpectationRule(GlobalRule):
    """An expectation is `level` times exp(correction) where `logged`, or else `level` plus `unit`
    times it."""

    model: EquationModel
    correction: Correction
    level: Array
    unit: Array
    logged: Mask
    name = "parameterised expectations"

    @staticmethod
    def arguments(model: EquationModel) -> list[int]:
        return expectations_of(model.system).arguments

    def __call__(self, past: Array, shocks: Array) -> Array:
        passive, guess = blocks_of(self.model.system).passive, self._guess(past, shocks)
        now, solved = self.today(past, shocks, guess, _EXACT / 10)
        now[passive.variables] = guess[passive.variables]
        return with_passive(self.model, past, np.where(solved, now, np.nan), shocks)

    def expected(self, values: Array) -> Array:
        raw = self.correction(values)
        return np.where(self.logged, self.level * np.exp(raw), self.level + self.unit * raw)

    def transformed(self, expected: Array) -> Array:
        return np.where(
            self.logged, np.log(expected / self.level), (expected - self.level) / self.unit
        )

    def today(
        self, past: Array, shocks: Array, guess: Array | None = None, tolerance: float = _EXACT
    ) -> tuple[Array, Mask]:
        """Today's variables, and where they were found. Hard points are reached from the steady
        state, by ever shorter steps."""
        now, solved = self._from(
            past, shocks, self._guess(past, shocks) if guess is None else guess, tolerance
        )
        home = self.model.steady[self.model.system.states, None]
        for steps in (1, 3, 12)[guess is None :]:
            hard = np.flatnonzero(~solved & np.isfinite(past[self._needed]).all(axis=0))
            if not hard.size or hard.size > _MOST_HARD:
                break
            near = None
            for share in np.arange(1, steps + 1) / steps:
                x, e = home + share * (past[:, hard] - home), share * shocks[:, hard]
                near, found = self._from(
                    x, e, self._guess(x, e) if near is None else near, tolerance
                )
            now[:, hard], solved[hard] = near, found
        return now, solved

    def slopes(self, past: Array, now: Array, shocks: Array) -> tuple[Array, Array]:
        """By point: the equations' Jacobians in today's variables, and in the corrections."""
        system, form = self.model.system, expectations_of(self.model.system)
        values = np.vstack([past, now, shocks])[self._rows]
        expected = self.expected(values)
        both = form.today_slopes([*self.inputs(past, now, shocks), *expected], now.shape[1:])
        both /= self._scales
        direct = both[:, :, : len(now)]
        through = both[:, :, len(now) :] * np.where(self.logged, expected, self.unit).T[:, None]
        chosen = np.array(self._rows, dtype=int) - len(system.states)
        own = (chosen >= 0) & (chosen < len(now))
        direct[:, :, chosen[own]] += through @ self.correction.slopes(values)[:, :, own]
        return direct, through

    def inputs(self, past: Array, now: Array, shocks: Array, future: Any = None) -> list[Any]:
        return self.model.inputs(
            past, now, self.model.system.forward if future is None else future, shocks
        )

    def _from(
        self, past: Array, shocks: Array, guess: Array, tolerance: float
    ) -> tuple[Array, Mask]:
        program, passive = (
            expectations_of(self.model.system).today,
            blocks_of(self.model.system).passive.variables,
        )
        guess = guess.copy()
        guess[passive] = self.model.steady[passive, None]

        def residuals(now: Array, points: Indices) -> Array:
            x, e = (
                (past, shocks)
                if len(points) == past.shape[1]
                else (past[:, points], shocks[:, points])
            )
            expected = self.expected(np.vstack([x, now, e])[self._rows])
            return program([*self.inputs(x, now, e), *expected], (len(points),)) / self._scales

        def jacobians(now: Array, points: Indices) -> Array:
            return self.slopes(past[:, points], now, shocks[:, points])[0]

        kinked = self.model.constrained
        return solve_pointwise(residuals, jacobians, self._inverse, guess, tolerance, kinked)

    @property
    def _needed(self) -> Mask:
        return np.isin(self.model.system.states, blocks_of(self.model.system).states)

    @cached_property
    def _rows(self) -> list[int]:
        return without_leads(self.model, self.arguments(self.model))

    @cached_property
    def _guess(self) -> StepRule:
        return local_rule(self.model, 2 if len(self.model.states) <= _QUADRATIC_GUESS else 1)

    @cached_property
    def _scales(self) -> Array:
        return equation_scales(self.model)[:, None]

    @cached_property
    def _inverse(self) -> Array:
        steady, calm = self.model.steady[:, None], np.zeros((len(self.model.shocks), 1))
        matrix = self.slopes(steady[self.model.system.states], steady, calm)[0]
        return solved_each(matrix, np.eye(len(steady))[None])[0]

    def with_correction(self, correction: Correction) -> Self:
        rule = type(self)(self.model, correction, self.level, self.unit, self.logged)
        shared = ("_rows", "_guess", "_scales", "_inverse")
        vars(rule).update({name: getattr(self, name) for name in shared})
        return rule

    @classmethod
    def fitted(
        cls, model: EquationModel, fit: Fit, design: Design, start: Self | None, budget: Budget
    ) -> tuple[Self, str | None]:
        iteration = _Iteration(model, fit, design)
        first = iteration.first_rule(cls, start)
        x, tolerance = first.correction.coefficients, _TOLERANCE[model.constrained]
        budget.rule_from = lambda x: first.with_correction(first.correction.with_coefficients(x))
        if not x.size:
            return first, None
        if isinstance(fit.space, Products) and x.size <= _NEWTON_UNKNOWNS:
            found = newton(iteration.system(first), x.ravel(), tolerance, budget, 15, 5)
            if found.failure is None or budget.exhausted:
                return budget.rule_from(found.x), found.failure
            iteration.later = None
        linear = first.correction.linear
        budget.rule_from = lambda gaps: first.with_correction(fit.correction(linear, gaps))
        gaps = fit.space.values(x, fit.coordinates) if isinstance(fit.space, Products) else x
        found = fixed_point(
            lambda x: iteration.gaps(budget.rule_from(x)),
            gaps,
            10 * tolerance,
            budget,
            20,
            patience=60,
        )
        return budget.rule_from(found.x), found.failure


class _Iteration:
    """Tomorrow's states are the same in every iteration: each node with each shock."""

    def __init__(self, model: EquationModel, fit: Fit, design: Design) -> None:
        self.model, self.fit, self.form = model, fit, expectations_of(model.system)
        system, (nodes, self.weights) = model.system, design.rule(model)
        self.shape = fit.values.shape[1], len(self.weights)
        rows = np.concatenate(
            [model.steady[system.states], model.steady, np.zeros(len(model.shocks))]
        )
        rows = np.tile(rows[:, None], self.shape[0])
        rows[without_leads(model, self.form.arguments)] = fit.values
        cuts = np.cumsum([len(system.states), len(system.names)])
        self.before = np.split(rows.repeat(self.shape[1], axis=1), cuts)
        self.past, self.shocks = (
            self.before[1][system.states],
            np.tile(model.factor @ nodes, self.shape[0]),
        )
        self.later: Array | None = None

    def first_rule(self, kind: Any, start: ExpectationRule | None) -> Any:
        """The linear rule's expectations, or those of `start`."""
        model, fit, system = self.model, self.fit, self.model.system
        resting = model.rest.resting_inputs
        level, slopes = self.form.integrands(resting)[:, None], self.form.integrand_slopes(resting)
        leads = slice(
            len(system.states) + len(system.names), len(system.unknowns) - len(system.shocks)
        )
        slopes[:, len(system.states) + system.states] += (
            slopes[:, leads] @ model.linear.on_states[system.forward]
        )
        unit = (
            np.abs(level) + np.abs(slopes[:, leads]) @ scales(model)[system.forward, None] + 1e-300
        )
        guessed = self._integrands(local_rule(model, 1)(self.past, self.shocks))
        logged = ~(guessed / level <= 0).any(axis=1, keepdims=True) & (np.abs(level) > 1e-9 * unit)
        linear = slopes[:, self.form.arguments] * fit.region.units(fit.region.steady).T
        linear /= np.where(logged, level, unit)
        rule = kind(
            model,
            fit.correction(linear, np.zeros((len(level), self.shape[0]))),
            level,
            unit,
            logged,
        )
        if start is None:
            return rule
        # Outside the region the slopes are the linear part's, so that takes up the average ones.
        gaps = np.nan_to_num(rule.transformed(start.expected(fit.values)) - linear @ fit.deviations)
        centred = fit.coordinates - fit.coordinates.mean(axis=1, keepdims=True)
        more = np.linalg.lstsq(centred.T, gaps.T)[0].T @ fit.region.forth
        correction = fit.correction(linear + more, gaps - more @ fit.deviations)
        return kind(model, correction, level, unit, logged)

    def gaps(self, rule: ExpectationRule) -> Array:
        """The expectations that `rule` leads to at the nodes, as corrections."""
        later, solved = rule.today(self.past, self.shocks, self.later, _EXACT * 10)
        integrands = self._integrands(later)
        self.solved = solved & np.isfinite(integrands).all(axis=0)
        self.odds = self.solved.reshape(self.shape) * self.weights
        missing = np.abs(self.weights - self.odds).sum(axis=1)
        self.odds /= self.odds.sum(axis=1, keepdims=True)
        if missing.max() <= _UNSOLVED:
            self.later = later
        values = np.where(self.solved, integrands, 0).reshape(-1, *self.shape)
        self.expected = np.where(missing <= _UNSOLVED, (values * self.odds).sum(axis=2), np.nan)
        return rule.transformed(self.expected) - rule.correction.linear @ self.fit.deviations

    def system(
        self, first: ExpectationRule
    ) -> Callable[[Array], tuple[Array, Callable[[], Array]]]:
        def equations(x: Array) -> tuple[Array, Callable[[], Array]]:
            rule = first.with_correction(first.correction.with_coefficients(x))
            gaps = rule.correction.coefficients - self.fit.coefficients(self.gaps(rule))
            return (gaps @ self.fit.metric.T).ravel(), lambda: self._jacobian(rule)

        return equations

    def _jacobian(self, rule: ExpectationRule) -> Array:
        """Of the residuals in the coefficients, at the rule that was last evaluated."""
        model, later, (nodes, draws) = self.model, self.later, self.shape
        assert later is not None
        system, count, size = model.system, self.form.count, self.fit.space.size
        first_lead = len(system.states) + len(system.names)
        units = np.where(rule.logged, self.expected, rule.unit)
        response = np.empty((nodes, count * count, size))
        width = max(3_000_000 // (draws * max(len(system.names) * len(system.unknowns), size)), 1)
        for at in range(0, nodes, width):
            block, points = slice(at, at + width), slice(at * draws, (at + width) * draws)
            x, y, e = self.past[:, points], later[:, points], self.shocks[:, points]
            moves = -solved_each(*rule.slopes(x, y, e))[:, system.forward]
            past, now, shocks = (part[:, points] for part in self.before)
            slopes = self.form.integrand_slopes(
                model.inputs(past, now, y[system.forward], shocks), y.shape[1:]
            )
            effect = slopes[:, :, first_lead : first_lead + len(system.forward)] @ moves
            effect = np.nan_to_num(effect).reshape(-1, draws, count, count)
            effect *= self.odds[block, :, None, None] / units.T[block, None, :, None]
            basis = rule.correction.basis(np.vstack([x, y, e])[rule._rows]).T.reshape(
                -1, draws, size
            )
            response[block] = effect.reshape(-1, draws, count * count).swapaxes(1, 2) @ basis
        fitted = (self.fit.projector.T @ response.reshape(nodes, -1)).reshape(
            size, count, count, size
        )
        matrix = np.eye(count * size) - fitted.transpose(1, 0, 2, 3).reshape(count * size, -1)
        return (self.fit.metric @ matrix.reshape(count, size, -1)).reshape(matrix.shape)

    def _integrands(self, later: Array) -> Array:
        past, now, shocks = self.before
        inputs = self.model.inputs(past, now, later[self.model.system.forward], shocks)
        return self.form.integrands(inputs, later.shape[1:])
