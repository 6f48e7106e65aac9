"""The grids of capital and shocks on which the Bellman equation is solved."""

import dataclasses
import math

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.methods.shared.domain import capital_axis
from growthlab.solvers.models.growth.neoclassical import is_neoclassical
from growthlab.solvers.models.protocol import Domain, Model
from growthlab.solvers.models.shocks import AR1
from growthlab.solvers.numerics.bases import Tents, interpolating_basis
from growthlab.solvers.numerics.quadrature import normal_trapezoid

_MESH_SIZES = {"cubic": 0.012, "schumaker": 0.006, "linear": 0.0015}  # in log capital
_MOST_AUTOMATIC_STATES = 400_000  # beyond this, accuracy gives way to time and memory
_FEWEST_POINTS = 60  # so that a narrow domain still resolves the value's curvature
_SHOCK_QUADRATURE = 101  # nodes; many, as the interpolant has kinks and the matrix is built once


def automatic_points(model: Model, domain: Domain, interpolation: str, states: int) -> int:
    """Enough points for consumption to about 1e-3."""
    steady = model.steady_state
    if model.capital_bounds is not None:
        span, step = 3.0, _MESH_SIZES.get(interpolation, 0.001)
    else:
        span = math.log(domain.k_max / domain.k_min)
        step = _MESH_SIZES.get(interpolation, min(0.001 * steady.c / steady.k, 0.0005))
    return min(max(math.ceil(span / step), _FEWEST_POINTS), _MOST_AUTOMATIC_STATES // states)


def with_sustainable_bottom(model: Model, domain: Domain, z_min: float) -> Domain:
    """Lower the domain until its least capital can be kept up under the worst shock.

    The grid forbids less, so keeping it up must leave something to consume: here, half of the
    steady state's share of output.
    """
    if not is_neoclassical(model) or model.delta == 0:
        return domain
    steady = model.steady_state
    affordable = (1 + steady.i / steady.y) / 2 * model.output(1.0, z_min, steady.l)
    bottom = float(affordable / model.delta) ** (1 / (1 - model.alpha))
    return dataclasses.replace(domain, k_min=min(domain.k_min, bottom))


def capital_grid(model: Model, domain: Domain, points: int, spacing: str, discrete: bool) -> Array:
    axis = capital_axis(model, domain, log=spacing == "logs")
    if discrete and model.constrained and axis.scale == "log":
        # Stretch the grid a little, so that depreciation leads from node to node and zero
        # investment is among the choices.
        wear = -math.log(float(model.capital_floor(np.array(1.0))))
        nodes_per_period = math.floor(wear * (points - 1) / math.log(axis.high / axis.low) + 1e-6)
        if nodes_per_period >= 3:
            return axis.low * np.exp(np.arange(points) * wear / nodes_per_period)
    return axis.grid(points)


def shock_grid(
    model: Model, domain: Domain, points: int, discretization: str, smooth: bool
) -> tuple[Array, Array]:
    """Ascending shock states, and the matrix that takes expectations over them."""
    process = model.process
    if isinstance(process, AR1) and discretization == "quadrature":
        levels = np.linspace(np.exp(domain.z_min), np.exp(domain.z_max), points)
        z_next, weights = process.tomorrow(np.log(levels), normal_trapezoid(_SHOCK_QUADRATURE))
        return np.log(levels), weights @ shock_weights(levels, np.exp(z_next), smooth)
    chain = process.chain(points, discretization) if isinstance(process, AR1) else process
    order = np.argsort(chain.states)
    return chain.states[order], chain.matrix[np.ix_(order, order)]


def shock_weights(levels: Array, reached: Array, smooth: bool) -> Array:
    """What interpolates values at `levels` of productivity to those `reached`, along a new axis."""
    basis = interpolating_basis(levels) if smooth else Tents(levels)
    return basis.matrix(np.clip(reached, levels[0], levels[-1]))


def mesh_size(grid: Array, z: Array) -> float:
    """The diagonal of the largest cell, in capital and the level of productivity."""
    return float(np.hypot(np.diff(grid).max(), np.diff(np.exp(z)).max(initial=0)))
