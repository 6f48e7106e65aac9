"""Decision rules for a model of equations, and how far they miss those equations."""

from abc import ABC, abstractmethod

import numpy as np

from growthlab.solvers.arrays import Array, Mask
from growthlab.solvers.models.equations.blocks import blocks_of
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.numerics.quadrature import Quadrature
from growthlab.solvers.numerics.saddle_path import recursion
from growthlab.solvers.progress import checkpoint

_FEW_PATHS, _WINDOW, _SAME_STATE = 4, 150, 1e-11
_CHUNK = 40_000  # tomorrows at a time
_AT_ZERO = 1e-9  # a steady state this small, beside the variable's spread, is no scale for it
# The most that a variable may move, as a share of its level, and count as staying positive: if its
# equations need that, and if not.
_LOGGED_SPREAD = (2.0, 0.15)
_UNSHOCKED_SPREAD = 0.1  # of a state's level: without shocks, what there is to see is a transition


class StepRule(ABC):
    """Today's variables from last period's states and today's shocks.

    Arrays have a row per name of the system, state or shock, and a column per point.
    """

    model: EquationModel
    slow_to_call = False  # however few the points
    costly = False  # each point takes a solve of its own, so diagnostics use fewer

    @abstractmethod
    def __call__(self, past: Array, shocks: Array) -> Array: ...

    def outside(self, past: Array, shocks: Array, now: Array) -> Mask:
        """The points that are far from those for which the rule was made."""
        return np.zeros(now.shape[1], dtype=bool)

    def path(self, start: Array, shocks: Array) -> Array:
        """`shocks` and the result have time as their first axis. A lost path is NaN."""
        if self.slow_to_call and start.size and shocks.shape[2] <= _FEW_PATHS < len(shocks):
            return _path_in_sweeps(self, start, shocks)
        states, values = self.model.system.states, []
        for period, today in enumerate(shocks):
            if period % 50 == 49:
                checkpoint(period)
            values.append(now := self(start, today))
            start = now[states]
        return np.array(values)


def _path_in_sweeps(rule: StepRule, start: Array, shocks: Array) -> Array:
    """Apply the rule to a guess of many periods' states at once, and correct the guess as the
    linear rule would. The periods whose guess was right are kept, and that is at least one."""
    model, paths = rule.model, shocks.shape[2]
    states, linear = model.system.states, model.linear
    values, done = np.empty((len(shocks), len(model.steady), paths)), 0
    tolerance, guess = _SAME_STATE * scales(model)[states, None], start[None]
    while done < len(shocks):
        checkpoint(done)
        ahead = shocks[done : done + _WINDOW]
        home, known = model.steady[states, None], len(guess := guess[: len(ahead)])
        pushes = linear.on_shocks[states] @ ahead[known - 1 : -1]
        later = recursion(linear.transition, np.concatenate([guess[-1:] - home, pushes]))
        guess = np.concatenate([guess, home + later[1:]])
        now = rule(np.hstack(list(guess)), np.hstack(list(ahead)))
        now = now.reshape(-1, len(ahead), paths).swapaxes(0, 1)
        misses, lost = now[:-1, states] - guess[1:], np.isnan(guess[0]).any(axis=0)
        wrong = (~(np.abs(misses) <= tolerance) & ~lost).any(axis=(1, 2))
        right = int(np.append(wrong, True).argmax()) + 1
        values[done : done + right], done = now[:right], done + right
        rest = np.nan_to_num(misses[right - 1 :])
        guess = guess[right:] + recursion(linear.transition, rest)
        guess = np.concatenate([now[right - 1, states][None], guess[1:]])
    return values


def state_spread(model: EquationModel) -> Array:
    """A matrix that turns standard normal draws into states' deviations under the linear rule."""
    if not model.factor.size:
        levels = np.abs(model.steady[model.system.states])
        return np.diag(np.where(levels > 0, levels, 0.2) * _UNSHOCKED_SPREAD)
    covariance = model.spread[0]
    scale = np.sqrt(np.maximum(covariance.diagonal(), 1e-300))
    sizes, axes = np.linalg.eigh(covariance / scale / scale[:, None])
    return np.asarray(scale[:, None] * axes * np.sqrt(np.maximum(sizes, 0)) @ axes.T)


