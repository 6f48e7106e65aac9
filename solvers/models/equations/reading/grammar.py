"""The grammar of formulas, equations, declarations and options, and what its errors mean."""

import re
from functools import cache
from typing import Any

from lark import Lark, Token, Transformer, v_args
from lark.exceptions import UnexpectedCharacters, UnexpectedInput

from growthlab.solvers.models.equations.contents import ModelFileError
from growthlab.solvers.models.equations.reading.text import Span
from growthlab.solvers.numerics.symbolic.expressions import Expr, apply, number, symbol
from growthlab.solvers.numerics.symbolic.operators import UNARY

MAX_SHIFT, MAX_STATEMENT = 100, 200_000  # periods; characters
FUNCTIONS = {*UNARY, "ln", "max", "min", "steady_state", "diff", "expectation"}
_GRAMMAR = r"""
start: "\x01" either | "\x02" equation | "\x03" names
equation: either ["=" either] [_PERPENDICULAR either]
names: (declared ","?)*
declared: NAME [TEX] [attributes]
attributes: "(" attribute ("," attribute)* ")"
attribute: NAME "=" STRING

?either: both | either OR both -> logical
?both: equality | both AND equality -> logical
?equality: order | equality EQUALITY order -> binary
?order: sum | order ORDER sum -> binary
?sum: product | sum SIGN product -> binary
?product: unary | product FACTOR unary -> binary
?unary: power | SIGN unary -> signed
?power: atom | atom POWER exponent -> binary
?exponent: atom | SIGN exponent -> signed
?atom: NUMBER -> constant | NAME -> name | "(" either ")"
    | NAME "(" either ("," either)* ")" -> call
    | EXPECTATION "(" either ")" "(" either ")" -> expected

_PERPENDICULAR: "⟂" | "⊥" | "_|_"
EXPECTATION.2: /expectation(?=\s*\()/i
OR: /\|\|?/
AND: /&&?/
EQUALITY.2: "==" | "!=" | "~="
ORDER: "<=" | ">=" | "<" | ">"
SIGN: "+" | "-"
FACTOR: /\.?[*\/]/
POWER: /\.?\^/
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eEdD][-+]?[0-9]+)?/
NAME: /(?!_\|_)[A-Za-z_][A-Za-z0-9_]*/
TEX: /\$[^$]*\$/
STRING: /'[^']*'/ | /"[^"]*"/
%ignore /[\s\u200b\ufeff]+/
%ignore /\.\.\.[ \t]*\n/
"""
_STARTS = {"formula": "\x01", "equation": "\x02", "names": "\x03"}
_OPTION = re.compile(r"""\s*([\w.]+)\s*(?:=\s*((?:'[^']*'|"[^"]*"|[^,'"])*+))?\s*(?:,|$)""")
_STRAY = {
    "−–—": "Type an ordinary minus sign, -.",
    "×·∗⋅": "Multiply with *.",
    "[]{}": "Use round brackets in a formula, and k(-1) for a lag.",
    "'′’": "Write next period's k as k(+1).",
    "#": "A comment starts with // or %. A model-local variable starts its own statement with #.",
    "@": "A macro directive must start its line, as in @#define.",
    ":": "Is this meant to be a semicolon?",
}


class _Misuse(Exception):
    """A token, the cause and the fix."""


@v_args(inline=True)
class _Builder(Transformer):
    """Names stay unresolved symbols. `steady_state`, `diff` and `expectation` stay operators."""

    def start(self, result: Any) -> Any:
        return result

    def equation(self, *parts: Any) -> tuple[Any, ...]:
        return parts

    names = declared = attribute = equation

    def attributes(self, *pairs: tuple[Token, Token]) -> dict[str, str]:
        return {str(key): value[1:-1] for key, value in pairs}

    def constant(self, token: Token) -> Expr:
        return number(float(token.lower().replace("d", "e")))

    def name(self, token: Token) -> Expr:
        return symbol(str(token))

    def signed(self, sign: Token, value: Expr) -> Expr:
        return -value if sign == "-" else value

    def binary(self, left: Expr, op: Token, right: Expr) -> Expr:
        return apply(op.lstrip(".").replace("~", "!"), left, right)

    def logical(self, left: Expr, op: Token, right: Expr) -> Expr:
        return apply("max" if op[0] == "|" else "min", left, right)

    def expected(self, token: Token, shift: Expr, value: Expr) -> Expr:
        return apply("expectation", number(_shift(token, (shift,))), value)

    def call(self, token: Token, *args: Expr) -> Expr:
        name = token.lower()
        if name not in FUNCTIONS or (token != name and args[0].op == "number"):
            return symbol(str(token), _shift(token, args))
        if name in ("normcdf", "normpdf", "norminv") and len(args) == 3:
            x, mean, sd = args
            if name == "norminv":
                return mean + sd * apply(name, x)
            return apply(name, (x - mean) / sd) / (sd if name == "normpdf" else 1)
        if len(args) != (wanted := 2 if name in ("max", "min") else 1):
            raise _Misuse(token, f"{token} takes {wanted} argument{'s' * (wanted - 1)}.", "")
        return apply("log" if name == "ln" else name, *args)


