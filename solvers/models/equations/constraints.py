"""Occasionally binding constraints, however they are spelt, as `choose(test, a, b)`.

The test is positive where the first branch applies. Each formula is thus smooth within a regime.
"""

from collections.abc import Callable, Mapping

from growthlab.solvers.models.equations.contents import Contents, Equation, Place
from growthlab.solvers.numerics.symbolic.derivatives import gradients
from growthlab.solvers.numerics.symbolic.expressions import (
    ZERO,
    Expr,
    Key,
    apply,
    rebuilt,
    symbol,
    symbols,
    walk,
)

Residual = Callable[[Equation], Expr]


def kinks_as_choices(formulas: list[Expr]) -> list[Expr]:
    def choice(node: Expr) -> Expr | None:
        if node.op not in ("max", "min"):
            return None
        a, b = node.args
        return apply("choose", a - b if node.op == "max" else b - a, a, b)

    return rebuilt(formulas, choice)


def with_choices(formulas: list[Expr], regimes: Mapping[Expr, Key]) -> list[Expr]:
    """With a symbol in place of each of these tests."""
    new: dict[Expr, Expr] = {}
    for node in walk(formulas):
        args = [new[arg] for arg in node.args]
        if node.op == "choose" and node.args[0] in regimes:
            args[0] = symbol(*regimes[node.args[0]])
        new[node] = apply(node.op, *args) if args else node
    return [new[formula] for formula in formulas]


def with_bounds(equation: Equation, residual: Expr) -> Expr:
    """x >= low, F >= 0 and one of them tight is min(x - low, F) = 0."""
    if (bounds := equation.bounds) is None:
        return residual
    variable = symbol(bounds.variable)
    if bounds.upper is not None:
        residual = apply("max", variable - bounds.upper, residual)
    return residual if bounds.lower is None else apply("min", variable - bounds.lower, residual)


def across_regimes(contents: Contents, versions: list[Equation], residual: Residual) -> Expr:
    """One residual from OccBin's versions of an equation."""
    names = [
        name for each in versions for kind in ("bind", "relax") for name in _listed(each, kind)
    ]
    for name in names:
        if name not in contents.switches:
            fix = "Give it a name, bind and relax line in an occbin_constraints block."
            raise versions[0].place.error(f"The constraint {name} is not defined.", fix)

    def within(left: list[Equation], undecided: list[str]) -> Expr:
        if not left or (len(left) > 1 and not undecided):
            fix = "Tag the versions with one name, and with bind= or relax= for each regime."
            raise versions[0].place.error("Each regime needs one version of this equation.", fix)
        if not undecided:
            return residual(left[0])
        name, *rest = undecided
        binding, slack = (
            within([each for each in left if name not in _listed(each, other)], rest)
            for other in ("relax", "bind")
        )
        return apply("choose", _binds(contents, name), binding, slack)

    if len(set(names)) > 6:
        raise versions[0].place.error("An equation may depend on at most 6 constraints.")
    return within(versions, list(dict.fromkeys(names)))


def _listed(equation: Equation, kind: str) -> list[str]:
    return [name.strip() for name in equation.tags.get(kind, "").split(",") if name.strip()]


def _binds(contents: Contents, name: str) -> Expr:
    """In each regime its own equation holds one margin at zero, or the two margins are opposite.

    So their difference is positive exactly where the binding regime is the consistent one.
    """
    switch = contents.switches[name]
    entering = _margin(switch.bind, switch.place)
    if switch.relax is not None and {*switch.relax.args} != {*switch.bind.args}:
        return entering - _margin(switch.relax, switch.place)
    return entering + _shadow(contents, name, entering)


def _shadow(contents: Contents, name: str, entering: Expr) -> Expr:
    """With `bind r <= 1; relax r > 1;` and r = 1 while it binds, neither margin ever says to relax.
    Then the slack regime's equation for r does, as in a complementarity condition."""
    sides = {*contents.switches[name].bind.args}
    pinned = [
        e for e in contents.equations if name in _listed(e, "bind") and {e.left, e.right} == sides
    ]
    for each in contents.equations if pinned else []:
        if name in _listed(each, "relax") and each.tags.get("name") == pinned[0].tags.get("name"):
            residual = each.left - each.right
            moving = [key for key in symbols(entering) if key[0] in contents.names("variable")]
            own, margin = gradients([residual, entering], moving)
            for key in own.keys() & margin.keys():
                return -residual * apply("sign", own[key] * margin[key])
    return ZERO


def _margin(condition: Expr, place: Place, depth: int = 0) -> Expr:
    """Positive where the condition holds."""
    if condition.op in ("max", "min") and depth < 20:
        return apply(condition.op, *(_margin(x, place, depth + 1) for x in condition.args))
    if condition.op[0] not in "<>":
        raise place.error("A constraint's condition must be an inequality.", "For example: r < 0")
    left, right = condition.args
    return left - right if condition.op[0] == ">" else right - left
