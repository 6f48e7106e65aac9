"""Formulas as graphs in which equal parts are one object.

Nothing here recurses, so a formula may be as deep as memory allows.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from growthlab.solvers.numerics.symbolic.operators import NUMERIC

Key = tuple[str, int | None]
"""A symbol's name and its date relative to today; None is the steady state."""


class Expr:
    """A number, a symbol, or an operator with arguments. Make one with the functions below."""

    __slots__ = ("__weakref__", "args", "op", "value")
    op: str
    args: tuple["Expr", ...]
    value: Any  # a number's float, or a symbol's key

    def __add__(self, other: "Expr | float") -> "Expr":
        return apply("+", self, _lifted(other))

    def __sub__(self, other: "Expr | float") -> "Expr":
        return apply("-", self, _lifted(other))

    def __mul__(self, other: "Expr | float") -> "Expr":
        return apply("*", self, _lifted(other))

    def __truediv__(self, other: "Expr | float") -> "Expr":
        return apply("/", self, _lifted(other))

    def __pow__(self, other: "Expr | float") -> "Expr":
        return apply("^", self, _lifted(other))

    def __neg__(self) -> "Expr":
        return apply("neg", self)


_existing: "WeakValueDictionary[tuple, Expr]" = WeakValueDictionary()


def _node(op: str, args: tuple[Expr, ...], value: Any = None) -> Expr:
    if (node := _existing.get(key := (op, args, value))) is None:
        node = Expr()
        node.op, node.args, node.value = key
        _existing[key] = node
    return node


def number(value: float) -> Expr:
    return _node("number", (), float(value) + 0.0)


def symbol(name: str, shift: int | None = 0) -> Expr:
    return _node("symbol", (), (name, shift))


ZERO, ONE = number(0), number(1)


def _lifted(value: Expr | float) -> Expr:
    return value if isinstance(value, Expr) else number(value)


def apply(op: str, *args: Expr) -> Expr:
    """The operator's node, or something simpler that has the same value."""
    a, b = args[0], args[-1]
    if op in NUMERIC and a.op == "number":
        if op == "choose":
            return args[1] if a.value > 0 else b
        if b.op == "number":
            with np.errstate(all="ignore"):
                return number(NUMERIC[op](*(np.float64(arg.value) for arg in args)))
    return _simplified(op, args) or _node(op, args)


def _simplified(op: str, args: tuple[Expr, ...]) -> Expr | None:
    a, b = args[0], args[-1]
    if op == "*":
        return ZERO if a is ZERO or b is ZERO else b if a is ONE else a if b is ONE else None
    if op == "+":
        return b if a is ZERO else a if b is ZERO else None
    if op == "-":
        return ZERO if a is b else a if b is ZERO else -b if a is ZERO else None
    if op == "/":
        return a if a is ZERO or b is ONE else None
    if op == "^":
        return a if b is ONE else ONE if b is ZERO else None
    if op == "neg":
        return a.args[0] if a.op == "neg" else None
    return b if op == "choose" and args[1] is b else None


def walk(roots: Iterable[Expr]) -> list[Expr]:
    """Every node once, each after its arguments."""
    done: dict[Expr, None] = {}
    stack = list(roots)[::-1]
    while stack:
        node = stack[-1]
        if node not in done and (waiting := [arg for arg in node.args if arg not in done]):
            stack += waiting[::-1]
        else:
            done[stack.pop()] = None
    return list(done)


def symbols(*roots: Expr) -> list[Key]:
    return [node.value for node in walk(roots) if node.op == "symbol"]


def rebuilt(roots: Sequence[Expr], change: Callable[[Expr], Expr | None]) -> list[Expr]:
    """The formulas with each node, from the leaves up, replaced by what `change` gives, if any."""
    new: dict[Expr, Expr] = {}
    for node in walk(roots):
        args = tuple([new[arg] for arg in node.args])
        copy = node if args == node.args else apply(node.op, *args)
        new[node] = change(copy) or copy
    return [new[root] for root in roots]


def substituted(roots: Sequence[Expr], value_of: Callable[..., Expr | None]) -> list[Expr]:
    """The formulas with each symbol replaced by `value_of(name, shift)`, unless that is None."""
    new: dict[Expr, Expr] = {}
    for node in walk(roots):
        if node.op == "symbol":
            new[node] = value_of(*node.value) or node
        else:
            args = tuple([new[arg] for arg in node.args])
            new[node] = node if args == node.args else apply(node.op, *args)
    return [new[root] for root in roots]


def shifted(root: Expr, periods: int | None, dated: Mapping[str, Any] | set[str]) -> Expr:
    """The formula some periods later, or at the steady state. Only `dated` names have dates."""

    def later(name: str, shift: int | None) -> Expr | None:
        if name not in dated or shift is None:
            return None
        return symbol(name, None if periods is None else shift + periods)

    return root if periods == 0 else substituted([root], later)[0]
