"""Each equation as a sum of terms a(today) E[b(tomorrow)], so that only the E[b] are unknown.

Powers of products and exponentials of sums are taken apart. Each b depends on tomorrow and on the
`arguments`: the states that today leaves, and whatever else of today could not be taken out.
"""

from functools import lru_cache

from growthlab.solvers.models.equations.blocks import blocks_of
from growthlab.solvers.models.equations.system import System
from growthlab.solvers.numerics.symbolic.expressions import (
    ONE,
    ZERO,
    Expr,
    Key,
    apply,
    number,
    rebuilt,
    shifted,
    substituted,
    symbol,
    symbols,
    walk,
)
from growthlab.solvers.numerics.symbolic.programs import Jacobian, Program

Terms = list[tuple[Expr, Expr]]
_MOST_TERMS = 24


class Expectations:
    """`today` gives the residuals from the system's inputs and then the expectations; its Jacobian
    is in today's variables and then those. `integrands` gives the b from the system's inputs, and
    its Jacobian is in all the system's unknowns. `arguments` index those unknowns.
    """

    def __init__(self, system: System) -> None:
        separated = _Separation(system)
        integrands: dict[Expr, Key] = {}
        residuals = []
        for residual in system.residuals:
            total = ZERO
            for a, b in separated.of_equation(residual):
                if b is not ONE:
                    a *= symbol(*integrands.setdefault(b, (f"expectation {len(integrands)}", 0)))
                total += a
            residuals.append(total)
        passive = blocks_of(system).passive  # it is held at rest, and solved for afterwards
        for row, name in zip(
            passive.rows, (system.names[n] for n in passive.variables), strict=True
        ):
            residuals[row] = symbol(name) - symbol(name, None)
        used = {*symbols(*integrands), *separated.states}
        self.arguments = [n for n, key in enumerate(system.unknowns) if key in used and key[1] != 1]
        self.count = len(integrands)
        inputs, now = [*system.inputs, *integrands.values()], [(name, 0) for name in system.names]
        self.today = Program(rebuilt(residuals, separated.guarded), inputs)
        self.today_slopes = Jacobian(residuals, [*now, *integrands.values()], inputs)
        self.integrands = Program(list(integrands), system.inputs)
        self.integrand_slopes = Jacobian(list(integrands), system.unknowns, system.inputs)


expectations_of = lru_cache(maxsize=16)(Expectations)


class _Separation:
    def __init__(self, system: System) -> None:
        self.states = {(system.names[n], 0) for n in blocks_of(system).states}
        self._dated, self._shocks = {*system.names}, set(system.shocks)
        moving = set(system.unknowns) - self.states
        self._terms: dict[Expr, Terms] = {}
        self._ahead: set[Expr] = set()  # those with a lead
        self._present: set[Expr] = set()  # with something of today other than a state
        self._varying: set[Expr] = set()
        for node in walk(system.residuals):
            key = node.value if node.op == "symbol" else None
            if (key in moving and key[1] == 1) or self._ahead.intersection(node.args):  # type: ignore[index]
                self._ahead.add(node)
            if (key in moving and key[1] != 1) or self._present.intersection(node.args):  # type: ignore[index]
                self._present.add(node)
            if key in moving or key in self.states or self._varying.intersection(node.args):
                self._varying.add(node)
            if node in self._ahead and node in self._present:
                self._terms[node] = _merged(self._taken_apart(node) or [(ONE, node)])

    def of(self, node: Expr) -> Terms:
        return self._terms.get(node) or [(ONE, node) if node in self._ahead else (node, ONE)]

    def of_equation(self, residual: Expr) -> Terms:
        """A side that is known today stays out of the expectation, which then keeps one sign."""
        if residual.op == "-" and not self._ahead.issuperset(residual.args):
            left, right = residual.args
            return self.of(left) + [(-a, b) for a, b in self.of(right)]
        return self.of(residual)

    def _taken_apart(self, node: Expr) -> Terms | None:
        op, last = node.op, node.args[-1]
        first, second = self.of(node.args[0]), self.of(last)
        if op in ("+", "-", "neg"):
            signed = second if op == "+" else [(-a, b) for a, b in second]
            return signed if op == "neg" else first + signed
        if op == "*" or (op == "^" and last.value == 2):
            other = second if op == "*" else first
            products = [(a * c, b * d) for a, b in first for c, d in other]
            return products if len(products) <= _MOST_TERMS else None
        if op == "/" and len(second) == 1:
            return [(a / second[0][0], b / second[0][1]) for a, b in first]
        if op == "choose" and node.args[0] not in self._ahead:
            test = node.args[0]
            taken = [(apply(op, test, a, ZERO), b) for a, b in self.of(node.args[1])]
            return taken + [(apply(op, test, ZERO, a), b) for a, b in second]
        if op == "exp" and all(b is ONE or a not in self._present for a, b in first):
            now = sum((a for a, b in first if b is ONE), ZERO)
            later = sum((a * b for a, b in first if b is not ONE), ZERO)
            level = self._resting(now)
            return [(apply(op, now - level), apply(op, later + level))]
        if len(first) == 1 and (op in ("log", "sqrt") or (op == "^" and last not in self._varying)):
            ((a, b),) = first
            level = self._resting(a)  # so that each factor is positive, and of modest size
            now, later = (apply(op, x, *node.args[1:]) for x in (a / level, b * level))
            return [(now, ONE), (ONE, later)] if op == "log" else [(now, later)]
        return None

    def guarded(self, node: Expr) -> Expr | None:
        """c^-2 is finite for a negative c, where Newton's method would find false solutions."""
        if (
            node.op != "^"
            or node.args[1].op == "number"
            or not self._dated.intersection(name for name, _ in symbols(node.args[0]))
        ):
            return None
        crossed = -node.args[0] * self._resting(node.args[0])
        return apply("choose", crossed, number(float("nan")), node)

    def _resting(self, node: Expr) -> Expr:
        still = shifted(node, None, self._dated)
        return substituted([still], lambda name, _: ZERO if name in self._shocks else None)[0]


def _merged(terms: Terms) -> Terms:
    """Terms that share a factor become one."""
    by_later: dict[Expr, Expr] = {}
    for a, b in terms:
        by_later[b] = by_later.get(b, ZERO) + a
    known, by_now = by_later.pop(ONE, ZERO), dict[Expr, Expr]()
    for b, a in by_later.items():
        by_now[a] = by_now.get(a, ZERO) + b
    return [(known, ONE)] * (known is not ZERO) + list(by_now.items())
