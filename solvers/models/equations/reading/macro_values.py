"""The expressions of Dynare's macro language: numbers, truth values, strings, tuples and arrays."""

import itertools
import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from lark import Lark, Tree
from lark.exceptions import UnexpectedInput

MAX_STEPS = 500_000  # values computed, elements made and lines written, in all
_MAX_STRING = 100_000
_GRAMMAR = r"""
?start: either
?either: both | either "||" both -> any_of
?both: equality | both "&&" equality -> all_of
?equality: order | equality EQUALITY order -> binary
?order: member | order ORDER member -> binary
?member: range | range "in" range -> within
?range: union | union ":" union (":" union)?
?union: common | union UNION common -> binary
?common: sum | common COMMON sum -> binary
?sum: product | sum SIGN product -> binary
?product: unary | product FACTOR unary -> binary
?unary: power | (SIGN | NOT) unary -> prefix | CAST unary -> prefix
?power: atom | atom POWER unary -> binary
?atom: NUMBER -> number | STRING -> string | NAME -> name
    | NAME "(" (either ("," either)*)? ")" -> call
    | atom "[" either ("," either)* "]" -> index
    | "(" either ")"
    | "(" either "," (either ("," either)*)? ")" -> tuple
    | "[" (either ("," either)*)? "]" -> array
    | "[" either "for" either ("when" either)? "]" -> mapped
    | "[" either "when" either "]" -> filtered
CAST.2: /\((bool|real|string|tuple|array)\)/
EQUALITY.2: "==" | "!="
ORDER: "<=" | ">=" | "<" | ">"
UNION: /\|(?!\|)/
COMMON: /&(?!&)/
SIGN: "+" | "-"
FACTOR: "*" | "/"
POWER: "^"
NOT: "!"
NUMBER: /(\d+\.?\d*|\.\d+)([eEdD][-+]?\d+)?/
STRING: /"[^"]*"/
NAME: /[A-Za-z_][A-Za-z0-9_]*/
%ignore /\s+/
"""
_ON_ANY = {"==": operator.eq, "!=": operator.ne}
_ORDERS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}
_ON_NUMBERS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_KINDS = {"boolean": bool, "real": float, "string": str, "tuple": tuple, "array": list}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{n: getattr(math, n) for n in ("exp", "log", "log10", "sqrt", "cbrt")},
    **{n: getattr(math, n) for n in ("sin", "cos", "tan", "asin", "acos", "atan")},
    **{n: getattr(math, n) for n in ("floor", "ceil", "trunc", "erf", "erfc", "gamma", "lgamma")},
    **{f"is{name}": lambda x, kind=kind: isinstance(x, kind) for name, kind in _KINDS.items()},
    **{"ln": math.log, "abs": abs, "min": min, "max": max, "mod": math.fmod, "sum": math.fsum},
    "length": len,
    "isempty": lambda x: len(x) == 0,
    "sign": lambda x: (x > 0) - (x < 0),
    "round": lambda x: math.copysign(math.floor(abs(x) + 0.5), x),
    "normcdf": lambda x, mean=0, sd=1: math.erfc((mean - x) / sd / math.sqrt(2)) / 2,
    "normpdf": lambda x, m=0, sd=1: math.exp(-(((x - m) / sd) ** 2) / 2) / sd / math.tau**0.5,
}


class MacroError(Exception):
    """The cause, and perhaps the fix. Whoever catches it knows the place."""


@dataclass(frozen=True)
class Function:
    arguments: tuple[str, ...]
    body: Tree


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr")


@lru_cache(maxsize=1024)
def parsed(text: str) -> Tree:
    try:
        return _parser().parse(text)
    except UnexpectedInput:
        fix = 'Strings take double quotes, as in "text".' if "'" in text else ""
        raise MacroError(f"{text.strip()[:60]!r} is not a macro expression.", fix) from None


def spelt(value: Any) -> str:
    """As Dynare writes it into the file."""
    if isinstance(value, list | tuple):
        inner = ", ".join(map(spelt, value))
        return f"[{inner}]" if isinstance(value, list) else f"({inner})"
    return (
        f"{value:.15g}"
        if isinstance(value, float)
        else str(value).lower()
        if isinstance(value, bool)
        else value
    )