def linear_states(model: EquationModel, count: int, rng: np.random.Generator) -> Array:
    """Draws from the linear rule's distribution; log-normal for what stays positive."""
    spread, states = state_spread(model), model.system.states
    draws = spread @ np.clip(rng.standard_normal((len(spread), count)), -4, 4)
    steady, logged = model.steady[states, None], stays_positive(model)[states, None]
    return np.where(
        logged, steady * np.exp(draws / np.where(logged, steady, np.inf)), steady + draws
    )


def stays_positive(model: EquationModel) -> Mask:
    limit = np.where(model.system.must_be_positive, *_LOGGED_SPREAD)
    return (model.steady > 0) & (model.spread[1] < limit * model.steady)


def equation_scales(model: EquationModel) -> Array:
    """The size of each equation's terms at the steady state."""
    sizes = model.system.measured([*model.rest.resting_inputs, *size_floors(model)])[
        len(model.steady) :
    ]
    return np.where(sizes > 0, sizes, 1)


def drawn_shocks(model: EquationModel, periods: int, paths: int, rng: np.random.Generator) -> Array:
    """Each shock has its own draws, so that a change in one's size leaves the others' alone."""
    draws = rng.standard_normal((periods, len(model.shocks), paths))
    return np.asarray(model.full_factor @ draws)


def scales(model: EquationModel) -> Array:
    """Each name's size: its steady state or, if that is small beside it, its standard deviation."""
    moves = model.spread[1]
    if not model.factor.size:
        moves = np.linalg.norm(model.linear.on_states @ state_spread(model), axis=1)
    sizes = np.maximum(np.abs(model.steady), moves)
    return np.where(sizes > _AT_ZERO * moves.max(initial=0), sizes, max(moves.max(initial=0), 1e-3))


def size_floors(model: EquationModel) -> list[np.float64]:
    """For `System.measured`. Only what may come near zero has a floor."""
    system, sizes = model.system, scales(model)
    floors = np.where(np.abs(model.steady) < 2 * model.spread[1], sizes, 0)
    floors = np.where(np.abs(model.steady) < sizes, sizes, floors)
    shocks = np.sqrt(model.covariance.diagonal())
    return [*floors[system.states], *floors, *floors[system.forward], *shocks]


def residual_errors(rule: StepRule, past: Array, shocks: Array, quadrature: Quadrature) -> Array:
    """Each equation's expected residual over the size of its terms; NaN where that is undefined.

    A variable that is only reported has no error where it has no value.
    `quadrature` has a row of nodes per independent shock.
    """
    model, (nodes, weights) = rule.model, quadrature
    system, floors, errors = model.system, size_floors(model), []
    pieces = -(-past.shape[1] * len(weights) // _CHUNK)
    for columns in np.array_split(np.arange(past.shape[1]), pieces):
        checkpoint()
        x, e = past[:, columns], shocks[:, columns]
        now = rule(x, e)
        tomorrows = np.tile(model.factor @ nodes, len(columns))
        later = rule(now[system.states].repeat(len(weights), axis=1), tomorrows)[system.forward]
        later = later.reshape(len(later), len(columns), len(weights))
        inputs = model.inputs(x[..., None], now[..., None], later, e[..., None])
        both = np.empty((2 * len(now), len(columns)))
        for row, values in enumerate(system.measured.run([*inputs, *floors])):
            shape = np.shape(values)
            both[row] = values @ weights if shape[1:] == weights.shape else np.ravel(values)
        errors.append(np.abs(both[: len(now)]) / np.maximum(both[len(now) :], 1e-300))
        if np.isnan(now).any() and (blocks := blocks_of(system)).only_reported(now).any():
            absent = blocks.only_reported(now)
            for step in blocks.passive_steps:
                errors[-1][step.rows, absent[step.variables[0]]] = 0
    every = np.concatenate(errors, axis=1)
    found = every[: len(system.equations)]
    for row in range(len(found), len(every)):
        found[system.origins[row]] = np.maximum(found[system.origins[row]], every[row])
    return found
