"""The monomials in some variables up to a total degree."""

import itertools
import math
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from growthlab.solvers.arrays import Array, Indices


class Monomials:
    """They stand lowest degree first: 1, then the variables themselves, then their products.

    `factors[n]` lists the variables of monomial n in ascending order, after a padding of -1.
    """

    def __init__(self, variables: int, order: int) -> None:
        self.variables, self.order = variables, order
        rows = itertools.combinations_with_replacement(range(-1, variables), order)
        self.factors = np.array(list(rows), dtype=np.intp)
        self.size = len(self.factors)
        self.degrees = (self.factors >= 0).sum(axis=1)
        self._radix = (variables + 1) ** np.arange(order)[::-1]
        self._keys = (self.factors + 1) @ self._radix

    def of_degree(self, degree: int) -> slice:
        return slice(count(self.variables, degree - 1), count(self.variables, degree))

    def find(self, factors: Indices) -> Indices:
        """Where the monomials with these factors stand; -1 is no factor."""
        factors = np.sort(factors, axis=-1)[..., -self.order :] + 1
        return np.searchsorted(self._keys, factors @ self._radix[-factors.shape[-1] :])

    @cached_property
    def powers(self) -> Indices:
        """`powers[n, v]` is the exponent of variable v in monomial n."""
        return (self.factors[:, :, None] == np.arange(self.variables)).sum(axis=1)

    def position(self, powers: Any) -> Any:
        """Where the monomials with these exponents stand."""
        reached = np.cumsum(np.asarray(powers)[..., ::-1], axis=-1)
        from_last = (reached[..., None, :] <= np.arange(self.order)[:, None]).sum(axis=-1)
        return self.find(self.variables - 1 - from_last)

    @cached_property
    def parents(self) -> Indices:
        """Monomial n is monomial `parents[n]` times variable `factors[n, -1]`."""
        return self.find(np.pad(self.factors[:, :-1], ((0, 0), (1, 0)), constant_values=-1))

    def at(self, points: Array) -> Array:
        """Their values, a row each, at points that have a row per variable."""
        values = np.empty((self.size, *points.shape[1:]))
        values[0], values[1 : self.variables + 1] = 1, points
        for rows, parents, last in self._by_degree:
            np.multiply(values[parents], points[last], out=values[rows])
        return values

    @cached_property
    def _by_degree(self) -> list[tuple[slice, Indices, Indices]]:
        blocks = map(self.of_degree, range(2, self.order + 1))
        return [(rows, self.parents[rows], self.factors[rows, -1]) for rows in blocks]

    @cached_property
    def pairs(self) -> tuple[Indices, Indices, Indices]:
        """All (left, right, their product) whose product is among the monomials."""
        room = np.array([count(self.variables, self.order - n) for n in range(self.order + 1)])
        partners = room[self.degrees]
        left = np.repeat(np.arange(self.size), partners)
        right = np.arange(len(left)) - np.repeat(np.cumsum(partners) - partners, partners)
        return left, right, self.find(np.hstack([self.factors[left], self.factors[right]]))

    def multiply(self, a: Array, b: Array) -> Array:
        """The product of two polynomials, without its terms above the order."""
        left, right, product = self.pairs
        return np.bincount(product, a[left] * b[right], self.size).view(float)

    def of_polynomials(self, basis: "Monomials", arguments: Array) -> Array:
        """As `at`, where each variable is a polynomial on `basis`: a row of coefficients each."""
        table = np.zeros((self.size, basis.size))
        table[0, 0], table[1 : self.variables + 1] = 1, arguments
        left, right, product = basis.pairs
        for variable, argument in enumerate(arguments if self.order > 1 else ()):
            used = np.flatnonzero(argument[right])
            times = sparse.csr_array(
                (argument[right[used]], (product[used], left[used])), (basis.size,) * 2
            )
            # A monomial's other factors come no later than its last, so they are known by now.
            for rows, parents, last in self._by_degree:
                ending = np.flatnonzero(last == variable)
                table[rows.start + ending] = (times @ table[parents[ending]].T).T
        return table

    def __reduce__(self) -> tuple[Any, ...]:
        return monomials, (self.variables, self.order)


def count(variables: int, order: int) -> int:
    return math.comb(variables + order, order) if order >= 0 else 0


@lru_cache(maxsize=64)
def monomials(variables: int, order: int) -> Monomials:
    return Monomials(variables, order)
