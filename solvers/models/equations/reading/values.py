"""The blocks that give values: to the steady state, to a simulation's ends, and to the shocks."""

import re

from growthlab.solvers.models.equations.contents import (
    Assignment,
    Contents,
    DatedShock,
    ModelFileError,
)
from growthlab.solvers.models.equations.reading.grammar import options, parse
from growthlab.solvers.models.equations.reading.matlab import CONSTANTS, Matlab
from growthlab.solvers.models.equations.reading.model_block import undeclared
from growthlab.solvers.models.equations.reading.statements import Statement
from growthlab.solvers.models.equations.reading.text import Span
from growthlab.solvers.numerics.symbolic.expressions import (
    ZERO,
    Expr,
    number,
    substituted,
    symbol,
    walk,
)
from growthlab.solvers.numerics.symbolic.operators import NUMERIC

_TARGET = re.compile(r"\s*([A-Za-z_]\w*)\s*(?:\(\s*([-+]?\s*\d{1,3})\s*\))?\s*=")
_SHOCK = re.compile(r"\s*(var|corr)\s+(\w+)\s*(?:,\s*(\w+)\s*)?(?:=(.*))?", re.DOTALL | re.I)
_DETAIL = re.compile(r"\s*(stderr|periods|values)\b", re.IGNORECASE)
_PERIODS = re.compile(r"(\d{1,6})(?:\s*:\s*(\d{1,6}))?")
_MATLAB_ONLY = re.compile(r"[\[\]{}'\":@]|[A-Za-z_]\w*\.[A-Za-z]")
_SHAPE = "Write var e; stderr 0.01; or var e = 0.0001; or corr e, u = 0.5;"


def scalar(matlab: Matlab, span: Span, role: str = "") -> Expr | None:
    """A value outside the model block; None if it needs MATLAB, as a call of a function does."""
    try:
        formula = parse("formula", span)
    except ModelFileError as error:
        call = re.search(r"(\w+)\(…\) is neither", str(error))
        if (call and not matlab.is_scalar(call[1])) or _MATLAB_ONLY.search(span.code):
            return None
        raise
    if any(node.args and node.op not in NUMERIC for node in walk([formula])):
        raise span.error("steady_state, diff and expectation belong in the model block.")
    return matlab.resolved(formula, role)


def read_levels(contents: Contents, matlab: Matlab, block: Statement) -> None:
    """initval, endval or histval."""
    role = block.keyword
    if role == "initval" and any(name.startswith("endval") for name in matlab.assigned):
        raise block.whole.error("initval must come before endval.")
    if role == "endval":
        for name in [x for x in matlab.assigned if x.startswith("initval ")]:
            if (later := name.replace("initval", "endval", 1)) not in matlab.assigned:
                matlab.assign(later, symbol(name), block.whole)
    for line in block.body:
        name, shift, rest = _split(line)
        if name not in contents.declared:
            raise undeclared(contents, name, line)
        if contents.declared[name].kind == "parameter":
            raise line.error(f"{name} is a parameter.", f"Set it outside the {role} block.")
        key = f"{role} {name}({shift})" if role == "histval" else f"{role} {name}"
        matlab.assign(key, scalar(matlab, rest, role), line)
        if role == "endval":
            contents.changed_at_end.append(name)


def read_steady_block(contents: Contents, matlab: Matlab, block: Statement) -> None:
    """Variables and the block's own helpers get the role "steady"."""
    steps = contents.steady_block = contents.steady_block or []
    given = {step.name for step in steps}

    def named(name: str, shift: int | None) -> Expr:
        known = contents.declared.get(name)
        if known and known.kind == "parameter":
            return symbol(name)
        if f"steady {name}" in given or (known and known.kind == "shock"):
            return symbol(f"steady {name}")
        if name in CONSTANTS and not known:
            return number(CONSTANTS[name])
        fix = "The block runs from top to bottom: give it a value in an earlier line."
        raise line.place_of(name).error(f"{name} has no value yet.", fix)

    for line in block.body:
        several = re.match(r"\s*\[([\w\s,]*)\]\s*=", line.code)
        if several:
            names, value = re.findall(r"\w+", several[1]), None
        else:
            name, _, rest = _split(line)
            names, value = [name], None
            if scalar(matlab, rest):
                value = substituted([parse("formula", rest)], named)[0]
        for name in names:
            known = contents.declared.get(name)
            given.add(key := name if known and known.kind == "parameter" else f"steady {name}")
            steps.append(Assignment(key, value, line.place))


