"""Time iteration on a spline of the expectation: slow, but at home in wild calibrations.

The unknown is W(k', z) = log beta E[m(k', z') | z], where m = u_c (f_k + (1 - delta) q). It is a
cubic spline in log k', on a grid whose tails reach far beyond the domain. One iteration is:

    1. At each node (k, z), solve u_c = exp(W(k', z)) for the share of resources saved. Where the
       floor on investment binds, q = exp(W) / u_c at zero investment instead.
    2. Compute m under those choices, and average it over z' for the new W.

Anderson mixing combines the iterates. It stops when the change in W, read as consumption and
discounted in the tails, is within the tolerance. The rule solves step 1 afresh at every state, so
neither today's constraint nor a next capital near zero costs any accuracy. `reference` and the
search for the domain fall back on it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit

from growthlab.solvers.arrays import Array, Indices
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.models.protocol import (
    Policy,
    innovation_reach,
    log_marginal_value,
    select,
    tail_shift,
)
from growthlab.solvers.models.shocks import AR1
from growthlab.solvers.numerics.bases import Indicators, LocalBasis, LocalCubics
from growthlab.solvers.numerics.fixed_point import fixed_point
from growthlab.solvers.numerics.roots import falling_root
from growthlab.solvers.numerics.splines import Cubic, cell_of
from growthlab.solvers.progress import Budget

_TAIL_LENGTH = 14.0  # in log capital, on each side
_ZERO = np.array(0.0)
_TAIL_GROWTH, _LONGEST_STEP = 1.25, 0.7  # of steps in the tails: fewer nodes against accuracy
_BASE_POINTS, _POINTS_PER_LOG = 40, 10  # capital nodes at fineness 1: time against accuracy
_MEMORY = 20  # iterates mixed: fewer iterations against dearer ones
_LONGEST_LEAP = 0.1  # consuming nothing almost meets the Euler equation, and a mix could land there
_SEARCH_STEPS = 8  # a few do, since the next iteration takes the search up where this one stops
_LOG_ODDS_RANGE = (-60, 30)  # of saving; the top is lower, since a share near 1 rounds to 1


@dataclass(frozen=True)
class ExpectationRule:
    """`table` holds W at the nodes, and `shares` the log odds of the resources saved there."""

    model: GrowthModel
    log_k: Array
    shock: LocalBasis
    table: Array
    shares: Array

    def __call__(self, k: Array, z: Array) -> Policy:
        k, z = np.broadcast_arrays(k, z)
        expectation = self.at(z)
        start = self.shares[cell_of(self.log_k, np.log(k)), self.shock.stencil(z)[0]]
        free = _unconstrained(self.model, k, z, expectation, start)[0]
        if not self.model.constrained:
            return free
        idle = _zero_investment(self.model, k, z, expectation)
        return select((idle.q < 1) | (free.i < 0), idle.priced(np.minimum(idle.q, 1)), free)

    def at(self, z: Array) -> Callable[[Array], Array]:
        first, weights = self.shock.stencil(z)
        return lambda k: np.asarray(
            sum(w * self.column(k, first + j) for j, w in enumerate(weights))
        )

    def column(self, k: Array, column: Indices) -> Array:
        """W along one shock node, continued straight beyond the grid."""
        x = np.log(k)
        inside = np.clip(x, self.log_k[0], self.log_k[-1])
        cell = cell_of(self.log_k, inside)
        spline = self._spline
        return spline.value(cell, column, inside) + spline.secants[cell, column] * (x - inside)

    @cached_property
    def _spline(self) -> Cubic:
        return Cubic(self.log_k, self.table)


class ExpectationGrid:
    """`fineness` scales the number of nodes; `capital` is the range that they cover densely."""

    def __init__(self, model: GrowthModel, capital: tuple[float, float], fineness: float) -> None:
        self.model, process = model, model.process
        low, high = np.log(capital)
        kinked_chain = model.constrained and not isinstance(process, AR1)
        points = int(
            fineness
            * (_BASE_POINTS + _POINTS_PER_LOG * (high - low))
            * (fineness if kinked_chain else 1)
        )
        self.log_k = _with_tails(np.linspace(low, high, points), _TAIL_LENGTH, _TAIL_LENGTH)
        self.shock: LocalBasis
        if isinstance(process, AR1):
            self.shock = LocalCubics(_shock_nodes(model, process, fineness))
            density = 4 * fineness if model.constrained else 1 + fineness / 2
            lattice, self.blocks = _lattice(
                process, self.shock.nodes, density, innovation_reach(model)
            )
            self.to_next: Array | None = self.shock.matrix(lattice).T
        else:
            self.shock, self.to_next = Indicators(process.states), None
            self.blocks = [(np.flatnonzero(row), row[None, row > 0]) for row in process.matrix]
        self.k, self.z = np.broadcast_arrays(np.exp(self.log_k)[:, None], self.shock.nodes)
        self.shares = np.zeros(self.k.shape)
        # The iteration works on W read as consumption, and cares ever less about the tails.
        beyond = np.abs(self.log_k - np.clip(self.log_k, low, high))[:, None]
        self.weights = np.exp(-beyond) / model.curvature

    def solve(
        self, start: ExpectationRule | None, tolerance: float, budget: Budget
    ) -> tuple[ExpectationRule, str | None]:
        """The rule, and why the iteration failed if it did."""
        model, steady = self.model, self.model.steady_state
        if start is None:  # consume a fixed share of output, and of capital if that is allowed
            means = (
                model.output(self.k, self.z, steady.l)
                + (not model.constrained) * (1 - model.delta) * self.k
            )
            c = (
                means
                * steady.c
                / (steady.y + (not model.constrained) * (1 - model.delta) * steady.k)
            )
            payoff = model.alpha * model.output(self.k, self.z, steady.l) / self.k + 1 - model.delta
            table = self._log_expectation(
                self._on_lattice(model.log_marginal_utility(c, steady.l) + np.log(payoff))
            )
        else:
            table = start.at(self.z)(self.k)
            self.shares = start.shares[
                cell_of(start.log_k, np.log(self.k)), start.shock.stencil(self.z)[0]
            ]
        budget.rule_from = self._rule
        # As the last resort it spends its whole budget, which its callers keep small.
        scaled = table * self.weights
        result = fixed_point(
            self._step_back, scaled, tolerance, budget, _MEMORY, 1, _LONGEST_LEAP, budget.limit
        )
        return self._rule(result.x), result.failure

    def _rule(self, scaled: Array) -> ExpectationRule:
        table = np.nan_to_num(scaled / self.weights, posinf=0, neginf=0)
        return ExpectationRule(self.model, self.log_k, self.shock, table, self.shares)

    def _step_back(self, scaled: Array) -> Array:
        model, rule, columns = self.model, self._rule(scaled), np.arange(self.shock.size)

        def expectation(k: Array) -> Array:
            return rule.column(k, columns)  # type: ignore[arg-type]

        free, shares = _unconstrained(
            model, self.k, self.z, expectation, self.shares, _SEARCH_STEPS
        )
        self.shares = np.where(np.isfinite(shares), shares, self.shares)
        values = self._on_lattice(log_marginal_value(model, self.k, self.z, free))
        if model.constrained:
            # Each branch is smooth in z, so it is interpolated before the kink is put in.
            idle = _zero_investment(model, self.k, self.z, expectation)
            log_q = self._on_lattice(np.log(idle.q))
            rental = self._on_lattice(np.log(model.alpha * idle.y / self.k))
            payoff = np.logaddexp(rental, np.log(1 - model.delta) + log_q)
            values = np.where(
                log_q < 0, self._on_lattice(idle.log_marginal_utility) + payoff, values
            )
        return self._log_expectation(values) * self.weights

    def _on_lattice(self, values: Array) -> Array:
        return values if self.to_next is None else values @ self.to_next

    def _log_expectation(self, log_values: Array) -> Array:
        """In blocks of nearby shocks, because across all of them the values would overflow."""
        parts = []
        for columns, odds in self.blocks:
            block = log_values[:, columns]
            peak = block.max(axis=1, keepdims=True)
            parts.append(np.log(np.exp(block - peak) @ odds.T) + peak)
        return np.hstack(parts) + np.log(self.model.beta)


def _unconstrained(
    model: GrowthModel,
    k: Array,
    z: Array,
    expectation: Callable[[Array], Array],
    start: Array,
    steps: int = 80,
) -> tuple[Policy, Array]:
    most = model.next_capital_range(k, z)[1]

    def gain(log_odds: Array) -> Array:
        k_next = most * expit(log_odds)
        cost = model.from_next_capital(k, z, k_next).log_marginal_utility
        return (expectation(k_next) - cost) / model.curvature

    shares = falling_root(gain, start, -1.0, 1e-9, _LOG_ODDS_RANGE, steps)
    return model.from_next_capital(k, z, most * expit(shares)), shares


def _zero_investment(
    model: GrowthModel, k: Array, z: Array, expectation: Callable[[Array], Array]
) -> Policy:
    """Zero investment, with the q that supports it: above 1 where the floor does not bind."""
    idle = model.from_control(k, z, _ZERO)
    log_q = expectation(idle.k_next) - idle.log_marginal_utility
    return idle.priced(np.exp(np.clip(log_q, -700, 700)))


def _with_tails(nodes: Array, below: float, above: float) -> Array:
    """More nodes on each side, in ever longer steps."""
    step = nodes[1] - nodes[0]
    offsets = np.cumsum(
        np.minimum(step * _TAIL_GROWTH ** np.arange(1, 90), max(step, _LONGEST_STEP))
    )
    lower, upper = (offsets[: np.searchsorted(offsets, reach) + 1] for reach in (below, above))
    return np.concatenate([nodes[0] - lower[::-1], nodes, nodes[-1] + upper])


def _shock_nodes(model: GrowthModel, process: AR1, fineness: float) -> Array:
    top = max(3 * abs(process.rho) * process.std + 5 * process.sigma, 4.5 * process.std, 0.08)
    drift = min(tail_shift(model) * process.sigma / (1 - abs(process.rho)), 6)
    bottom = top + min(drift, tail_shift(model) * process.sigma)
    top += (bottom - top) * max(-process.rho, 0)
    count = int(fineness * min(10 + 5 * (top + bottom), 45))
    return _with_tails(np.linspace(-bottom, top, count), drift, drift * (process.rho < 0))


def _lattice(
    process: AR1, z: Array, density: float, reach: tuple[float, float]
) -> tuple[Array, list]:
    """Values of z' that today's `z` share, and blocks of (their columns, their probabilities)."""
    if process.sigma < 1e-12:
        return process.rho * z, [(slice(j, j + 1), np.ones((1, 1))) for j in range(len(z))]
    means = process.rho * z / process.sigma
    steps = np.arange(np.floor(reach[0] * density), np.ceil(reach[1] * density) + 1)
    nodes = np.unique(np.round(means * density)[:, None] + steps) / density
    blocks = []
    for group in np.split(means, np.flatnonzero(np.diff(means // 4)) + 1):
        columns = slice(*np.searchsorted(nodes, [group.min() + reach[0], group.max() + reach[1]]))
        weights = np.exp(-((nodes[columns] - group[:, None]) ** 2) / 2)
        blocks.append((columns, weights / weights.sum(axis=1, keepdims=True)))
    return nodes * process.sigma, blocks
