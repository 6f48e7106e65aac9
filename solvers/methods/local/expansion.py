"""The Taylor expansion of any model's rule y = g(x, e, sigma) about its steady state.

x is last period's states, e today's shocks, and sigma scales tomorrow's. The first degree is a
saddle-path problem. Given the degrees below d, running the equations on Taylor series leaves a
residual R of degree d, in which the new terms X enter linearly:

    A X(x, e, sigma) + C E X(h(x, e), sigma eps, sigma) + R = 0,

with h the linear rule for the states. For each power of sigma, that is a Sylvester equation in the
terms in x alone, and the others follow from it (Judd 1998, ch. 13; Schmitt-Grohé and Uribe 2004).
"""

from functools import lru_cache
from typing import Any

import numpy as np
from scipy.linalg import schur

from growthlab.solvers.arrays import Array, Indices, Mask
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.numerics.monomials import Monomials, count, monomials
from growthlab.solvers.numerics.saddle_path import discounted_sum
from growthlab.solvers.numerics.symbolic.on_series import ON_SERIES
from growthlab.solvers.numerics.taylor import Series
from growthlab.solvers.progress import checkpoint

MAX_ORDER = 5
_NORMAL_MOMENTS = np.array([1.0, 0, 1, 0, 3, 0])
_MOST_ENTRIES = 1.5e8  # in any one table: 1.2 GB


def expansion(model: EquationModel, order: int, logged: Mask) -> tuple[Monomials, Array]:
    """A row of coefficients per variable, on the monomials in (x, e, sigma).

    The `logged` variables, and their past values, deviate in logs.
    """
    system, linear = model.system, model.linear
    states, shocks = len(system.states), len(system.shocks)
    order = 1 if system.is_linear and not logged.any() else order
    _check_size(states, shocks, model.factor.shape[1], order)
    units = np.where(logged, model.steady, 1)
    first = np.hstack([linear.on_states * units[system.states], linear.on_shocks]) / units[:, None]
    basis = monomials(states + shocks + 1, order)
    coefficients = np.zeros((len(first), basis.size))
    coefficients[:, 1 : basis.variables] = first
    if order > 1:
        rows = 1 / np.abs(linear.impact * units).max(axis=1, keepdims=True)
        inverse = np.linalg.inv(rows * linear.impact * units) * rows.T
        lead = inverse @ (linear.future * units[system.forward])
    for degree in range(2, order + 1):
        layout = _layout(states, shocks, model.factor.shape[1], degree)
        known = coefficients[:, : count(basis.variables, degree - 1)]
        residuals = inverse @ _residuals(model, layout, known, logged)
        new = coefficients[:, basis.of_degree(degree)]
        _solve_degree(model, layout, first[system.states], lead, residuals, new)
        if not np.isfinite(new).all():
            raise SolveError(
                f"The equations have no derivatives of order {degree} at the steady state. Look "
                "for a power or a root of something that is zero there."
            )
    return basis, coefficients


def _check_size(states: int, shocks: int, draws: int, order: int) -> None:
    if order > MAX_ORDER:
        raise InputError(f"On a model of equations the order is at most {MAX_ORDER}, not {order}.")
    wide = states + shocks + 1 + draws
    tables = (
        count(states + shocks + 1, order - 1) * count(wide, order),
        count(2 * wide, order) * 8 * order,
        count(states, order) * count(states + shocks, order),
    )
    if order > 1 and max(tables) > _MOST_ENTRIES:
        raise InputError(
            f"Order {order} is too large for {states} states and {shocks} shocks: it would need "
            f"over {8e-9 * _MOST_ENTRIES:g} GB. Lower the order."
        )


class _Layout:
    """Where monomials stand at one degree. `wide` ones are in (x, e, sigma, eps), the rest without
    eps, and "top" counts from the first of the full degree."""

    def __init__(self, states: int, shocks: int, draws: int, degree: int) -> None:
        self.states, self.sigma, self.degree = states, states + shocks, degree
        self.narrow = narrow = monomials(self.sigma + 1, degree)
        self.wide = wide = monomials(self.sigma + 1 + draws, degree)
        self.embedding = wide.find(narrow.factors)
        top, offset = wide.factors[wide.of_degree(degree)], narrow.of_degree(degree).start
        # In expectation eps^j becomes sigma^j times its moment.
        powers = (top[:, :, None] == self.sigma + 1 + np.arange(draws)).sum(axis=1)
        moments = _NORMAL_MOMENTS[powers].prod(axis=1)
        self.averaged = wide.of_degree(degree).start + np.flatnonzero(moments)
        self.moments = moments[moments > 0]
        self.targets = narrow.find(np.minimum(top[moments > 0], self.sigma)) - offset
        self.top = narrow.factors[offset:]
        self.in_sigma = (self.top == self.sigma).sum(axis=1)
        self.in_states = (self.top < states).sum(axis=1)


_layout = lru_cache(maxsize=16)(_Layout)


