"""The exact moments of a linear rule, and the mean of a quadratic one."""

import numpy as np
from scipy.linalg import schur

from growthlab.solvers.arrays import Array, Mask
from growthlab.solvers.cautions import caution
from growthlab.solvers.diagnostics.second_moments import SecondMoments, loggable, squared_gain
from growthlab.solvers.methods.local.taylor_rule import TaylorRule
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.numerics.saddle_path import UNIT_ROOT, discounted_sum

_FREQUENCIES = 1024  # on (0, pi)
_ROUNDING = 1e-14  # of a variance's terms
_NO_LOADING = 1e-8  # of a variable on a unit root, beside its other loadings


def theoretical_moments(rule: TaylorRule, logs: bool, weight: float | None) -> SecondMoments:
    model, linear = rule.model, rule.model.linear
    names, shown = model.variables, slice(len(model.variables))
    roots, axes, count = _split(model)
    # The stable block moves by itself, and the stationary variables depend on nothing else.
    stable, reading = roots[count:, count:], linear.on_states[shown] @ axes[:, count:]
    parts = {}
    for shock, column in zip(model.shocks, model.full_factor.T, strict=True):
        impact = linear.on_shocks @ column
        if weight is not None and column.any():
            parts[shock] = _filtered(
                linear.transition,
                linear.on_states[shown],
                impact[linear.states],
                impact[shown],
                weight,
            )
        else:
            parts[shock] = _unfiltered(
                stable, reading, axes[:, count:].T @ impact[linear.states], impact[shown]
            )
    logged = loggable(names, model.steady[shown], logs)
    units = np.where(logged, 1 / np.where(logged, model.steady[shown], 1), 1.0)
    lost = np.where(wandering(model, "mean" if weight else "moments"), np.nan, 1)
    mean = _mean(rule, stable, axes[:, count:], logged)[shown] * lost
    units = units * (1 if weight else lost)
    zero = np.zeros((len(names), len(names)))
    covariance, lagged = (sum((part[n] for part in parts.values()), zero) for n in range(2))
    return SecondMoments(
        names,
        mean,
        covariance * units * units[:, None],
        lagged.diagonal() * units**2,
        "theory, with the mean to second order" if rule.basis.order > 1 else "theory",
        [name for name, taken in zip(names, logged, strict=True) if taken],
        {shock: part[0].diagonal() for shock, part in parts.items()},
    )


def wandering(model: EquationModel, lacking: str) -> Mask:
    """Which of the file's variables have a unit root. A caution names them."""
    _, axes, count = _split(model)
    loadings = np.abs(model.linear.on_states[: len(model.variables)] @ axes)
    least = _NO_LOADING * loadings.max(axis=1, initial=0.01, keepdims=True)
    if (wanders := (loadings[:, :count] > least).any(axis=1)).any():
        names = ", ".join(np.array(model.variables)[wanders])
        caution(f"With a unit root, and so without long-run {lacking}: {names}.")
    return np.asarray(wanders)


def _split(model: EquationModel) -> tuple[Array, Array, int]:
    """The Schur form of the states' motion, its axes, and how many unit roots come first."""
    transition = model.linear.transition
    return schur(transition, sort=_on_circle) if transition.size else (transition, transition, 0)


def _on_circle(real: float, imaginary: float) -> bool:
    return abs(complex(real, imaginary)) >= 1 - UNIT_ROOT


def _unfiltered(stable: Array, reading: Array, push: Array, impact: Array) -> tuple[Array, Array]:
    """The covariances at lags 0 and 1 that one shock causes."""
    states = discounted_sum(stable, np.outer(push, push), stable.T)
    with_states = stable @ states @ reading.T + np.outer(push, impact)
    inherited = reading @ states @ reading.T
    rounding = _ROUNDING * (np.abs(reading) @ np.sqrt(np.abs(states.diagonal()))) ** 2
    real = inherited.diagonal() > rounding
    return inherited * real * real[:, None] + np.outer(impact, impact), reading @ with_states


def _filtered(
    transition: Array, reading: Array, push: Array, impact: Array, weight: float
) -> tuple[Array, Array]:
    """The same from the spectrum, on a grid that avoids the frequency of a unit root."""
    angles = (np.arange(_FREQUENCIES) + 0.5) * np.pi / _FREQUENCIES
    turn = np.exp(1j * angles)
    roots, axes = schur(transition, "complex") if len(push) else (transition, transition)
    states = np.zeros((len(push), _FREQUENCIES), dtype=complex)
    for row, pushed in reversed(list(enumerate(axes.conj().T @ push))):
        states[row] = (pushed + roots[row] @ states) / (turn - roots[row, row])
    response = reading @ axes @ states + impact[:, None]
    weighted = response * squared_gain(angles, weight) / _FREQUENCIES
    return (weighted @ response.conj().T).real, (weighted * turn @ response.conj().T).real


def _mean(rule: TaylorRule, stable: Array, axes: Array, wanted_logs: Mask) -> Array:
    """To the order of the rule, in the units asked for."""
    model, basis, linear = rule.model, rule.basis, rule.model.linear
    steady, count = model.steady, len(linear.states)
    logged = np.append(wanted_logs, np.zeros(len(steady) - len(wanted_logs), dtype=bool))
    base = np.where(logged, np.log(np.where(logged, steady, 1)), steady)
    if basis.order == 1:
        return base
    push = axes.T @ linear.on_shocks[linear.states]
    states = axes @ discounted_sum(stable, push @ model.covariance @ push.T, stable.T) @ axes.T
    units = np.where(rule.logged, steady, 1)
    joint = np.eye(basis.variables)
    joint[:count, :count] = states / units[linear.states] / units[linear.states, None]
    joint[count:-1, count:-1] = model.covariance
    first, second = (rule.coefficients[:, basis.of_degree(n)] for n in (1, 2))
    driven = second @ joint[tuple(basis.factors[basis.of_degree(2)].T)] * units
    settled = np.linalg.solve(np.eye(len(stable)) - stable, axes.T @ driven[linear.states])
    shift = driven + linear.on_states @ axes @ settled
    # Between a level and its logarithm lies half the variance.
    variance = ((first @ joint) * first).sum(axis=1) * units**2
    jensen = (1.0 * rule.logged - logged) * variance / 2 / np.where(steady > 0, steady, 1)
    return np.asarray(base + (shift + jensen) / np.where(logged, steady, 1))
