"""Declarations, equations and OccBin's constraints: the parts of a file that are the model."""

import dataclasses
import difflib
import re

from growthlab.solvers.models.equations.contents import (
    Bounds,
    Contents,
    Declaration,
    Equation,
    Kind,
    ModelFileError,
    RegimeSwitch,
)
from growthlab.solvers.models.equations.reading.grammar import FUNCTIONS, options, parse
from growthlab.solvers.models.equations.reading.statements import KEYWORDS, Statement
from growthlab.solvers.models.equations.reading.text import Span
from growthlab.solvers.numerics.symbolic.expressions import Expr, symbols

MAX_NAMES, MAX_VARIABLES = 5000, 1000
_KINDS: dict[str, Kind] = {
    "var": "variable",
    "varexo": "shock",
    "varexo_det": "shock",
    "parameters": "parameter",
    "trend_var": "trend",
    "log_trend_var": "trend",
}
_TAGS = re.compile(r"""\s*\[((?:'[^']*'|"[^"]*"|[^\]'"])*+)\]""")
_LOCAL = re.compile(r"\s*#\s*([A-Za-z_]\w*)\s*=")
_SWITCH = re.compile(r"\s*(name|bind|relax|error_bind|error_relax)\b\s*", re.IGNORECASE)


def declare(contents: Contents, statement: Statement) -> None:
    keyword, given = statement.keyword, options(statement.options)
    for token, tex, attributes in parse("names", statement.rest):
        name, place = (
            str(token),
            statement.rest.text.place(statement.rest.start + token.start_pos - 1),
        )
        known = contents.declared.get(name)
        if name in ("var", "varexo", "parameters", "model", "predetermined_variables"):
            raise place.error(f"{name} starts a statement.", "End the one before with a semicolon.")
        if keyword == "predetermined_variables":
            if not known or known.kind != "variable":
                raise undeclared(contents, name, statement.rest)
            contents.predetermined.append(name)
        elif keyword == "change_type":
            if not known or (kind := next(iter(given), "")) not in _KINDS:
                raise undeclared(contents, name, statement.rest)
            contents.declared[name] = dataclasses.replace(known, kind=_KINDS[kind])
        elif keyword in _KINDS:
            if known and known.kind != _KINDS[keyword]:
                raise place.error(
                    f"{name} is already a {known.kind} ({known.place}).", "Rename one."
                )
            if name in FUNCTIONS:
                raise place.error(f"{name} is the name of a function.", "Choose another.")
            trend = next(
                (x for key, x in given.items() if key.endswith(("deflator", "factor"))), None
            )
            contents.declared[name] = known or Declaration(
                name,
                _KINDS[keyword],
                place,
                (tex or "").strip("$"),
                (attributes or {}).get("long_name", ""),
                _formula(contents, trend) if trend else None,
                keyword == "log_trend_var" or "log_deflator" in given,
            )
    if "log" in given:
        contents.doubts.append(f"{statement.whole.place}: var(log) is expanded in levels here.")
    if len(contents.declared) > MAX_NAMES or len(contents.names("variable")) > MAX_VARIABLES:
        limits = f"{MAX_VARIABLES:,} variables and {MAX_NAMES:,} names"
        raise statement.whole.error(f"The model exceeds the limit of {limits}.")


def read_model(contents: Contents, block: Statement) -> None:
    for line in block.body:
        if local := _LOCAL.match(line.code):
            if (name := local[1]) in contents.declared or name in contents.locals:
                fix = "A model-local variable needs a new name, and no declaration."
                raise line.place_of(name).error(f"{name} is already in use.", fix)
            contents.locals[name] = _formula(contents, line.part(local.end()))
        else:
            contents.equations.append(_equation(contents, line))


def read_switches(contents: Contents, block: Statement) -> None:
    name = ""
    for line in block.body:
        if not (match := _SWITCH.match(line.code)) or not (name or match[1].lower() == "name"):
            raise line.error("Expected name 'X'; then bind …; and relax …;")
        word, rest = match[1].lower(), line.part(match.end())
        if word == "name":
            name = rest.code.strip().strip("'\"")
        elif word == "bind":
            contents.switches[name] = RegimeSwitch(_formula(contents, rest), None, line.place)
        elif word == "relax":
            if name not in contents.switches:
                raise line.error("Give the bind condition first.")
            relax = _formula(contents, rest)
            contents.switches[name] = dataclasses.replace(contents.switches[name], relax=relax)


def undeclared(contents: Contents, name: str, span: Span) -> ModelFileError:
    known = [*contents.declared, *contents.locals]
    close = [x for x in known if x.lower() == name.lower()] or difflib.get_close_matches(
        name[:80], known
    )
    fix = f"Did you mean {close[0]}? If not, add" if close else "Add"
    fix += " it to var, varexo or parameters."
    return span.place_of(name).error(f"{name} is not declared.", misspelt_keyword(contents) or fix)


def misspelt_keyword(contents: Contents) -> str:
    """Dynare takes a line that starts with an unknown word for MATLAB, and so does this reader."""
    places = [place for what, place in contents.skipped if what == "MATLAB"]
    for place in places[:50]:
        word = re.match(r"\w*", place.text[place.column - 1 :])
        spelt = word[0].lower() if word else ""
        if close := difflib.get_close_matches(spelt, KEYWORDS - {spelt}, 1, 0.75):
            return f"{place} starts with {spelt}, so it was skipped. Did you mean {close[0]}?"
    return ""


def _equation(contents: Contents, line: Span) -> Equation:
    tags: dict[str, Span] = {}
    while match := _TAGS.match(line.code):
        tags |= options(line.group(match, 1))
        line = line.part(match.end())
    left, right, condition = parse("equation", line)
    _check_names(contents, line, *filter(None, (left, right, condition)))
    texts = {key: span.code.strip().strip("'\"") for key, span in tags.items()}
    if "mcp" in tags:
        quoted = tags["mcp"]
        start = quoted.code.index(texts["mcp"])
        condition = _formula(contents, quoted.part(start, start + len(texts.pop("mcp"))))
    bounds = condition and _bounds(contents, condition, tags.get("mcp", line))
    return Equation(left, right or left - left, line.place, texts, bounds)


def _bounds(contents: Contents, condition: Expr, span: Span) -> Bounds:
    def is_variable(side: Expr) -> bool:
        known = contents.declared.get(side.value[0]) if side.op == "symbol" else None
        return bool(known and known.kind == "variable" and side.value[1] == 0)

    if condition.op[0] in "<>":
        (first, last), rising = condition.args, condition.op[0] == "<"
        if first.op[0] == condition.op[0] and is_variable(middle := first.args[1]):
            ends = (first.args[0], last) if rising else (last, first.args[0])
            return Bounds(middle.value[0], *ends)
        for variable, bound, upper in ((first, last, rising), (last, first, not rising)):
            if is_variable(variable):
                return Bounds(variable.value[0], *((None, bound) if upper else (bound, None)))
    fix = "Write it as x > bound, x < bound or low < x < high, with x a variable of this period."
    raise span.error("This is not a complementarity condition.", fix)


def _formula(contents: Contents, span: Span) -> Expr:
    formula: Expr = parse("formula", span)
    _check_names(contents, span, formula)
    return formula


def _check_names(contents: Contents, span: Span, *formulas: Expr) -> None:
    for name, _ in symbols(*formulas):
        if name not in contents.declared and name not in contents.locals:
            raise undeclared(contents, name, span)