def _shift(name: Token, args: tuple[Expr, ...]) -> int:
    if len(args) == 1 and args[0].op == "number" and args[0].value.is_integer():
        if abs(args[0].value) > MAX_SHIFT:
            raise _Misuse(name, f"Leads and lags are limited to {MAX_SHIFT} periods.", "")
        return int(args[0].value)
    if any(part.value == ("t", 0) for part in (args[0], *args[0].args)):
        fix = f"Leave t out: write {name}(-1), {name} or {name}(+1)."
    else:
        fix = f"For a product, write {name}*(…). Functions of your own cannot be run."
    raise _Misuse(name, f"{name}(…) is neither a known function nor a lead or lag.", fix)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=_Builder())


def parse(kind: str, span: Span) -> Any:
    """A "formula"; an "equation" as (left, right, condition); or "names" with their TeX and
    attributes. What is left out is None."""
    if span.end - span.start > MAX_STATEMENT:
        raise span.error(f"This statement is longer than the limit, {MAX_STATEMENT:,} characters.")
    try:
        return _parser().parse(_STARTS[kind] + span.code)
    except _Misuse as misuse:
        token, cause, fix = misuse.args
        raise span.error(cause, fix, token.start_pos - 1) from None
    except UnexpectedInput as error:
        raise _explained(kind, span, error) from None


def options(span: Span) -> dict[str, Span]:
    """The settings in `a, b=1, c='text'`, by their names in lower case."""
    flat, depth = [], 0
    for quoted, character in re.findall(r"""('[^']*'|"[^"]*")|(.)""", span.code, re.DOTALL):
        depth += (character in ("(", "[")) - (character in (")", "]"))
        flat.append(quoted or (" " if depth and character == "," else character))
    code, found, at = "".join(flat).rstrip(), {}, 0
    while at < len(code):
        if not (match := _OPTION.match(code, at)):
            raise span.error("Expected name or name=value here.", "Separate them by commas.", at)
        found[match[1].lower()] = span.group(match, 2) if match[2] else span.part(at, at)
        at = match.end()
    return found


def _explained(kind: str, span: Span, error: Any) -> ModelFileError:
    code = span.code
    if isinstance(error, UnexpectedCharacters):
        stray, at = error.char, (error.pos_in_stream or 1) - 1
        fix = next((fix for marks, fix in _STRAY.items() if stray in marks), "Remove it.")
        if stray.isalpha():
            fix = "Names take the letters a to z, digits and _. Spell a Greek letter out."
        return span.error(f"The character {stray!r} has no meaning here.", fix, at)
    token = error.token
    if token.type == "$END":
        if (opened := _unclosed(code)) is not None:
            return span.error("This bracket is never closed.", "Add a ).", opened)
        fix = "A value is missing before the semicolon."
        return span.error("The statement ends too soon.", fix, len(code.rstrip()))
    at = token.start_pos - 1
    before = code[:at].rstrip()
    starts_value = token.type in ("NAME", "NUMBER", "LPAR") and kind != "names"
    if token == "=" and kind == "names":
        fix = "Give values after the declaration, and end that with a semicolon."
    elif starts_value and "\n" in code[len(before) : at] and _unclosed(before) is None:
        fix = "End it with a semicolon; or, if it goes on in the next line, add an operator."
        return span.error("A semicolon seems to be missing here.", fix, len(before))
    elif token == "=" and (opened := _unclosed(before)) is not None:
        return span.error("This bracket is never closed.", "Add a ).", opened)
    elif starts_value and re.match(r"\w+\s*=(?!=)", code[at:]):
        return span.error("A semicolon seems to be missing here.", "Add one.", len(before))
    elif starts_value:
        fix = "An operator is missing before it: a product needs *."
    else:
        fix = {
            "=": "A statement has one =. Is the semicolon of the one before missing?",
            ")": "It closes no bracket." if _unclosed(before) is None else "A value is missing.",
            "^": "Write (a^b)^c or a^(b^c), whichever you mean.",
            "*": "A power is written ^." if before.endswith("*") else "A value is missing.",
            ",": "The decimal mark is a point, and a statement ends with a semicolon.",
        }.get(token, "A name starts with a letter." if kind == "names" else "A value is missing.")
    return span.error(f"Did not expect {str(token)[:30]!r} here.", fix, at)


def _unclosed(code: str) -> int | None:
    opened: list[int] = []
    for match in re.finditer(r"[()]", code):
        opened[-1:] = [*opened[-1:], match.start()] if match[0] == "(" else []
    return opened[-1] if opened else None
