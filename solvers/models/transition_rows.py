"""Rows of transition probabilities, which must sum to 1 but for rounding."""

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError

_EXACT = 1e-9  # closer rows are left alone, so that a saved chain comes back bit for bit
_SINGLE_PRECISION = 1e-6
_LARGEST_ROUNDING = 0.021


def rescaled(matrix: Array) -> Array:
    """`matrix` with rows that sum to 1. A row that misses by more than rounding is an error."""
    if (matrix < 0).any():
        raise InputError("The transition matrix has a negative probability.")
    result = matrix.copy()
    for number, row in enumerate(result, start=1):
        total = _total(row)
        if not sums_to_one(row):
            fault = f"Row {number} of the transition matrix sums to {total:.10g}, not 1."
            raise InputError(fault + _likely_cause(matrix))
        if abs(total - 1) > _EXACT:
            row /= total
    return result


def sums_to_one(row: Array) -> bool:
    """Whether these are probabilities that miss 1 by no more than their rounding explains."""
    miss = abs(_total(row) - 1)
    if not miss <= _LARGEST_ROUNDING or (row < 0).any():
        return False
    return miss <= _SINGLE_PRECISION or miss <= _rounding(row) + _SINGLE_PRECISION


def _rounding(row: Array) -> float:
    """The most that rounding can have moved the sum.

    The digits are read from the values, so 0.0082 has four places however it was stored. A row may
    have been rounded to decimal places (two or more) or to significant digits (three or more).
    """
    positive = row[row > 1e-30]
    leading = 10.0 ** np.floor(np.log10(positive))
    to_places = (len(row) * 10.0**-p / 2 for p in range(2, 8) if _whole(positive * 10.0**p))
    to_digits = (
        float(leading.sum()) * 10.0**-p / 2
        for p in range(2, 7)
        if _whole(positive / leading * 10.0**p)
    )
    return max(next(to_places, len(row) * 5e-9), next(to_digits, 0.0))


def _whole(numbers: Array) -> bool:
    """Whether all are whole numbers, in single precision."""
    return bool((np.abs(numbers - np.round(numbers)) <= 1.2e-7 * numbers).all())


def _total(row: Array) -> float:
    with np.errstate(over="ignore", invalid="ignore"):
        return float(row.sum())


def _likely_cause(matrix: Array) -> str:
    if all(map(sums_to_one, matrix.T)):
        return " The columns sum to 1 but the rows do not. Transpose it."
    if all(abs(_total(row) - 100) <= 100 * _LARGEST_ROUNDING for row in matrix):
        return " The rows sum to 100. Add % signs, or divide by 100."
    return ""
