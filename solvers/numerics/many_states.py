"""Functions of any number of states on [-1, 1] each. Points have a row per state."""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from growthlab.solvers.arrays import Array, Indices
from growthlab.solvers.numerics.bases import LocalBasis, chebyshev_nodes
from growthlab.solvers.numerics.monomials import count, monomials

_CHUNK = 400_000  # terms times points at a time, which stay in the processor's cache
_NUDGE = 1e-6


class Space(ABC):
    size: int

    @abstractmethod
    def values(self, coefficients: Array, points: Array) -> Array:
        """A row per function, as `coefficients` has."""

    def slopes(self, coefficients: Array, points: Array) -> Array:
        """By (function, state, point)."""
        here = self.values(coefficients, points)
        moved = [
            self.values(coefficients, points + _NUDGE * axis[:, None])
            for axis in np.eye(len(points))
        ]
        return (np.array(moved).reshape(-1, *here.shape) - here).swapaxes(0, 1) / _NUDGE


class Products(Space):
    """Products of Chebyshev polynomials, with a row of `degrees` each.

    The first is the constant, and with any product come all those of lower degrees.
    """

    def __init__(self, degrees: Indices) -> None:
        self.degrees = degrees[np.argsort((degrees > 0).sum(axis=1), kind="stable")]
        self.size, self.highest = len(degrees), int(degrees.max(initial=0))
        self._place = {tuple(row): n for n, row in enumerate(self.degrees.tolist())}

    @cached_property
    def _steps(self) -> list[tuple[slice, Indices, Indices]]:
        """Each product is one with a factor fewer, times a polynomial in one state."""
        factors, steps = (self.degrees > 0).sum(axis=1), []
        for many in range(1, factors.max() + 1):
            rows = np.flatnonzero(factors == many)
            rest, state = self.degrees[rows], (self.degrees[rows] > 0).argmax(axis=1)
            degree = rest[np.arange(len(rows)), state]
            rest[np.arange(len(rows)), state] = 0
            parents = np.array([self._place[tuple(row)] for row in rest.tolist()])
            steps.append((slice(rows[0], rows[-1] + 1), parents, degree * rest.shape[1] + state))
        return steps

    def matrix(self, points: Array) -> Array:
        """A row per product."""
        single = np.ones((max(self.highest, 1) + 1, *points.shape))
        single[1] = points
        for n in range(2, self.highest + 1):
            np.subtract(2 * points * single[n - 1], single[n - 2], out=single[n])
        single = single.reshape(-1, points.shape[1])
        table = np.empty((self.size, points.shape[1]))
        table[0] = 1
        for rows, parents, last in self._steps:
            np.multiply(table[parents], single[last], out=table[rows])
        return table

    def values(self, coefficients: Array, points: Array) -> Array:
        width = max(_CHUNK // self.size, 64)
        if points.shape[1] <= width:
            return coefficients @ self.matrix(points)
        pieces = range(0, points.shape[1], width)
        return np.hstack([coefficients @ self.matrix(points[:, at : at + width]) for at in pieces])

    def slopes(self, coefficients: Array, points: Array) -> Array:
        derived = (coefficients @ self._derivatives).reshape(-1, self.size)
        return self.values(derived, points).reshape(len(coefficients), *points.shape)

    @cached_property
    def _derivatives(self) -> sparse.csr_array:
        """T_n' = 2n (T_(n-1) + T_(n-3) + ...), with half of that for T_0."""
        matrix = sparse.dok_array((self.size, self.size * self.degrees.shape[1]))
        for term, state in np.argwhere(self.degrees).tolist():
            row = self.degrees[term].tolist()
            degree = row[state]
            for row[state] in range(degree - 1, -1, -2):
                matrix[term, state * self.size + self._place[tuple(row)]] = degree * (
                    1 + (row[state] > 0)
                )
        return matrix.tocsr()


class Grid(Space):
    """Interpolation between values on the tensor grid of one local basis."""

    def __init__(self, basis: LocalBasis, states: int) -> None:
        self.basis, self.size = basis, basis.size**states
        self.nodes = tensor_grid(basis.nodes, states)

    def values(self, coefficients: Array, points: Array) -> Array:
        stencils = [self.basis.stencil(row) for row in points]
        first = np.zeros(points.shape[1], dtype=np.intp)
        corners: list[tuple[int, Array]] = [(0, np.ones(1))]
        for start, weights in stencils:
            first = first * self.basis.size + start
            corners = [
                (at * self.basis.size + n, w * more)
                for at, w in corners
                for n, more in enumerate(weights)
            ]
        return sum((coefficients.take(first + at, axis=1) * w for at, w in corners), np.array(0.0))


def tensor_grid(nodes: Any, states: int) -> Any:
    return nodes[np.indices((len(nodes),) * states).reshape(states, len(nodes) ** states)]


def terms(kind: str, states: int, degree: int) -> int:
    """How many products a basis has. For Smolyak's, `degree` is the level."""
    if kind != "smolyak":
        return (degree + 1) ** states if kind == "tensor" else count(states, degree)
    ways = np.ones(1, dtype=object)
    for _ in range(states):
        ways = np.convolve(
            ways, np.array([1] + [2 ** max(n - 1, 1) for n in range(1, degree + 1)], dtype=object)
        )
    return int(ways[: degree + 1].sum())


@lru_cache(maxsize=32)
def polynomials(kind: str, states: int, degree: int) -> tuple[Products, Array | None]:
    """The basis, and its nodes of collocation. A complete basis has none of its own."""
    if kind == "complete" or not states:
        return Products(monomials(states, degree).powers), None
    if kind == "tensor":
        degrees = tensor_grid(np.arange(degree + 1), states).T
        return Products(degrees), tensor_grid(chebyshev_nodes(degree + 1), states)
    degrees = np.array(list(_smolyak(states, degree)))
    return Products(degrees), _nested_nodes(degree)[degrees].T


def _smolyak(states: int, level: int) -> Iterator[tuple[int, ...]]:
    """Level n of one state adds the degrees, and the nodes, from 2^(n-1) + 1 to 2^n (Judd, Maliar,
    Maliar and Valero 2014)."""
    added = [
        range(1),
        range(1, 3),
        *(range(2 ** (n - 1) + 1, 2**n + 1) for n in range(2, level + 1)),
    ]
    for levels in monomials(states, level).powers:
        yield from itertools.product(*(added[n] for n in levels))


def _nested_nodes(level: int) -> Array:
    odd = [(2 * j + 1) / 2**n for n in range(2, level + 1) for j in range(2 ** (n - 1))]
    return np.cos(math.pi * np.array([0.5, 0, 1, *odd]))
