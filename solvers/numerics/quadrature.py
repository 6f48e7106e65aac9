"""Rules for expectations over a standard normal variable."""

from functools import cache

import numpy as np

from growthlab.solvers.arrays import Array

Quadrature = tuple[Array, Array]
"""Nodes, and weights that sum to one."""


@cache
def gauss_hermite(points: int) -> Quadrature:
    nodes, weights = np.polynomial.hermite_e.hermegauss(points)
    return nodes, weights / weights.sum()


@cache
def normal_trapezoid(points: int) -> Quadrature:
    """Evenly spaced nodes. At a kink its error falls as 1/n^2, Gauss-Hermite's only as 1/n."""
    reach = min(6.0, np.sqrt(points))
    nodes = np.linspace(-reach, reach, points)
    weights = np.exp(-(nodes**2) / 2)
    return nodes, weights / weights.sum()


def leaning_trapezoid(step: float, reach: tuple[float, float]) -> Quadrature:
    """Evenly spaced nodes between two limits, which need not be symmetric."""
    nodes = np.arange(*reach, step)
    weights = np.exp(-(nodes**2) / 2)
    return nodes, weights / weights.sum()


@cache
def normal_rule(dimensions: int, points: int, kinked: bool = False) -> Quadrature:
    """For independent standard normals, with a row of nodes each: the best rule within `points`.

    It is a product rule while that can have three nodes a side, and then a monomial rule of degree
    5 or 3 (Judd 1998, section 7.5). The latter has 2 `dimensions` nodes, whatever the limit.
    """
    if dimensions == 0:
        return np.zeros((0, 1)), np.ones(1)
    side, axes = int(points ** (1 / dimensions) + 1e-9), np.eye(dimensions)
    if side >= 3 or dimensions == 1:
        nodes, weights = (normal_trapezoid if kinked and side > 12 else gauss_hermite)(side)
        picks = np.indices((side,) * dimensions).reshape(dimensions, -1)
        return nodes[picks], weights[picks].prod(axis=0)
    if 2 * dimensions**2 + 1 > points:
        return np.hstack([axes, -axes]) * np.sqrt(dimensions), np.full(
            2 * dimensions, 0.5 / dimensions
        )
    first, second = np.triu_indices(dimensions, 1)
    diagonals = np.hstack([axes[:, first] + axes[:, second], axes[:, first] - axes[:, second]])
    reach = dimensions + 2
    half = np.hstack([axes * np.sqrt(reach), diagonals * np.sqrt(reach / 2)])
    odds = np.repeat([2 - dimensions / 2, 1], [dimensions, diagonals.shape[1]]) / reach**2
    return np.hstack([np.zeros((dimensions, 1)), half, -half]), np.concatenate(
        [[2 / reach], odds, odds]
    )


def log_mean_exp(log_values: Array, weights: Array) -> Array:
    """log sum(weights * exp(log_values)) along the last axis, without overflow."""
    peak = log_values.max(axis=-1)
    return peak + np.log(np.einsum("...h,...h->...", np.exp(log_values - peak[..., None]), weights))
