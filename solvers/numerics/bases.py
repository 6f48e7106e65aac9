"""One-dimensional families of basis functions."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.polynomial import legendre, polynomial

from growthlab.solvers.arrays import Array, Indices

_FEW_POINTS = 100

Stencil = tuple[Indices, list[Array]]
"""The first basis function that is not zero at each point, and the values from there on."""


@dataclass(frozen=True)
class Axis:
    """An interval, mapped onto [-1, 1] evenly in x, in log x or in exp x."""

    low: float
    high: float
    scale: Literal["linear", "log", "exp"] = "linear"

    def to_unit(self, x: Array) -> Array:
        low, high = self._ends
        return (self._warp(x) - low) * (2 / (high - low)) - 1

    def from_unit(self, u: Array) -> Array:
        low, high = self._ends
        warped = low + (u + 1) * (high - low) / 2
        if self.scale == "linear":
            return warped
        return np.exp(warped) if self.scale == "log" else np.log(warped)

    def grid(self, points: int) -> Array:
        grid = self.from_unit(np.linspace(-1, 1, points))
        grid[[0, -1]] = self.low, self.high
        return grid

    def _warp(self, x: Array) -> Array:
        if self.scale == "linear":
            return x
        return np.log(x) if self.scale == "log" else np.exp(x)

    @cached_property
    def _ends(self) -> list[float]:
        return self._warp(np.array([self.low, self.high])).tolist()


def chebyshev_nodes(count: int) -> Array:
    """The zeros of the Chebyshev polynomial of this degree, ascending."""
    return -np.cos(np.pi * (np.arange(count) + 0.5) / count)


@dataclass(frozen=True)
class Polynomials:
    """Polynomials up to a degree: "chebyshev", "legendre", or "ordinary" powers on [0, 1].

    High degrees explode just outside the axis. So they are followed only until the last Chebyshev
    polynomial reaches `overshoot`, and continued as straight lines from there.
    """

    axis: Axis
    degree: int
    family: str = "chebyshev"
    overshoot: float = 1e3

    @property
    def size(self) -> int:
        return self.degree + 1

    def matrix(self, x: Array) -> Array:
        """Every basis function at `x`, along a new last axis."""
        x = np.asarray(x)
        if x.size > _FEW_POINTS:
            return self._matrix(x)
        # A Newton step asks for the same few points several times.
        if (known := self._recent.get(key := (x.shape, x.tobytes()))) is None:
            if len(self._recent) > 5:
                self._recent.clear()
            known = self._recent[key] = self._matrix(x)
            known.flags.writeable = False
        return known

    @cached_property
    def _recent(self) -> dict[tuple, Array]:
        return {}

    def _matrix(self, x: Array) -> Array:
        u = self.axis.to_unit(x)
        if self.family == "chebyshev" and 0 < u.size <= _FEW_POINTS and np.abs(u).max() <= 1:
            return np.cos(np.arccos(u)[..., None] * np.arange(self.size))
        reach = math.cosh(math.acosh(self.overshoot) / max(self.degree, 1))
        outside = np.abs(u) > reach
        if not outside.any():
            return self.on_unit(u)
        values, edge = self.on_unit(np.clip(u, -reach, reach)), np.sign(u[outside]) * reach
        slope = (self.on_unit(edge) - self.on_unit(edge * 0.9)) / (0.1 * edge[:, None])
        values[outside] += slope * (u[outside] - edge)[:, None]
        return values

    def combine(self, coefficients: Array, x: Array) -> Array:
        """The sum of the basis functions at `x`, weighted along the last axis of `coefficients`."""
        return np.einsum("...i,...i->...", self.matrix(x), coefficients)

    def on_unit(self, u: Array) -> Array:
        if self.family == "ordinary":
            values = polynomial.polyvander((u + 1) / 2, self.degree)
        elif self.family == "legendre":
            values = legendre.legvander(u, self.degree)
        elif np.size(u) <= _FEW_POINTS:
            return _chebyshev_by_angles(np.asarray(u), self.size)
        else:
            return _chebyshev_by_recurrence(u, self.size)
        return np.asarray(values, dtype=float).reshape(*np.shape(u), self.size)


def _chebyshev_by_recurrence(u: Array, size: int) -> Array:
    """NumPy's `chebvander` without its checks and temporaries, which take half of its time."""
    values, twice = np.empty((max(size, 2), *u.shape)), 2 * u
    values[0], values[1] = 1, u
    for before, last, new in zip(values, values[1:], values[2:], strict=False):
        np.multiply(last, twice, out=new)
        new -= before
    return values[:size].transpose(*range(1, u.ndim + 1), 0)


