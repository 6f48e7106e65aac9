"""A model file's equations as TeX. A name's own TeX is used only if it is plain mathematics."""

import re
from functools import lru_cache

from growthlab.solvers.models.equations.contents import Contents, Equation
from growthlab.solvers.numerics.symbolic.expressions import Expr, symbols, walk

_SUM, _PRODUCT, _POWER, _ATOM = 1, 2, 3, 4
_RELATIONS = {"==": "=", "!=": r"\neq", "<=": r"\leq", ">=": r"\geq", "<": "<", ">": ">"}
_GREEK = re.compile(
    "alpha|beta|gamma|delta|(var)?epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|"
    "(var)?phi|chi|psi|omega|Gamma|Delta|Theta|Lambda|Pi|Sigma|Phi|Psi|Omega"
)
_SAFE = re.compile(r"[\w\\{}^ +\-*/,.|()']{1,60}", re.ASCII)
LONGEST = 1500  # characters; beyond, a formula is slow to set and too wide to read


def equation_tex(contents: Contents, equation: Equation) -> str:
    def side(formula: Expr) -> str:
        text, ahead = _tex(contents, formula), any((x or 0) > 0 for _, x in symbols(formula))
        return rf"\mathrm{{E}}_t\left[{text}\right]" if ahead else text

    text = f"{side(equation.left)} = {side(equation.right)}"
    if bounds := equation.bounds:
        low, high = (_tex(contents, x) if x else "" for x in (bounds.lower, bounds.upper))
        ends = [low, _name(contents, bounds.variable), high]
        text += r"\quad \perp \quad " + r" \leq ".join(filter(None, ends))
    return text


def local_tex(contents: Contents, name: str) -> str:
    return rf"{_name(contents, name)} \equiv {_tex(contents, contents.locals[name])}"


def _tex(contents: Contents, root: Expr) -> str:
    written: dict[Expr, tuple[str, int]] = {}
    factors: dict[Expr, tuple[list[Expr], list[Expr]]] = {}

    def part(node: Expr, least: int = 0) -> str:
        text, rank = written[node]
        return text if rank >= least else rf"\left({text}\right)"

    def product(nodes: list[Expr]) -> str:
        first, *rest = (part(node, _PRODUCT * (len(nodes) > 1)) for node in nodes)
        return first + "".join((r" \cdot " if x[0].isdigit() else r"\,") + x for x in rest)

    for node in walk([root]):
        op, args = node.op, node.args or (node,)
        a, b = args[0], args[-1]
        if op == "number":
            written[node] = f"{node.value:.6g}", _ATOM if node.value >= 0 else _SUM
        elif op == "symbol":
            written[node] = _dated(contents, *node.value), _ATOM
        elif op in ("+", "-"):
            written[node] = f"{part(a, _SUM)} {op} {part(b, _SUM + (op == '-'))}", _SUM
        elif op == "neg":
            written[node] = f"-{part(a, _PRODUCT)}", _SUM
        elif op in ("*", "/"):  # one fraction for a whole chain of them
            above, below = factors.get(a, ([a], []))
            factors[node] = ([*above, b], below) if op == "*" else (above, [*below, b])
            above, below = factors[node]
            text = rf"\dfrac{{{product(above)}}}{{{product(below)}}}" if below else product(above)
            written[node] = text, _PRODUCT
        elif op in ("^", "exp"):
            power = part(b).replace(r"\dfrac", r"\frac")
            written[node] = f"{{{'e' if op == 'exp' else part(a, _ATOM)}}}^{{{power}}}", _POWER
        elif op in _RELATIONS:
            written[node] = f"{part(a)} {_RELATIONS[op]} {part(b)}", 0
        elif op == "steady_state":
            written[node] = rf"\overline{{{re.sub('_{t}', '', part(a))}}}", _ATOM
        else:
            inner = r",\ ".join(part(arg) for arg in node.args)
            written[node] = rf"{_upright(op)}\left({inner}\right)", _POWER
        if len(written[node][0]) > LONGEST:
            raise ValueError("too long to typeset")
    return written[root][0]


def _dated(contents: Contents, name: str, shift: int | None) -> str:
    declared = contents.declared.get(name)
    if not shift and (declared is None or declared.kind in ("parameter", "local")):
        return f"{{{_name(contents, name)}}}"
    own = _name(contents, name)
    date = f"t{shift:+d}" if shift else "t"
    return f"{{{own}}}_{{{date}}}" if "_" in own else f"{own}_{{{date}}}"


def _name(contents: Contents, name: str) -> str:
    own = contents.declared[name].tex if name in contents.declared else ""
    if own and own != name and _SAFE.fullmatch(own) and _parses(own):
        return re.sub(r"_\{?t\}?$", "", own)
    return (
        f"\\{name}"
        if _GREEK.fullmatch(name)
        else name
        if len(name) == 1 and name != "_"
        else _upright(name)
    )


def _upright(name: str) -> str:
    return r"\mathrm{" + re.sub(r"[^A-Za-z0-9]", r"\\_", name) + "}"


@lru_cache(maxsize=2048)
def _parses(tex: str) -> bool:
    from growthlab.figures.export.pictures import is_formula  # loads Matplotlib

    return is_formula(tex)
