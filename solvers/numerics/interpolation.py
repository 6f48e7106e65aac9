"""Polynomial interpolation on uniform and Chebyshev nodes, for three classic test functions."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal, localcontext
from functools import cache

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.numerics.bases import Axis, chebyshev_nodes


@dataclass(frozen=True)
class Target:
    formula: str
    function: Callable[[Array], Array]
    axis: Axis


TARGETS = {
    "runge": Target("1 / (1 + k²)", lambda k: 1 / (1 + k**2), Axis(-5, 5)),
    "sqrt": Target("√x", np.sqrt, Axis(0, 1)),
    "abs": Target("|x|", np.abs, Axis(-1, 1)),
}


def interpolation_nodes(target: str, spacing: str, count: int) -> Array:
    axis = TARGETS[target].axis
    return axis.grid(count) if spacing == "uniform" else axis.from_unit(chebyshev_nodes(count))


def interpolate(target: str, spacing: str, count: int, x: Array) -> Array:
    """The polynomial through `count` nodes, at `x`.

    This is Lagrange's formula. SciPy's barycentric form is unstable on many uniform
    nodes, where it would hide the divergence that this module is here to show.
    """
    nodes = interpolation_nodes(target, spacing, count)
    scale = 4 / np.ptp(nodes)  # keeps the long products within floating-point range
    between, offsets = (
        scale * (nodes[:, None] - nodes) + np.eye(count),
        scale * (x[:, None] - nodes),
    )
    offsets[offsets == 0] = 1e-40
    weights = offsets.prod(axis=1, keepdims=True) / offsets / between.prod(axis=1)
    return weights @ TARGETS[target].function(nodes)


@cache
def sup_error(target: str, spacing: str, count: int) -> float:
    """The largest error on a grid that is densest at the ends, where the errors peak."""
    x = TARGETS[target].axis.from_unit(-np.cos(np.linspace(0, np.pi, 4001)))
    return float(np.abs(interpolate(target, spacing, count, x) - TARGETS[target].function(x)).max())


def unrounded_errors(target: str, count: int, places: Array) -> Array:
    """The errors on uniform nodes in long decimals, which outlast rounding magnified by 2^count.

    `places` lie between the nodes, and count the steps from the first.
    """
    axis, function = TARGETS[target].axis, TARGETS[target].function
    with localcontext(prec=count // 3 + 25):
        low, step = Decimal(axis.low), Decimal(axis.high - axis.low) / (count - 1)
        nodes = np.array([Decimal(j) for j in range(count)])
        signed = np.array([Decimal((-1) ** j * math.comb(count - 1, j)) for j in range(count)])
        terms, x = signed * function(low + step * nodes), np.array([Decimal(p) for p in places])
        found = [(terms / (at - nodes)).sum() / (signed / (at - nodes)).sum() for at in x]
        return np.abs(np.array(found) - function(low + step * x)).astype(float)