def _chebyshev_by_angles(u: Array, size: int) -> Array:
    """On a few points this beats the recurrence, which needs a NumPy call per degree."""
    inside, degrees = np.minimum(np.maximum(u, -1), 1), np.arange(size)
    values = np.cos(np.arccos(inside)[..., None] * degrees)
    if (inside != u).any():
        values *= np.cosh(np.arccosh(np.maximum(np.abs(u), 1))[..., None] * degrees)
    return values


class LocalBasis:
    """Functions that are 1 at one node, 0 at the others, and 0 away from their node."""

    nodes: Array

    @property
    def size(self) -> int:
        return len(self.nodes)

    def stencil(self, x: Array) -> Stencil:
        raise NotImplementedError

    def matrix(self, x: Array) -> Array:
        """Every basis function at `x`, along a new last axis."""
        first, weights = self.stencil(np.ravel(x))
        values = np.zeros((first.size, self.size))
        for offset, weight in enumerate(weights):
            values[np.arange(first.size), first + offset] = weight
        return values.reshape(*np.shape(x), self.size)


class Indicators(LocalBasis):
    """One function per state of a Markov chain."""

    def __init__(self, states: Array) -> None:
        self.nodes = states
        self._order = np.argsort(states)
        self._between = (states[self._order][1:] + states[self._order][:-1]) / 2
        self._rows = np.eye(len(states))[self._order]

    def stencil(self, x: Array) -> Stencil:
        return self._order[self._between.searchsorted(x)], [np.ones(np.shape(x))]

    def matrix(self, x: Array) -> Array:
        return self._rows[self._between.searchsorted(x)]


class Tents(LocalBasis):
    """Piecewise-linear interpolation, in x or log x, continued straight beyond the nodes."""

    def __init__(self, nodes: Array, log: bool = False) -> None:
        self.nodes = nodes
        self.log = log
        self._knots = np.log(nodes) if log else nodes

    def stencil(self, x: Array) -> Stencil:
        x = np.log(x) if self.log else x
        first = np.searchsorted(self._knots[1:-1], x, side="right")
        left = self._knots[first]
        share = (x - left) / (self._knots[first + 1] - left)
        return first, [1 - share, share]


class LocalCubics(LocalBasis):
    """Interpolation by the cubic through the four nearest nodes, continued straight beyond."""

    def __init__(self, nodes: Array) -> None:
        self.nodes = nodes
        self._knots = np.array([nodes[n : len(nodes) - 3 + n] for n in range(4)])
        gaps = self._knots[:, None] - self._knots + np.eye(4)[..., None]
        self._scales = 1 / gaps.prod(axis=1)

    def stencil(self, x: Array) -> Stencil:
        inside = np.minimum(np.maximum(x, self.nodes[0]), self.nodes[-1])
        first = self.nodes[2:-2].searchsorted(inside, side="right")
        a, b, c, d = inside - self._knots[:, first]
        low, high = a * b, c * d
        weights = np.array([b * high, a * high, low * d, low * c]) * self._scales[:, first]
        if (inside != x).any():
            below = np.minimum(x - inside, 0) / (self.nodes[1] - self.nodes[0])
            above = np.maximum(x - inside, 0) / (self.nodes[-1] - self.nodes[-2])
            weights += [-below, below, -above, above]
        return first, list(weights)


def interpolating_basis(nodes: Array) -> LocalBasis:
    """The most accurate local basis that this many ascending nodes allow."""
    if len(nodes) >= 4:
        return LocalCubics(nodes)
    return Tents(nodes) if len(nodes) > 1 else Indicators(nodes)
