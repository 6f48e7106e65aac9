"""Exact first derivatives of formulas, as formulas."""

import math
from collections.abc import Callable, Container, Sequence

from growthlab.solvers.numerics.symbolic.expressions import ONE, ZERO, Expr, Key, apply, walk

Gradient = dict[Key, Expr]

_SLOPES: dict[str, Callable[[Expr, Expr], Expr]] = {  # of f at x
    "exp": lambda x, f: f,
    "log": lambda x, f: ONE / x,
    "log10": lambda x, f: ONE / (x * math.log(10)),
    "sqrt": lambda x, f: ONE / (f * 2),
    "cbrt": lambda x, f: ONE / (f * f * 3),
    "abs": lambda x, f: apply("sign", x),
    "sin": lambda x, f: apply("cos", x),
    "cos": lambda x, f: -apply("sin", x),
    "tan": lambda x, f: f * f + 1,
    "sinh": lambda x, f: apply("cosh", x),
    "cosh": lambda x, f: apply("sinh", x),
    "tanh": lambda x, f: ONE - f * f,
    "asin": lambda x, f: (ONE - x * x) ** -0.5,
    "acos": lambda x, f: -((ONE - x * x) ** -0.5),
    "atan": lambda x, f: ONE / (x * x + 1),
    "asinh": lambda x, f: (x * x + 1) ** -0.5,
    "acosh": lambda x, f: (x * x - 1) ** -0.5,
    "atanh": lambda x, f: ONE / (ONE - x * x),
    "erf": lambda x, f: apply("exp", -x * x) * (2 / math.sqrt(math.pi)),
    "erfc": lambda x, f: apply("exp", -x * x) * (-2 / math.sqrt(math.pi)),
    "normcdf": lambda x, f: apply("normpdf", x),
    "norminv": lambda x, f: ONE / apply("normpdf", f),
    "normpdf": lambda x, f: -x * f,
}


def gradients(roots: Sequence[Expr], wanted: Container[Key]) -> list[Gradient]:
    """Each formula's derivatives in the `wanted` symbols, without those that are plainly zero."""
    found: dict[Expr, Gradient] = {}
    for node in walk(roots):
        if not node.args:
            found[node] = {node.value: ONE} if node.op == "symbol" and node.value in wanted else {}
        else:
            parts = [found[arg] for arg in node.args]
            found[node] = _chain_rule(node, parts) if any(parts) else {}
    return [{key: x for key, x in found[root].items() if x is not ZERO} for root in roots]


def _chain_rule(node: Expr, parts: list[Gradient]) -> Gradient:
    op, a, b = node.op, node.args[0], node.args[-1]
    if op in ("choose", "max", "min"):
        # The branch that is not taken may be undefined, so it cannot be multiplied by zero.
        test = a if op == "choose" else a - b if op == "max" else b - a
        first, second = parts[-2:]
        return {
            key: apply("choose", test, first.get(key, ZERO), second.get(key, ZERO))
            for key in first | second
        }
    total: Gradient = {}
    for place, part in enumerate(parts):
        if part and (slope := _partial(node, place)) is not ZERO:
            for key, inner in part.items():
                total[key] = total[key] + slope * inner if key in total else slope * inner
    return total


def _partial(node: Expr, place: int) -> Expr:
    op, a, b = node.op, node.args[0], node.args[-1]
    if op in ("+", "-", "neg"):
        return -ONE if op == "neg" or (op == "-" and place) else ONE
    if op == "*":
        return a if place else b
    if op == "/":
        return -node / b if place else ONE / b
    if op == "^":
        if place:
            return node * apply("log", a)
        # With a power that is a parameter and happens to be 0, the slope at 0 is still 0.
        return apply("choose", apply("abs", b), b * a ** (b - 1), ZERO)
    return _SLOPES[op](a, node) if op in _SLOPES else ZERO
