"""Formulas and models as text in the language of Dynare."""

import math
from collections.abc import Iterable, Mapping

from growthlab.solvers.arrays import Array
from growthlab.solvers.models.equations.contents import Contents, Declaration, Equation
from growthlab.solvers.numerics.symbolic.expressions import Expr, walk

_RANKS = {
    "==": 1,
    "!=": 1,
    "<": 2,
    ">": 2,
    "<=": 2,
    ">=": 2,
    "+": 3,
    "-": 3,
    "*": 4,
    "/": 4,
    "^": 6,
}
_SIGNED, _ATOM = 5, 7
_KEYWORDS = {"variable": "var", "shock": "varexo", "parameter": "parameters", "trend": "trend_var"}


def formula_text(root: Expr) -> str:
    """Text that reads back as the same formula."""
    written: dict[Expr, tuple[str, int]] = {}

    def wrapped(node: Expr, least: int) -> str:
        text, rank = written[node]
        return text if rank >= least else f"({text})"

    for node in walk([root]):
        op, args = node.op, node.args
        if op == "number":
            written[node] = number_text(node.value), _SIGNED if node.value < 0 else _ATOM
        elif op == "symbol":
            name, shift = node.value
            written[node] = f"{name}({shift:+d})" if shift else name, _ATOM
        elif op == "neg":
            written[node] = f"-{wrapped(args[0], _SIGNED + 1)}", _SIGNED
        elif op in _RANKS:
            rank, gap = _RANKS[op], " " * (_RANKS[op] < 4)
            right = wrapped(args[1], _ATOM if written[args[1]][1] == _SIGNED else rank + 1)
            written[node] = f"{wrapped(args[0], rank + (op == '^'))}{gap}{op}{gap}{right}", rank
        else:
            inner = (")(" if op == "expectation" else ", ").join(written[arg][0] for arg in args)
            written[node] = f"{op}({inner})", _ATOM
    return written[root][0]


def number_text(value: float) -> str:
    if not math.isfinite(value):
        return "(0/0)" if math.isnan(value) else "-" * (value < 0) + "1e999"
    return repr(float(value)).removesuffix(".0")


def model_file(
    contents: Contents,
    parameters: Mapping[str, float],
    steady: Mapping[str, float],
    means: Array,
    covariance: Array,
) -> str:
    declared = sorted(contents.declared.values(), key=_needs_others)
    lines = [_declaration(each) for each in declared]
    if contents.predetermined:
        lines.append(f"predetermined_variables {' '.join(contents.predetermined)};")
    lines += ["", *(f"{name} = {number_text(value)};" for name, value in parameters.items())]
    local = [f"# {name} = {formula_text(value)};" for name, value in contents.locals.items()]
    lines += block("model", [*local, *map(_equation, contents.equations)])
    switches = []
    for name, switch in contents.switches.items():
        relax = f" relax {formula_text(switch.relax)};" if switch.relax else ""
        switches.append(f"name '{name}'; bind {formula_text(switch.bind)};{relax}")
    shocks = contents.names("shock")
    levels = {**steady, **{name: x for name, x in zip(shocks, means, strict=True) if x}}
    sizes = [
        f"var {shocks[b]}{f', {shocks[a]}' * int(a != b)} = {number_text(covariance[a, b])};"
        for a, b in zip(*covariance.nonzero(), strict=True)
        if a >= b
    ]
    lines += block("occbin_constraints", switches)
    lines += block("initval", [f"{name} = {number_text(x)};" for name, x in levels.items()])
    lines += [*block("shocks", sizes), "", "stoch_simul(order=1, nograph);" if sizes else "steady;"]
    return "\n".join(lines) + "\n"


def block(name: str, statements: Iterable[str]) -> list[str]:
    body = [f"  {statement}" for statement in statements]
    return ["", f"{name};", *body, "end;"] if body else []


def _needs_others(declared: Declaration) -> bool:
    return declared.trend is not None


def _declaration(each: Declaration) -> str:
    keyword = ("log_" * (each.in_logs and each.kind == "trend")) + _KEYWORDS[each.kind]
    if each.trend is not None:
        option = "log_" * each.in_logs + ("growth_factor" if each.kind == "trend" else "deflator")
        keyword += f"({option}={formula_text(each.trend)})"
    tex = f" ${each.tex}$" if each.tex else ""
    long_name = f" (long_name={_quoted(each.long_name)})" if each.long_name else ""
    return f"{keyword} {each.name}{tex}{long_name};"


def _quoted(text: str) -> str:
    return f'"{text}"' if "'" in text else f"'{text}'"


def _equation(equation: Equation) -> str:
    tags = [f"{key}={_quoted(text)}" if text else key for key, text in equation.tags.items()]
    if bounds := equation.bounds:
        lower, upper = (x and formula_text(x) for x in (bounds.lower, bounds.upper))
        both = f"{lower} < " if lower and upper else ""
        tags.append(f"mcp='{both}{bounds.variable} {f'< {upper}' if upper else f'> {lower}'}'")
    text = f"{formula_text(equation.left)} = {formula_text(equation.right)};"
    return f"[{', '.join(tags)}] {text}" if tags else text
