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


def log_mean_exp(log_values: Array, weights: Array) -> Array:
    """log sum(weights * exp(log_values)) along the last axis, without overflow."""
    peak = log_values.max(axis=-1)
    return peak + np.log(np.einsum("...h,...h->...", np.exp(log_values - peak[..., None]), weights))
