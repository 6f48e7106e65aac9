"""From the equations as written to stationary ones with one lag, one lead and today's shocks."""

from dataclasses import dataclass, field

from growthlab.solvers.errors import InputError
from growthlab.solvers.models.equations.contents import Contents
from growthlab.solvers.numerics.symbolic.expressions import (
    ONE,
    ZERO,
    Expr,
    apply,
    rebuilt,
    shifted,
    substituted,
    symbol,
    symbols,
    walk,
)

MAX_NODES, MAX_AUXILIARIES = 200_000, 500


@dataclass
class Auxiliaries:
    """Variables that the file does not have, each with its definition and the equation it serves.

    "x(-1)" is last period's x, and "e(0)" this period's shock e. Names with "#" are expectations.
    """

    shocks: set[str]
    dated: set[str]
    definitions: dict[str, Expr] = field(default_factory=dict)
    origins: dict[str, int] = field(default_factory=dict)
    certain: bool = False  # with no risk, a late lead need not take its term along
    origin: int = 0

    def define(self, value: Expr, name: str = "") -> str:
        known = (each for each, other in self.definitions.items() if other is value)
        name = name or next(known, f"#{len(self.definitions)}")
        self.definitions.setdefault(name, value)
        self.origins.setdefault(name, self.origin)
        self.dated.add(name)
        if len(self.definitions) > MAX_AUXILIARIES:
            raise InputError(f"Leads and lags need over {MAX_AUXILIARIES} auxiliary variables.")
        return name

    def one_lead(self, formula: Expr) -> Expr:
        """E f(x(+2)) becomes a(+1), with a = f(x(+1)).

        Only sums and factors known today may stay outside a, or higher orders would be wrong.
        """
        formula = substituted([formula], self._known_shock)[0]
        leads: dict[Expr, int] = {}
        for node in walk([formula]):
            leads[node] = self._lead(node) if not node.args else max(leads[x] for x in node.args)
        new: dict[Expr, Expr] = {}
        stack = [formula]
        while stack:
            node = stack[-1]
            early = [leads[x] == 0 for x in node.args]
            linear = node.op in ("+", "-", "neg") or (node.op == "*" and any(early))
            linear = linear or (node.op == "/" and early[1]) or (node.op == "choose" and early[0])
            linear = linear or (self.certain and bool(node.args))
            if leads[node] < 2:
                new[node] = node
            elif not linear:
                value = shifted(node, 1 - leads[node], self.dated)
                for _ in range(leads[node] - 1):
                    value = symbol(self.define(value), 1)
                new[node] = value
            elif waiting := [x for x in node.args if x not in new]:
                stack += waiting
                continue
            else:
                new[node] = apply(node.op, *(new[x] for x in node.args))
            stack.pop()
        return new[formula]

    def one_lag(self, formula: Expr) -> Expr:
        def carried(name: str, shift: int | None) -> Expr | None:
            first = 0 if name in self.shocks else 1
            if name not in self.dated or shift is None or shift >= -first:
                return None
            value = symbol(name, -first)
            for lag in range(first, -shift):
                value = symbol(self.define(value, f"{name}({-lag})"), -1)
            return value

        return substituted([formula], carried)[0]

    def _known_shock(self, name: str, shift: int | None) -> Expr | None:
        if name not in self.shocks or not shift or shift < 0:
            return None
        return symbol(self.define(symbol(name), f"{name}(0)"), shift)

    def _lead(self, node: Expr) -> int:
        return max(node.value[1] or 0, 0) if node.op == "symbol" else 0


def written_out(contents: Contents, formulas: list[Expr], extra: Auxiliaries) -> list[Expr]:
    """Without local variables, trends, Dynare's operators or its other timing for stocks."""
    known: dict[str, Expr] = {}

    def plain(node: Expr) -> Expr | None:
        if node.op == "symbol":
            name, shift = node.value
            if name in known:
                return shifted(known[name], shift, extra.dated)
            return symbol(
                name, shift - (name in contents.predetermined) if name in extra.dated else 0
            )
        if node.op == "steady_state":
            return shifted(node.args[0], None, extra.dated)
        if node.op == "diff":
            return node.args[0] - shifted(node.args[0], -1, extra.dated)
        if node.op == "expectation":
            shift = int(node.args[0].value)
            return symbol(extra.define(shifted(node.args[1], -shift, extra.dated)), shift)
        return None

    for name, formula in contents.locals.items():
        known[name] = rebuilt([formula], plain)[0]
        _check_size([known[name]])
    formulas = _detrended(contents, rebuilt(formulas, plain), extra.dated)
    _check_size(formulas)
    return formulas


def _check_size(formulas: list[Expr]) -> None:
    if len(walk(formulas)) > MAX_NODES:
        raise InputError(f"The equations exceed the limit of {MAX_NODES:,} operations.")


def _detrended(contents: Contents, formulas: list[Expr], dated: set[str]) -> list[Expr]:
    """A deflator may hold variables that were declared, with deflators, before it."""
    trending = [each for each in contents.declared.values() if each.trend is not None]
    trending.reverse()
    for each in sorted(trending, key=lambda each: each.kind == "trend"):

        def level(name: str, shift: int | None, each=each) -> Expr | None:  # type: ignore[no-untyped-def]
            if name != each.name or (shift is None and each.kind != "trend"):
                return None
            up, down = ("+", "-") if each.in_logs else ("*", "/")
            if each.kind != "trend":
                return apply(up, symbol(name, shift), shifted(each.trend, shift, dated))
            total, periods = ZERO if each.in_logs else ONE, shift or 0
            for date in range(min(periods, 0) + 1, max(periods, 0) + 1):
                total = apply(up if periods > 0 else down, total, shifted(each.trend, date, dated))
            return total

        formulas = substituted(formulas, level)
    trends = set(contents.names("trend"))
    for name in trends and trends & {name for name, _ in symbols(*formulas)}:
        fix = "Give it a growth_factor that is made of stationary variables."
        raise contents.declared[name].place.error(f"The trend {name} cannot be removed.", fix)
    return formulas
