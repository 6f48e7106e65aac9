"""Truncated multivariate Taylor arithmetic: exact derivatives of any order."""

import math
from collections.abc import Sequence

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.numerics.monomials import Monomials


def variables_of(basis: Monomials) -> list["Series"]:
    return [Series(basis, row) for row in np.eye(basis.variables, basis.size, k=1)]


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
        return -self + other

    def __neg__(self) -> "Series":
        return Series(self.basis, -self.coefficients)

    def __truediv__(self, other: "Series | float") -> "Series":
        if not isinstance(other, Series):
            return self * (1 / other)
        level = other.coefficients[0]
        signs = [(-1.0) ** n / level for n in range(self.basis.order + 1)]
        return self * (other / level).composed(signs)

    def exp(self) -> "Series":
        level = math.exp(self.coefficients[0])
        return self.composed([level / math.factorial(n) for n in range(self.basis.order + 1)])

    def expm1(self) -> "Series":
        return self.exp() - 1.0

    def log(self) -> "Series":
        level = self.coefficients[0]
        terms = [(-1) ** (n + 1) / n for n in range(1, self.basis.order + 1)]
        return (self / level).composed([math.log(level), *terms])

    def powers(self) -> list["Series"]:
        """This series to the powers 0 to the order."""
        result = [self * 0.0 + 1.0]
        for _ in range(self.basis.order):
            result.append(result[-1] * self)
        return result

    def composed(self, terms: Sequence[float]) -> "Series":
        """The sum of terms[n] (self - its constant)^n, by Horner's scheme."""
        deviation = self - self.coefficients[0]
        result = deviation * terms[-1] + terms[-2]
        for term in reversed(terms[:-2]):
            result = result * deviation + term
        return result
