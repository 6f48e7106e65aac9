"""The little MATLAB that can be understood without running it: scalar assignments, under `if`."""

import re
from collections.abc import Iterator

from growthlab.solvers.models.equations.contents import Assignment, Contents, ModelFileError
from growthlab.solvers.models.equations.reading.grammar import parse
from growthlab.solvers.models.equations.reading.text import LITERAL, Span
from growthlab.solvers.numerics.symbolic.expressions import (
    ONE,
    ZERO,
    Expr,
    apply,
    number,
    substituted,
    symbol,
    walk,
)
from growthlab.solvers.numerics.symbolic.operators import NUMERIC

CONSTANTS = {"pi": 3.141592653589793, "eps": 2.0**-52, "true": 1, "false": 0, "inf": float("inf")}
CONSTANTS |= {"Inf": float("inf"), "nan": float("nan"), "NaN": float("nan")}
_PIECES = re.compile(rf"{LITERAL}|[()\[\]{{}};,]")
_CONTROL = re.compile(r"\s*(if|elseif|else|for|parfor|while|switch|try|end(?:if|for|while)?)\b")
_ASSIGNS = re.compile(r"\s*(\[[^\]]*\]|[A-Za-z_]\w*)\s*(\([^=]*\)|\.[\w.]+)?\s*=(?!=)")
_SETS = re.compile(r"""\s*set_param_value\s*\(\s*['"](\w+)['"]\s*,(.*)\)\s*""", re.DOTALL)
_RISKY = re.compile(
    r"\s*(?:set_param_value|set_shock_stderr_value|load|eval|evalin|assignin|run)\b(?!\s*=)"
    r"|\s*(?:M_\.(?:params|Sigma_e|Correlation_matrix|det_shocks|endo_histval)|Sigma_e"
    r"|oo_\.(?:steady_state|exo_steady_state|exo_simul|endo_simul))\b[^=]*=(?!=)"
)
_SCRIPT = re.compile(
    r"\s*(?!(?:clc|close|clear|tic|toc|figure|warning|format)\b|write_latex|collect_latex)"
    r"[A-Za-z]\w*\s*"
)


class Matlab:
    """Adds to the script. Each open control block has its condition, or None if that is unknown."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._open: list[tuple[Expr | None, Expr | None]] = []  # this branch; any earlier one
        self.assigned: set[str] = set()

    def read(self, line: Span) -> None:
        for piece in _pieces(line):
            code = piece.code
            if control := _CONTROL.match(code):
                self._control(control[1], piece.part(control.end()))
            elif (match := _SETS.fullmatch(code)) and match[1] in self._contents.declared:
                self.assign(match[1], self._scalar(piece.group(match, 2)), piece)
            elif _RISKY.match(code) or (_SCRIPT.fullmatch(code) and not self._unreached):
                self._doubt(piece, "could change the model")
                self._contents.skipped.append(("MATLAB", piece.place))
            elif match := _ASSIGNS.match(code):
                self._assignment(piece, match)
            else:
                self._contents.skipped.append(("MATLAB", piece.place))

    def assign(self, name: str, value: Expr | None, span: Span) -> None:
        """Under a condition that is not known, or in a loop, the value is not known either."""
        for condition, _ in self._open:
            before = symbol(name) if name in self.assigned else number(CONSTANTS["nan"])
            value = condition and value and apply("choose", condition, value, before)
        self.assigned.add(name)
        self._contents.script.append(Assignment(name, value, span.place))

    def resolved(self, formula: Expr, role: str = "") -> Expr:
        """With the script's names for its symbols. Variables are those of the block `role`."""

        def named(name: str, shift: int | None) -> Expr:
            declared = self._contents.declared.get(name)
            if shift:
                return symbol(f"matlab {name}({shift})")
            if declared and declared.kind == "parameter":
                return symbol(name)
            if declared and role:
                return symbol(f"{role} {name}") if f"{role} {name}" in self.assigned else ZERO
            if name in CONSTANTS and f"matlab {name}" not in self.assigned:
                return number(CONSTANTS[name])
            return symbol(f"matlab {name}")

        return substituted([formula], named)[0]

    def is_scalar(self, name: str) -> bool:
        return name in self._contents.declared

    def check_solving(self, command: Span) -> None:
        if self._open:
            self._doubt(command, "", "stands in a MATLAB loop or condition, which is not run")

    def close(self) -> None:
        self._open.clear()

    @property
    def _unreached(self) -> bool:
        return any(condition is ZERO for condition, _ in self._open)

    def _assignment(self, piece: Span, match: re.Match[str]) -> None:
        whole = not match[2] and match[1][0] != "["
        for name in re.findall(r"[A-Za-z_]\w*", match[1]):
            value = self._scalar(piece.part(match.end())) if whole else None
            if (declared := self._contents.declared.get(name)) and declared.kind == "parameter":
                self._doubt(piece, f"sets {name} only in MATLAB, since it shares a line with that")
                self._contents.in_matlab_line.add(name)
                continue
            self.assign(f"matlab {name}", value, piece)
            if value is None:
                self._contents.skipped.append(("MATLAB", piece.place))

    def _control(self, word: str, rest: Span) -> None:
        if word.startswith("end"):
            del self._open[-1:]
        elif word == "if" or (word.startswith("else") and self._open):
            earlier = ZERO if word == "if" else self._open.pop()[1]
            test = ONE if word == "else" else self._scalar(rest)
            # The script may go on to change what the test reads.
            if test and test.op != "number":
                self.assign(name := f"matlab test {rest.start}", apply("!=", test, ZERO), rest)
                test = symbol(name)
            taken = earlier and test and (ONE - earlier) * apply("!=", test, ZERO)
            self._open.append((taken, earlier and taken and earlier + taken))
        else:
            if counter := _ASSIGNS.match(rest.code):
                self.assign(f"matlab {counter[1]}", None, rest)
            self._open.append((None, None))

    def _scalar(self, span: Span) -> Expr | None:
        try:
            formula = parse("formula", span)
        except ModelFileError:
            return None
        known = all(node.op in NUMERIC or not node.args for node in walk([formula]))
        return self.resolved(formula) if known else None

    def _doubt(self, piece: Span, effect: str, fate: str = "was skipped, and ") -> None:
        shown = " ".join(piece.code.split())[:60]
        self._contents.doubts.append(f"{piece.place}: `{shown}` {fate}{effect}.")


def _pieces(line: Span) -> Iterator[Span]:
    """The statements of one line."""
    depth = start = 0
    code = line.code + ";"
    for mark in _PIECES.finditer(code):
        depth += (mark[0] in ("(", "[", "{")) - (mark[0] in (")", "]", "}"))
        if mark.end() == len(code) or (mark[0] in (";", ",") and depth <= 0):
            if code[start : mark.start()].strip():
                yield line.part(start, mark.start())
            start = mark.end()