def _residuals(model: EquationModel, layout: _Layout, known: Array, logged: Mask) -> Array:
    """The expected equations' terms of the full degree, under the rule without them."""
    system, wide, sigma = model.system, layout.wide, layout.sigma
    identity = np.eye(wide.variables, wide.size, k=1)
    today = np.zeros((len(known), wide.size))
    today[:, layout.embedding[: known.shape[1]]] = known
    arguments = np.vstack(
        [today[system.states], model.factor @ identity[sigma + 1 :], identity[sigma]]
    )
    lower = monomials(sigma + 1, layout.degree - 1)
    tomorrow = known[system.forward] @ lower.of_polynomials(wide, arguments)

    def levels(rows: Array, which: Any) -> list[Series]:
        return [
            Series(wide, row).exp() * level if in_logs else Series(wide, row) + level
            for row, level, in_logs in zip(rows, model.steady[which], logged[which], strict=True)
        ]

    inputs = model.inputs(
        levels(identity[: layout.states], system.states),
        levels(today, slice(None)),
        levels(tomorrow, system.forward),
        [Series(wide, row) for row in identity[layout.states : sigma]],
    )
    checkpoint()
    expected = np.zeros((len(known), len(layout.top)))
    for row, series in enumerate(system.program.run(inputs, ON_SERIES)):
        if isinstance(series, Series):
            terms = series.coefficients[layout.averaged] * layout.moments
            expected[row] = np.bincount(layout.targets, terms, len(layout.top))
    return expected


def _solve_degree(
    model: EquationModel, layout: _Layout, rule: Array, lead: Array, residuals: Array, new: Array
) -> None:
    """Fill in `new`. `rule` is h, and `lead` and `residuals` are C and R after dividing by A."""
    forward, states, degree = model.system.forward, layout.states, layout.degree
    # On Schur's axes the powers of h are triangular, so rounding cannot make them explode.
    roots, axes = schur(rule[:, :states]) if states else (rule[:, :0], rule[:, :0])
    for power in range(0, degree + 1, 2):  # odd moments are zero
        columns = np.flatnonzero(layout.in_sigma == power)
        pure = layout.in_states[columns] == degree - power
        ahead = _powers_of(rule, degree - power)
        risk = np.zeros((len(forward), pure.sum()))
        # Terms in x^a e^b sigma^c, already found, add their moments to x^a sigma^(b + c).
        found = np.flatnonzero((layout.in_states == degree - power) & (layout.in_sigma < power))
        if found.size:
            factors = layout.top[found]
            moments = _joint_moments(model.covariance, factors[:, degree - power :] - states)
            averaged = layout.narrow.find(np.where(factors < states, factors, layout.sigma))
            place = np.searchsorted(columns[pure], averaged - layout.narrow.of_degree(degree).start)
            np.add.at(risk.T, place, (new[np.ix_(forward, found)] * moments).T)
        given = -residuals[:, columns] - lead @ risk @ ahead
        turn, step, back = (_powers_of(x, degree - power) for x in (axes, roots, axes.T))
        own = discounted_sum(-lead[forward], given[forward][:, pure] @ turn, step) @ back
        new[:, columns] = given - lead @ own @ ahead


def _powers_of(rule: Array, degree: int) -> Array:
    """Row n: monomial n of this degree in `rule @ v`, as a polynomial in v."""
    table = rule if degree else np.ones((1, 1))
    for reached in range(2, degree + 1):
        parents, last, products, size = _raising(*rule.shape, reached)
        lower, slopes, table = table[parents], rule[last], np.zeros((len(last), size))
        for variable, product in enumerate(products):
            table[:, product] += lower * slopes[:, variable, None]
    return table


@lru_cache(maxsize=64)
def _raising(rows: int, columns: int, degree: int) -> tuple[Indices, Indices, list[Indices], int]:
    """How the monomials of a degree come from those of the one below, counted within a degree."""
    outer, inner = monomials(rows, degree), monomials(columns, degree)
    own, block = outer.of_degree(degree), inner.of_degree(degree)
    lower = inner.factors[inner.of_degree(degree - 1)]
    products = [
        inner.find(np.column_stack([lower, np.full(len(lower), variable)])) - block.start
        for variable in range(columns)
    ]
    parents = outer.parents[own] - outer.of_degree(degree - 1).start
    return parents, outer.factors[own, -1], products, block.stop - block.start


def _joint_moments(covariance: Array, factors: Indices) -> Array:
    """E of a product of two or four shocks (Isserlis). The index after the last stands for 1."""
    padded = np.pad(covariance, (0, 1))
    padded[-1, -1] = 1
    if factors.shape[1] == 2:
        return np.asarray(padded[factors[:, 0], factors[:, 1]])
    a, b, c, d = factors.T
    total = padded[a, b] * padded[c, d] + padded[a, c] * padded[b, d] + padded[a, d] * padded[b, c]
    return np.asarray(total)
