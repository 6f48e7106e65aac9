"""What a model file says, as plain data."""

from dataclasses import dataclass, field
from typing import Literal

from growthlab.solvers.errors import InputError
from growthlab.solvers.numerics.symbolic.expressions import Expr

_SHOWN = 100  # characters of a line, around the place


@dataclass(frozen=True)
class Source:
    """All that a model is read from, so that it can be read again anywhere.

    `files` are the others that it needs, by name. `defines` are macro variables, as text.
    """

    name: str
    text: str
    files: tuple[tuple[str, str], ...] = ()
    defines: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class Place:
    """`column` counts from 1 in `text`. If macros made that line, `written` is the file's own."""

    file: str
    line: int
    column: int
    text: str
    written: str = ""
    included_from: str = ""

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}"

    def error(self, cause: str, fix: str = "") -> "ModelFileError":
        start = max(self.column - _SHOWN * 2 // 3, 0) if len(self.text) > _SHOWN else 0
        shown = "".join(c if c.isprintable() else " " for c in self.text[start : start + _SHOWN])
        lines = [f"{self}, column {self.column}{self.included_from}: {cause}"]
        if self.written:
            lines += [f"    {self.written.strip()[:_SHOWN]}", "  which the macros turn into"]
        lines += [f"    {shown.rstrip()}", " " * (3 + self.column - start) + "^", fix]
        error = ModelFileError("\n".join(lines).rstrip())
        error.place = self
        return error


class ModelFileError(InputError):
    """A fault at a known `place` in a model file."""

    place: Place


Kind = Literal["variable", "shock", "parameter", "local", "trend"]


@dataclass(frozen=True)
class Declaration:
    """`trend` is a variable's deflator or a trend's growth factor, to be added if `in_logs`."""

    name: str
    kind: Kind
    place: Place
    tex: str = ""
    long_name: str = ""
    trend: Expr | None = None
    in_logs: bool = False


@dataclass(frozen=True)
class Bounds:
    """A complementarity condition: the equation's residual may be positive where `variable` is at
    its `lower` bound, and negative at its `upper` one."""

    variable: str
    lower: Expr | None
    upper: Expr | None


@dataclass(frozen=True)
class Equation:
    left: Expr
    right: Expr
    place: Place
    tags: dict[str, str] = field(default_factory=dict)
    bounds: Bounds | None = None


@dataclass(frozen=True)
class RegimeSwitch:
    """An OccBin constraint: the conditions on which it starts and stops binding."""

    bind: Expr
    relax: Expr | None
    place: Place


@dataclass(frozen=True)
class Assignment:
    """`value` is None if only MATLAB could compute it.

    A name other than a parameter's starts with its role: "matlab x", "initval k", "endval k",
    "histval k(-1)", "steady k", "variance e", "covariance e u", "corr e u", or "dated 3" for a
    dated shock.
    """

    name: str
    value: Expr | None
    place: Place


@dataclass(frozen=True)
class DatedShock:
    """The assignment `value` gives its level from period `first` to `last`, counted from 1."""

    shock: str
    first: int
    last: int
    value: str
    surprise: bool = False
    multiplies: bool = False


@dataclass
class Contents:
    """The model that is in force at the file's first solving command.

    `script` runs in order. `settled` names the blocks, initval or endval, that `steady` follows,
    with the length of the script by then.
    `options` are those of the solving command and its setup. `doubts` could change the results,
    while `skipped` could not.
    """

    source: Source
    declared: dict[str, Declaration] = field(default_factory=dict)
    predetermined: list[str] = field(default_factory=list)
    locals: dict[str, Expr] = field(default_factory=dict)
    equations: list[Equation] = field(default_factory=list)
    switches: dict[str, RegimeSwitch] = field(default_factory=dict)
    script: list[Assignment] = field(default_factory=list)
    steady_block: list[Assignment] | None = None
    dated_shocks: list[DatedShock] = field(default_factory=list)
    changed_at_end: list[str] = field(default_factory=list)
    settled: dict[str, int] = field(default_factory=dict)
    command: str = ""
    options: dict[str, str] = field(default_factory=dict)
    reported: list[str] = field(default_factory=list)
    in_matlab_line: set[str] = field(default_factory=set)  # parameters that were set only there
    doubts: list[str] = field(default_factory=list)
    skipped: list[tuple[str, Place]] = field(default_factory=list)

    @property
    def has_experiment(self) -> bool:
        history = any(step.name.startswith("histval ") for step in self.script)
        foreseen = self.command in ("simul", "perfect_foresight_solver")
        return bool(history or foreseen or self.changed_at_end or self.dated_shocks)

    def names(self, kind: Kind) -> tuple[str, ...]:
        return tuple(name for name, each in self.declared.items() if each.kind == kind)
