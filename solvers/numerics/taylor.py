"""Truncated multivariate Taylor arithmetic: exact derivatives of any order."""

import itertools
import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array


class Monomials:
    """The monomials in some variables up to a total degree, lowest degree first."""

    def __init__(self, variables: int, order: int) -> None:
        self.order = order
        self.powers = np.array(
            [
                np.bincount(np.array(factors, dtype=int), minlength=variables)
                for degree in range(order + 1)
                for factors in itertools.combinations_with_replacement(range(variables), degree)
            ]
        )
        self.degrees = self.powers.sum(axis=1)
        self.size = len(self.powers)
        self._radix = (order + 1) ** np.arange(variables)
        self._position = np.zeros((order + 1) ** variables, dtype=np.intp)
        self._position[self.powers @ self._radix] = np.arange(self.size)
        self._left, self._right = np.nonzero(self.degrees[:, None] + self.degrees <= order)
        self._product = self.position(self.powers[self._left] + self.powers[self._right])

    def position(self, powers: Any) -> Any:
        """Where the monomials with these exponents stand."""
        return self._position[np.asarray(powers) @ self._radix]

    def multiply(self, a: Array, b: Array) -> Array:
        return np.bincount(self._product, a[self._left] * b[self._right], self.size).view(float)

    def variables(self) -> list["Series"]:
        return [Series(self, row) for row in np.eye(self.powers.shape[1], self.size, k=1)]


@cache
def monomials(variables: int, order: int) -> Monomials:
    return Monomials(variables, order)


class Series:
    """A Taylor polynomial. It supports + - * /, and `np.exp` and `np.log` call its methods."""

    __array_priority__ = 100

    def __init__(self, basis: Monomials, coefficients: Array) -> None:
        self.basis = basis
        self.coefficients = coefficients

    def __add__(self, other: "Series | float") -> "Series":
        if isinstance(other, Series):
            return Series(self.basis, self.coefficients + other.coefficients)
        shifted = self.coefficients.copy()
        shifted[0] += other
        return Series(self.basis, shifted)

    def __mul__(self, other: "Series | float") -> "Series":
        if isinstance(other, Series):
            return Series(self.basis, self.basis.multiply(self.coefficients, other.coefficients))
        return Series(self.basis, self.coefficients * other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: "Series | float") -> "Series":
        return self + other * -1.0

    def __rsub__(self, other: float) -> "Series":
        return self * -1.0 + other

    def __truediv__(self, other: "Series | float") -> "Series":
        if not isinstance(other, Series):
            return self * (1 / other)
        level = other.coefficients[0]
        signs = [(-1.0) ** n / level for n in range(self.basis.order + 1)]
        return self * (other / level)._expand(signs)

    def exp(self) -> "Series":
        level = math.exp(self.coefficients[0])
        return self._expand([level / math.factorial(n) for n in range(self.basis.order + 1)])

    def expm1(self) -> "Series":
        return self.exp() - 1.0

    def log(self) -> "Series":
        level = self.coefficients[0]
        terms = [(-1) ** (n + 1) / n for n in range(1, self.basis.order + 1)]
        return (self / level)._expand([math.log(level), *terms])

    def powers(self) -> list["Series"]:
        """This series to the powers 0 to the order."""
        result = [self * 0.0 + 1.0]
        for _ in range(self.basis.order):
            result.append(result[-1] * self)
        return result

    def _expand(self, terms: Sequence[float]) -> "Series":
        """The sum of terms[n] (self - its constant)^n, by Horner's scheme."""
        deviation = self - self.coefficients[0]
        result = deviation * terms[-1] + terms[-2]
        for term in reversed(terms[:-2]):
            result = result * deviation + term
        return result
