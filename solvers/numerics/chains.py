"""Finite Markov chains: approximations to an AR(1), long-run behaviour and sampling.

The approximations are for an innovation of unit variance and return (states, transition matrix).
"""

from bisect import bisect_right
from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import dtbtrs
from scipy.special import ndtr

from growthlab.solvers.arrays import Array, Indices
from growthlab.solvers.numerics.quadrature import gauss_hermite


def tauchen(states: int, rho: float) -> tuple[Array, Array]:
    """Tauchen (1986): the normal probabilities of equal cells spanning 3 standard deviations."""
    values = np.linspace(-3, 3, states) / np.sqrt(1 - rho**2)
    edges = np.concatenate([[-np.inf], (values[1:] + values[:-1]) / 2, [np.inf]])
    low, high = edges[:-1] - rho * values[:, None], edges[1:] - rho * values[:, None]
    # Mirroring the upper tail keeps tiny probabilities from rounding to zero.
    return values, np.where(low > 0, ndtr(-low) - ndtr(-high), ndtr(high) - ndtr(low))


def tauchen_hussey(states: int, rho: float) -> tuple[Array, Array]:
    """Tauchen and Hussey (1991): Gauss-Hermite weights tilted by the conditional density."""
    values, weights = gauss_hermite(states)
    log_density = np.log(weights) + rho * values[:, None] * values
    return values, _normalised(np.exp(log_density - log_density.max(axis=1, keepdims=True)))


def rouwenhorst(states: int, rho: float) -> tuple[Array, Array]:
    """Rouwenhorst (1995): a sum of two-state chains, exact in conditional mean and variance."""
    stay = (1 + rho) / 2
    rises = [np.ones(1)]  # rises[n]: the distribution of how many of n low components turn high
    for _ in range(states - 1):
        rises.append(np.convolve(rises[-1], [stay, 1 - stay]))
    rows = [np.convolve(rises[high][::-1], rises[states - 1 - high]) for high in range(states)]
    reach = np.sqrt((states - 1) / (1 - rho**2))
    return np.linspace(-reach, reach, states), np.array(rows)


DISCRETIZATIONS: dict[str, Callable[[int, float], tuple[Array, Array]]] = {
    "rouwenhorst": rouwenhorst,
    "tauchen": tauchen,
    "tauchen-hussey": tauchen_hussey,
}


def gaussian_weights(means: Array, nodes: Array) -> Array:
    """Trapezoid weights on evenly spaced `nodes` for unit normals with these means."""
    return _normalised(np.exp(-((nodes - means[:, None]) ** 2) / 2))


def closed_classes(matrix: Array) -> list[Indices]:
    """The groups of states that communicate and are never left."""
    reaches = (matrix > 0) | np.eye(len(matrix), dtype=bool)
    for _ in range(len(matrix).bit_length()):
        reaches = reaches.astype(float) @ reaches > 0
    recurrent = ~(reaches & ~reaches.T).any(axis=1)
    return [np.flatnonzero(row) for row in np.unique(reaches[recurrent], axis=0)]


def period(matrix: Array) -> int:
    """The length of the cycle in which the chain visits its states; 1 if there is none."""
    recurrent = closed_classes(matrix)[0]
    moves = matrix[np.ix_(recurrent, recurrent)] > 0
    distance = np.full(len(moves), -1)
    distance[0] = 0
    while (unseen := distance < 0).any():
        distance[unseen & moves[~unseen].any(axis=0)] = distance.max() + 1
    before, after = np.nonzero(moves)
    return int(np.gcd.reduce(distance[before] + 1 - distance[after]))


def stationary(matrix: Array) -> Array:
    """The stationary distribution, by the subtraction-free elimination of Grassmann et al."""
    recurrent = closed_classes(matrix)[0]
    reduced = matrix[np.ix_(recurrent, recurrent)]
    for last in range(len(reduced) - 1, 0, -1):
        reduced[:last, last] /= reduced[last, :last].sum()
        reduced[:last, :last] += np.outer(reduced[:last, last], reduced[last, :last])
    mass = np.ones(len(reduced))
    for state in range(1, len(reduced)):
        mass[state] = mass[:state] @ reduced[:state, state]
    probabilities = np.zeros(len(matrix))
    probabilities[recurrent] = mass / mass.sum()
    return probabilities


def nearest(states: Array, z: Array) -> Indices:
    order = np.argsort(states)
    ascending = states[order]
    return order[np.searchsorted((ascending[1:] + ascending[:-1]) / 2, z)]


def sample(
    matrix: Array, initial: Array, periods: int, paths: int, rng: np.random.Generator
) -> Indices:
    """State indices of shape (periods, paths), the first row drawn from `initial`."""
    thresholds = np.cumsum(np.vstack([matrix, initial]), axis=1)[:, :-1].tolist()
    if (matrix == matrix[0]).all():  # independent draws need no loop
        return np.searchsorted(thresholds[0], rng.random((paths, periods)).T, side="right")
    drawn = np.empty((periods, paths), dtype=np.intp)
    for path in range(paths):
        state = len(matrix)
        draws = rng.random(periods).tolist()
        drawn[:, path] = [state := bisect_right(thresholds[state], draw) for draw in draws]
    return drawn


def linear_recursion(slope: float | Array, forcing: Array) -> Array:
    """x[0] = forcing[0] and x[t + 1] = slope[t] x[t] + forcing[t + 1], along the first axis."""
    bands = np.ones((2, len(forcing)))
    bands[1, :-1] = -slope
    solved, _ = dtbtrs(bands, forcing.reshape(len(forcing), -1), uplo="L", diag="U")
    return solved.reshape(forcing.shape)


def _normalised(weights: Array) -> Array:
    return weights / weights.sum(axis=1, keepdims=True)
