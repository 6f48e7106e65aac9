"""What each operator of a formula computes, on numbers or arrays."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

Functions = dict[str, Callable[..., Any]]


def _as_number(test: Callable[..., Any]) -> Callable[..., Any]:
    return lambda a, b: test(a, b) * np.float64(1)


def _choose(test: Any, a: Any, b: Any) -> Any:
    if isinstance(test, float):
        return a if test > 0 else b
    return np.where(test > 0, a, b)


ARITHMETIC: Functions = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "neg": operator.neg,
}
COMPARISONS: Functions = {
    "<": _as_number(operator.lt),
    ">": _as_number(operator.gt),
    "<=": _as_number(operator.le),
    ">=": _as_number(operator.ge),
    "==": _as_number(operator.eq),
    "!=": _as_number(operator.ne),
}
UNARY: Functions = {
    **{name: getattr(np, name) for name in ("exp", "log", "log10", "sqrt", "cbrt", "abs", "sign")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{f"a{name}": getattr(np, f"arc{name}") for name in ("sin", "cos", "tan")},
    **{f"a{name}": getattr(np, f"arc{name}") for name in ("sinh", "cosh", "tanh")},
    "floor": np.floor,
    "ceil": np.ceil,
    "erf": special.erf,
    "erfc": special.erfc,
    "normcdf": special.ndtr,
    "norminv": special.ndtri,
    "normpdf": lambda x: np.exp(-x * x / 2) / np.sqrt(2 * np.pi),
}
# choose(test, a, b) is a where test > 0, and b elsewhere.
NUMERIC: Functions = (
    ARITHMETIC | COMPARISONS | UNARY | {"max": np.maximum, "min": np.minimum, "choose": _choose}
)