def read_shocks(contents: Contents, matlab: Matlab, block: Statement) -> None:
    given, name = options(block.options), ""
    periods: list[tuple[int, int]] = []
    if "learnt_in" in given:
        contents.doubts.append(f"{block.whole.place}: shocks(learnt_in) was skipped.")
        return
    if "overwrite" in given:
        surprise = "surprise" in given
        contents.dated_shocks = [x for x in contents.dated_shocks if x.surprise != surprise]
        for old in [] if surprise else list(matlab.assigned):
            if old.startswith(("variance ", "covariance ", "corr ")):
                matlab.assign(old, ZERO, block.whole)
    for line in block.body:
        if match := _SHOCK.fullmatch(line.code):
            name = _shock(contents, matlab, line, match)
        elif not (match := _DETAIL.match(line.code)) or not name:
            raise line.error("This is not a statement of a shocks block.", _SHAPE)
        elif (word := match[1].lower()) == "stderr":
            size = scalar(matlab, line.part(match.end()))
            matlab.assign(f"variance {name}", size and size * size, line)
        elif word == "periods":
            periods = [(int(a), int(b or a)) for a, b in _PERIODS.findall(line.code)]
        else:
            values = _listed(line.part(match.end()))
            if len(values) != len(periods):
                raise line.error(f"There are {len(periods)} periods, but {len(values)} values.")
            for (first, last), value in zip(periods, values, strict=True):
                matlab.assign(key := f"dated {value.start}", scalar(matlab, value), value)
                kind = "surprise" in given, block.keyword == "mshocks"
                contents.dated_shocks.append(DatedShock(name, first, last, key, *kind))


def read_homotopy(contents: Contents, matlab: Matlab, block: Statement) -> None:
    """Only where it ends matters."""
    role = "endval" if contents.changed_at_end else "initval"
    for line in block.body:
        name, code = line.code.split(",")[0].strip(), line.code
        if name not in contents.declared:
            raise undeclared(contents, name, line)
        key = name if contents.declared[name].kind == "parameter" else f"{role} {name}"
        matlab.assign(key, scalar(matlab, line.part(code.rfind(",") + 1)), line)


def read_estimated(contents: Contents, matlab: Matlab, block: Statement) -> None:
    """What has no value yet takes the one from which its estimation would start."""
    taken = []
    for line in block.body:
        cells = [line.part(*m.span()) for m in re.finditer(r"[^,]+|(?<=,)(?=,)", line.code)]
        *kind, name = cells[0].code.split() or [""]
        key = f"variance {name}" if kind == ["stderr"] else name
        if key in matlab.assigned or name not in contents.declared or kind == ["corr"]:
            continue
        shape = next((n for n, x in enumerate(cells) if "_pdf" in x.code.lower()), len(cells))
        usable = [x for x in [*cells[1 : min(shape, 2)], *cells[shape + 1 :][:1]] if x.code.strip()]
        if usable and (value := scalar(matlab, usable[0])):
            matlab.assign(key, value * value if kind else value, line)
            taken.append(name)
    if taken:
        contents.doubts.append(
            f"Nothing is estimated. {', '.join(taken)} took the starting value or prior mean of "
            f"estimated_params ({block.whole.place})."
        )


def _shock(contents: Contents, matlab: Matlab, line: Span, match: re.Match[str]) -> str:
    names = [name for name in match.group(2, 3) if name]
    for name in names:
        if name not in contents.declared:
            raise undeclared(contents, name, line)
        if contents.declared[name].kind == "parameter":
            raise line.place_of(name).error(f"{name} is a parameter.", "Declare it in varexo.")
        if contents.declared[name].kind == "variable":
            contents.doubts.append(
                f"{line.place}: {name} is a variable, so this is a measurement error and was "
                "skipped. A shock is declared in varexo."
            )
    pair = len(names) == 2
    if (pair or match[1].lower() == "corr") and not (pair and match[4]):
        raise line.error("This statement is incomplete.", _SHAPE)
    if match[4]:
        role = "corr" if match[1].lower() == "corr" else "covariance" if pair else "variance"
        matlab.assign(" ".join([role, *sorted(names)]), scalar(matlab, line.group(match, 4)), line)
    return names[0]


def _split(line: Span) -> tuple[str, int, Span]:
    if not (match := _TARGET.match(line.code)):
        raise line.error("Expected name = value; here.")
    return match[1], int("".join((match[2] or "0").split())), line.part(match.end())


def _listed(span: Span) -> list[Span]:
    """Values that spaces or commas separate, outside brackets."""
    depth, masked = 0, []
    for character in span.code:
        depth += (character == "(") - (character == ")")
        masked.append("x" if depth else character)
    return [span.part(*match.span()) for match in re.finditer(r"[^\s,]+", "".join(masked))]