class Macros:
    """The macro variables and functions, and the work that is left before the limit."""

    def __init__(self) -> None:
        self.defined: dict[str, Any] = {}
        self.read: set[str] = set()
        self._steps = 0

    def spend(self, steps: float = 1) -> None:
        self._steps += int(min(steps, 2 * MAX_STEPS))
        if self._steps > MAX_STEPS:
            raise MacroError(f"The macros take more than the limit of {MAX_STEPS:,} steps.")

    def value(self, tree: Tree) -> Any:
        try:
            return self._value(tree, {})
        except (TypeError, ValueError, ArithmeticError, IndexError) as error:
            raise MacroError(f"This macro expression has no value: {error}.") from None
        except RecursionError:
            raise MacroError("This macro expression is nested too deeply.") from None

    def holds(self, tree: Tree) -> bool:
        if not isinstance(value := self.value(tree), bool | float):
            raise MacroError("A condition must be true, false or a number.")
        return bool(value)

    def bindings(self, loop: Tree, local: Mapping[str, Any]) -> list[dict[str, Any]]:
        """For `names in array`, the names' values in each turn."""
        if loop.data != "within":
            raise MacroError("A loop reads `name in array`.", "For example: i in 1:3")
        target: Any = loop.children[0]
        names = target.children if target.data == "tuple" else [target]
        items = self._value(loop.children[1], local) if local else self.value(loop.children[1])
        if not isinstance(items, list) or any(name.data != "name" for name in names):
            raise MacroError("A loop reads `name in array`.", "For example: i in 1:3")
        rows = [item if target.data == "tuple" else (item,) for item in items]
        if any(not isinstance(row, tuple) or len(row) != len(names) for row in rows):
            raise MacroError(f"Each item must be a tuple of {len(names)}.")
        self.spend(len(rows))
        return [{n.children[0]: x for n, x in zip(names, row, strict=True)} for row in rows]

    def _value(self, tree: Any, local: Mapping[str, Any]) -> Any:
        self.spend()
        parts = tree.children

        def at(place: int) -> Any:
            return self._value(parts[place], local)

        match tree.data:
            case "number":
                return float(parts[0].lower().replace("d", "e"))
            case "string":
                return parts[0][1:-1]
            case "name":
                return self._named(parts[0], local)
            case "any_of":
                return bool(at(0) or at(1))
            case "all_of":
                return bool(at(0) and at(1))
            case "within":
                self.spend(len(items := at(1)))
                return at(0) in items
            case "binary":
                return self._sized(self._binary(parts[1], at(0), at(2)))
            case "prefix":
                return self._sized(_prefixed(parts[0], at(1)))
            case "range":
                first, step, last = at(0), at(1) if len(parts) == 3 else 1.0, at(-1)
                self.spend(max(size := math.floor((last - first) / step + 1e-10) + 1, 0))
                return [first + n * step for n in range(size)]
            case "index":
                return self._sized(_picked(at(0), [at(n) for n in range(1, len(parts))]))
            case "call":
                return self._called(parts[0], parts[1:], local)
            case "mapped" | "filtered":
                return self._sized(self._comprehension(tree, local))
        items = [at(n) for n in range(len(parts))]
        return self._sized(tuple(items) if tree.data == "tuple" else items)

    def _sized(self, value: Any) -> Any:
        """Charge for all that a value holds, since arrays of arrays can double at each step."""
        if isinstance(value, str) and len(value) > _MAX_STRING:
            raise MacroError(f"A macro string is longer than the limit, {_MAX_STRING:,}.")
        if isinstance(value, str):
            self.spend(len(value) // 100)
        elif isinstance(value, list | tuple):
            self.spend(len(value))
            for item in value:
                self._sized(item)
        return value

    def _named(self, name: str, local: Mapping[str, Any]) -> Any:
        self.read.add(name)
        found = local.get(name, self.defined.get(name, {"true": True, "false": False}.get(name)))
        if found is None or isinstance(found, Function):
            fix = f"Define it first with @#define {name} = …, or pass --define {name}=…"
            raise MacroError(f"The macro variable {name} is not defined.", fix)
        return found

    def _called(self, name: str, given: list[Any], local: Mapping[str, Any]) -> Any:
        if name == "defined" and len(given) == 1:
            self.read.add(asked := str(given[0].children[0]))
            return asked in self.defined
        values = [self._value(each, local) for each in given]
        if isinstance(own := self.defined.get(name), Function):
            return self._value(own.body, dict(zip(own.arguments, values, strict=True)))
        if name not in _FUNCTIONS:
            raise MacroError(f"The macro function {name} is not defined.")
        self._sized(values)
        result = _FUNCTIONS[name](*values)
        return float(result) if type(result) is int else result

    def _comprehension(self, tree: Any, local: Mapping[str, Any]) -> list[Any]:
        parts = tree.children
        item, loop, *tests = parts if tree.data == "mapped" else [parts[0].children[0], *parts]
        scopes = ({**local, **turn} for turn in self.bindings(loop, local))
        return [self._value(item, s) for s in scopes if all(self._value(t, s) for t in tests)]

    def _binary(self, op: str, a: Any, b: Any) -> Any:
        if op in _ON_ANY or op in _ORDERS:
            self._sized([a, b])
            return (_ON_ANY | _ORDERS)[op](a, b)
        if isinstance(a, list) and op == "^":
            self.spend(b)
            product = a
            for _ in range(int(b) - 1):
                product = self._sized(self._binary("*", product, a))
            return product
        if isinstance(a, list) and isinstance(b, list) and op in "-|&*":
            self.spend(len(a) * len(b) / (1 if op == "*" else 20))
            if op == "*":
                return [(*_as_tuple(x), *_as_tuple(y)) for x, y in itertools.product(a, b)]
            if op == "|":
                return a + [x for x in b if x not in a]
            return [x for x in a if (x in b) == (op == "&")]
        if op == "+" and type(a) is type(b):
            return a + b + 0.0 if isinstance(a, bool) else a + b
        if not (isinstance(a, float | bool) and isinstance(b, float | bool)) or op in "|&":
            raise TypeError(f"{op} does not apply to {spelt(a)[:30]} and {spelt(b)[:30]}")
        return math.pow(a, b) if op == "^" else float(_ON_NUMBERS[op](a, b))


def _as_tuple(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value,)


def _prefixed(op: str, value: Any) -> Any:
    many = isinstance(value, list | tuple)
    if op in ("(tuple)", "(array)"):
        return _KINDS[op[1:-1]](value if many else [value])
    if op == "(string)":
        return spelt(value)
    value = value[0] if many and len(value) == 1 else value
    if op in ("(bool)", "!"):
        truth = value if not isinstance(value, str) else value != "false" and value != "0"
        return bool(truth) != (op == "!")
    return -float(value) if op == "-" else float(value)


def _picked(whole: Any, indices: list[Any]) -> Any:
    places = [n for index in indices for n in (index if isinstance(index, list) else [index])]
    if any(not 1 <= n <= len(whole) or n % 1 for n in places):
        raise IndexError(f"an index must be a whole number from 1 to {len(whole)}")
    items = [whole[int(n) - 1] for n in places]
    return "".join(items) if isinstance(whole, str) else items[0] if len(items) == 1 else items
