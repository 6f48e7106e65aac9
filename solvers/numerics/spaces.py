"""Functions of (k, z) built from a basis in each.

Coefficients have shape (functions, capital basis, shock basis).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from growthlab.solvers.arrays import Array, Indices, Mask
from growthlab.solvers.numerics.bases import LocalBasis, Polynomials, Tents

Curves = Callable[[Array], Array]
"""Functions of capital at given shocks, stacked along a new first axis."""


@dataclass(frozen=True)
class SpectralSpace:
    """Polynomials in capital. A `complete` space drops the cross terms of high total degree."""

    capital: Polynomials
    shock: Polynomials | LocalBasis
    complete: bool = False

    @cached_property
    def active(self) -> Mask:
        """Which coefficients may differ from zero."""
        total = np.add.outer(np.arange(self.capital.size), np.arange(self.shock.size))
        if self.complete and isinstance(self.shock, Polynomials):
            return total <= max(self.capital.degree, self.shock.degree)
        return total >= 0

    def curves(self, coefficients: Array, z: Array) -> Curves:
        by_shock = self.shock.matrix(z)
        tables = [by_shock @ function.T for function in coefficients]

        def evaluate(k: Array) -> Array:
            by_capital = self.capital.matrix(k)
            return np.array([np.einsum("...i,...i->...", by_capital, table) for table in tables])

        return evaluate

    def on_grid(self, k: Array, z: Array) -> Callable[[Array], Array]:
        """From coefficients to values at a column of `k` by a row of `z`."""
        by_capital, by_shock = self.capital.matrix(k[:, 0]), self.shock.matrix(z[0]).T
        return lambda coefficients: by_capital @ coefficients @ by_shock

    def sensitivity(self, k: Array, z: Array, weight: Array) -> Array:
        """The derivative of sum(weight * f(k, z), axis=-1) in f's coefficients, a row a point."""
        by_capital, by_shock = self.capital.matrix(k), self.shock.matrix(z)
        if k.shape[-1] == 1:
            rows = by_capital[..., 0, :, None] * (weight[..., None, :] @ by_shock)
        else:
            rows = np.swapaxes(by_capital * weight[..., None], -1, -2) @ by_shock
        return rows.reshape(-1, self.capital.size * self.shock.size)

    def fit(self, values: Array, k: Array, z: Array) -> Array:
        """Least-squares coefficients for values on the grid of `k` by `z`."""
        by_capital, by_shock = self.capital.matrix(k), self.shock.matrix(z)
        return _inverse(by_capital) @ values @ _inverse(by_shock).T * self.active


@dataclass(frozen=True)
class LocalSpace:
    """Piecewise-linear in capital; the coefficients are the values at the nodes."""

    capital: Tents
    shock: LocalBasis

    @property
    def active(self) -> Mask:
        return np.ones((self.capital.size, self.shock.size), dtype=bool)

    def curves(self, coefficients: Array, z: Array) -> Curves:
        column, shock_weights = self.shock.stencil(z)
        flat = coefficients.reshape(len(coefficients), -1)

        def along_shocks(start: Indices) -> Array:
            if len(shock_weights) == 1:  # a chain's state
                return flat.take(start, axis=1)
            total = shock_weights[0] * flat.take(start, axis=1)
            for offset, weight in enumerate(shock_weights[1:], start=1):
                total += weight * flat.take(start + offset, axis=1)
            return total

        def evaluate(k: Array) -> Array:
            row, capital_weights = self.capital.stencil(k)
            corner = row * self.shock.size + column
            below, above = along_shocks(corner), along_shocks(corner + self.shock.size)
            return below + capital_weights[1] * (above - below)

        return evaluate

    def on_grid(self, k: Array, z: Array) -> Callable[[Array], Array]:
        return lambda coefficients: self.curves(coefficients, z)(k)

    def sensitivity(self, k: Array, z: Array, weight: Array) -> sparse.csr_array:
        """As in `SpectralSpace`, but sparse, and with one `k` for all of the last axis."""
        by_shock = (weight[..., None, :] @ self.shock.matrix(z)).reshape(-1, self.shock.size)
        row, capital_weights = self.capital.stencil(np.broadcast_to(k[..., 0], weight.shape[:-1]))
        point, column = np.nonzero(by_shock)
        corner = row.ravel()[point] * self.shock.size + column
        data = [by_shock[point, column] * share.ravel()[point] for share in capital_weights]
        places = np.tile(point, 2), np.concatenate([corner, corner + self.shock.size])
        return sparse.csr_array((np.concatenate(data), places), (len(by_shock), self.active.size))


def _inverse(matrix: Array) -> Array:
    return np.linalg.inv(matrix) if len(matrix) == matrix.shape[1] <= 20 else np.linalg.pinv(matrix)


Space = SpectralSpace | LocalSpace
