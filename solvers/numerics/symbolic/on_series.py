"""The operators on Taylor series, with which a program gives exact derivatives of any order."""

import math
from functools import cache, partial
from typing import Any

import numpy as np

from growthlab.solvers.numerics.symbolic.derivatives import gradients
from growthlab.solvers.numerics.symbolic.expressions import ZERO, apply, symbol
from growthlab.solvers.numerics.symbolic.operators import (
    ARITHMETIC,
    COMPARISONS,
    NUMERIC,
    UNARY,
    Functions,
)
from growthlab.solvers.numerics.symbolic.programs import Program
from growthlab.solvers.numerics.taylor import Series


def _level(x: Any) -> Any:
    return x.coefficients[0] if isinstance(x, Series) else x


@cache
def _taylor_terms(op: str, order: int) -> Program:
    x = ("x", 0)
    derivatives = [apply(op, symbol(*x))]
    for _ in range(order):
        derivatives.append(gradients(derivatives[-1:], [x])[0].get(x, ZERO))
    return Program([each / math.factorial(n) for n, each in enumerate(derivatives)], [x])


def _unary(op: str, x: Any) -> Any:
    if not isinstance(x, Series):
        return NUMERIC[op](x)
    return x.composed(_taylor_terms(op, x.basis.order).run([_level(x)]))


def _power(base: Any, power: Any) -> Any:
    if isinstance(power, Series):
        return _unary("exp", power * _unary("log", base))
    if not isinstance(base, Series):
        return base**power
    terms, binomial = [], 1.0
    for n in range(base.basis.order + 1):
        terms.append(binomial and binomial * _level(base) ** (power - n))  # x^2 is smooth at 0
        binomial *= (power - n) / (n + 1)
    return base.composed(terms)


def _divide(top: Any, bottom: Any) -> Any:
    return top * _power(bottom, np.float64(-1)) if isinstance(bottom, Series) else top / bottom


def _compare(op: str, a: Any, b: Any) -> Any:
    return NUMERIC[op](_level(a), _level(b))


ON_SERIES: Functions = {
    **ARITHMETIC,
    **{op: partial(_unary, op) for op in UNARY},
    **{op: partial(_compare, op) for op in COMPARISONS},
    "/": _divide,
    "^": _power,
    "choose": lambda test, a, b: a if _level(test) > 0 else b,
}
