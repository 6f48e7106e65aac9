"""Running a file's assignments, with some values held at those that the user gave."""

import difflib
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError
from growthlab.solvers.models.equations.contents import Assignment, Contents
from growthlab.solvers.numerics.symbolic.expressions import Expr, symbols
from growthlab.solvers.numerics.symbolic.programs import Program

_NAN = np.float64("nan")
_ROUNDING = 1e-10


class Values(dict[str, np.float64]):
    """The script's names with their values. One that is missing or unknown is NaN."""

    def __init__(self, contents: Contents, fixed: Mapping[str, float]) -> None:
        super().__init__({name: np.float64(value) for name, value in fixed.items()})
        self.contents, self.fixed = contents, fixed
        self._faults: dict[str, tuple[Assignment, str]] = {}
        self.doubts: list[str] = []

    def __missing__(self, name: str) -> np.float64:
        return _NAN

    def run(self, steps: Iterable[Assignment]) -> None:
        with np.errstate(all="ignore"):
            for step in steps:
                if step.name not in self.fixed:
                    self._assign(step)

    def _assign(self, step: Assignment) -> None:
        program, names = _compiled(step.value) if step.value else (None, [])
        value = program.run([self[name] for name in names])[0] if program else _NAN
        if not math.isfinite(value):
            missing = next((name for name in names if math.isnan(self[name])), "")
            fault = self._faults.get(missing, (step, missing))
            needs_matlab = fault[0].value is None or fault[1].startswith("matlab ")
            has_value = step.name in self.contents.declared and math.isfinite(self[step.name])
            if needs_matlab and has_value:
                self.doubts.append(
                    f"{step.place} sets {step.name} by MATLAB that is not run, so it keeps its "
                    f"earlier value, {self[step.name]:.6g}."
                )
                return
            self._faults[step.name] = fault
        self[step.name] = value

    def required(self, name: str, default: float | None = None) -> float:
        """The value; or the error that says why there is none."""
        if math.isfinite(self[name]):
            return float(self[name])
        if name not in self and default is not None:
            return default
        if name not in self._faults:
            place = self.contents.declared[name].place
            fix = self._near_miss(name) or f"Give it one, as in {name} = 0.5;"
            if name in self.contents.in_matlab_line:
                fix = "An undeclared name before it in its line makes that MATLAB. Is one misspelt?"
            raise place.error(f"The parameter {name} has no value.", fix)
        step, missing = self._faults[name]
        shown = _plain(step.name) if not step.name.startswith("dated") else "this shock"
        if step.value is None:
            fix = "MATLAB is not run. Write a number, or a formula of numbers and parameters."
            raise step.place.error(f"Only MATLAB could compute {shown}.", fix)
        if missing:
            fix = self._near_miss(_plain(missing)) or "Give it one in an earlier line."
            raise step.place.error(f"{_plain(missing)} has no value here.", fix)
        fix = "Look for a division by zero, or a root or logarithm of a negative number."
        raise step.place.error(f"With these parameters {shown} is not a finite number.", fix)

    def _near_miss(self, name: str) -> str:
        unset = all(step.name != name for step in self.contents.script)
        script = [x for x in self.contents.script if x.name.startswith("matlab ") or not unset]
        steps = {_plain(step.name): step for step in script}
        for close in difflib.get_close_matches(name, steps, 1, 0.7):
            if close == name and unset:
                return f"{steps[close].place} sets it before it is declared. Move that line down."
            if close == name:
                return f"{steps[close].place} sets it too late. Move that line up."
            return f"{steps[close].place} sets {close}. Is one of the two misspelt?"
        return ""

    def covariance(self, shocks: Sequence[str], sizes: Mapping[str, float]) -> Array:
        """The file's correlations, with the given standard deviations in place of its own."""
        variances = np.array([self.required(f"variance {name}", 0) for name in shocks])
        if (variances < 0).any():
            raise InputError(f"The variance of {shocks[int(variances.argmin())]} is negative.")
        sd, correlation = np.sqrt(variances), np.eye(len(shocks))
        place = {name: n for n, name in enumerate(shocks)}
        pairs = [key for key in self if key.startswith(("corr ", "covariance "))]
        for key in pairs:
            role, *names = key.split()
            if {*names} <= place.keys() and (value := self.required(key)):
                a, b = (place[name] for name in names)
                scale = 1 if role == "corr" else sd[a] * sd[b]
                correlation[a, b] = correlation[b, a] = value / scale if scale else 2
        if pairs and np.linalg.eigvalsh(correlation).min(initial=0) < -_ROUNDING:
            raise InputError("The shocks' correlations are impossible: their matrix is indefinite.")
        sd = np.array([sizes.get(name, size) for name, size in zip(shocks, sd, strict=True)])
        return correlation * sd * sd[:, None]


def _plain(name: str) -> str:
    role, _, rest = name.partition(" ")
    return rest if role in ("matlab", "steady", "initval", "endval", "histval") else name


@lru_cache(maxsize=4096)
def _compiled(formula: Expr) -> tuple[Program, list[str]]:
    keys = symbols(formula)
    return Program([formula], keys), [name for name, _ in keys]


def shock_factor(covariance: Array) -> Array:
    """Lower triangular L with L L' = covariance, which may be singular."""
    rest, factor = covariance.copy(), np.zeros(covariance.shape)
    for n in range(len(rest)):
        if rest[n, n] > _ROUNDING * covariance[n, n]:
            factor[n:, n] = rest[n:, n] / math.sqrt(rest[n, n])
            rest -= np.outer(factor[:, n], factor[:, n])
    return factor
