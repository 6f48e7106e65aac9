"""A model that a file describes."""

import dataclasses
import hashlib
import math
import os
from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError, real_number, shortened, unknown_name
from growthlab.solvers.models.equations.calibration import Values, shock_factor
from growthlab.solvers.models.equations.contents import Contents, Source
from growthlab.solvers.models.equations.linearised import Linearised, linearised
from growthlab.solvers.models.equations.reading.reader import read
from growthlab.solvers.models.equations.reading.sources import read_file, source_of_text
from growthlab.solvers.models.equations.resting import Rest, calibrated, resting_point
from growthlab.solvers.models.equations.steady_state import SteadyStateSolver
from growthlab.solvers.models.equations.system import System
from growthlab.solvers.models.equations.writing import model_file
from growthlab.solvers.models.named_values import NamedValues

Pairs = tuple[tuple[str, float], ...]
_OPTIONS = {
    "loglinear": "The file says loglinear: ask for variables='logs', and logs=True in statistics.",
    "relative_irf": "relative_irf is ignored: responses are in the variables' own units.",
    "linear_approximation": "linear_approximation is ignored: transition gives the nonlinear path.",
}


class Recipe(NamedTuple):
    """All that makes a model, as plain data: its text, and what was changed since."""

    source: Source
    changes: Pairs = ()
    sizes: Pairs = ()

    def model(self) -> "EquationModel":
        return _shared_model(*self)


class EquationModel:
    """A model in the language of Dynare, with a calibration. It is immutable and hashable.

    Get one from `load_model`, `parse_model` or `example`.

    Attributes
    ----------
    variables, shocks, states
        The file's names. A state is a variable whose past value matters.
    parameters, shock_sd, steady_state
        Values by name. The steady state is found when it is first needed.
    warnings
        Sentences on what was skipped or assumed.
    """

    system: System
    solver: SteadyStateSolver
    changes: Pairs
    sizes: Pairs
    values: Values
    covariance: Array

    def __init__(self, solver: SteadyStateSolver, changes: Pairs = (), sizes: Pairs = ()) -> None:
        if not isinstance(solver, SteadyStateSolver):
            raise InputError("Make a model with load_model(path) or parse_model(text).")
        system = solver.system
        for name in dict(changes).keys() - set(system.parameters):
            raise unknown_name("parameter", name, system.parameters)
        for name, size in sizes:
            if name not in system.shocks:
                raise unknown_name("shock", name, system.shocks)
            real_number(f"The size of {name}", size, 0, 1e100, "[)")
        vars(self).update(system=system, solver=solver, changes=changes, sizes=sizes)
        vars(self)["values"] = values = self.values_for(self.last_levels)
        for name in system.parameters:
            if name in system.needed:
                values.required(name)
        vars(self)["covariance"] = values.covariance(system.shocks, dict(sizes))

    @property
    def name(self) -> str:
        return self.system.contents.source.name

    @property
    def label(self) -> str:
        """The file's name, and what was changed since."""
        defines = [
            f"{name}={text.removesuffix('.0')}"
            for name, text in self.system.contents.source.defines
        ]
        changes = [f"{name}={value:.12g}" for name, value in (*self.changes, *self.sizes)]
        return " ".join([self.name, *defines, *changes])

    @property
    def variables(self) -> tuple[str, ...]:
        return self.system.variables

    @property
    def shocks(self) -> tuple[str, ...]:
        return self.system.shocks

    @property
    def states(self) -> tuple[str, ...]:
        return tuple(self.variables[n] for n in self.system.states if n < len(self.variables))

    @property
    def constrained(self) -> bool:
        return bool(self.system.kinks)

    @cached_property
    def parameters(self) -> NamedValues:
        names = [name for name in self.system.parameters if math.isfinite(self.values[name])]
        return NamedValues("parameter", {name: float(self.values[name]) for name in names})

    @cached_property
    def shock_sd(self) -> NamedValues:
        sizes = np.sqrt(self.covariance.diagonal()).tolist()
        return NamedValues("shock", dict(zip(self.shocks, sizes, strict=True)))

    @cached_property
    def steady_state(self) -> NamedValues:
        return NamedValues(
            "variable", dict(zip(self.variables, self.steady.tolist(), strict=False))
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.doubts, *self._differences(), *_skipped(self.system.contents))

    def replace(
        self, /, shock_sd: Mapping[str, float] | None = None, **values: float
    ) -> "EquationModel":
        """A copy with other parameters or, by `shock_sd={"e": 0.01}`, other sizes of shocks.

        What the file derives from them follows. A value that is given here overrides the file's
        formula for it. Correlations stay.
        """
        if not isinstance(shock_sd, Mapping | None):
            raise InputError(f"shock_sd maps shocks to sizes, not {shortened(shock_sd)}.")
        changes, sizes = dict(self.changes), dict(self.sizes)
        changes |= {name: real_number(name, value) for name, value in values.items()}
        sizes |= {str(x): real_number(f"The size of {x}", sd) for x, sd in (shock_sd or {}).items()}
        pairs = tuple(sorted(changes.items())), tuple(sorted(sizes.items()))
        return EquationModel(self.solver, *pairs)

    def to_mod(self) -> str:
        """The model with its present values, as one file without macros or MATLAB."""
        return model_file(
            self.system.contents,
            self.parameters,
            self.steady_state,
            self.rest.shocks,
            self.covariance,
        )

    # For methods and diagnostics. Arrays have a row per name of the system.

    @property
    def last_levels(self) -> str:
        """The block whose values are in force when the file solves."""
        return "endval" if self.system.contents.changed_at_end else "initval"

    def values_for(self, role: str) -> Values:
        return calibrated(self.system, dict(self.changes), role)

    @property
    def doubts(self) -> tuple[str, ...]:
        """The warnings that could bear on a result."""
        return (*self.system.contents.doubts, *dict.fromkeys(self.values.doubts))

    @cached_property
    def rest(self) -> Rest:
        return resting_point(self.solver, dict(self.changes), self.values, self.last_levels)

    @property
    def steady(self) -> Array:
        return self.rest.variables

    @cached_property
    def full_factor(self) -> Array:
        """Turns a standard normal draw for each shock into the shocks."""
        return shock_factor(self.covariance)

    @cached_property
    def factor(self) -> Array:
        """The same, without the draws that do nothing."""
        return self.full_factor[:, self.full_factor.any(axis=0)]

    @cached_property
    def linear(self) -> Linearised:
        return linearised(self.system, self.rest.resting_inputs)

    @cached_property
    def spread(self) -> tuple[Array, Array]:
        """Under the linear rule: the states' covariance, and every standard deviation."""
        return self.linear.spread(self.covariance)

    def inputs(
        self, past: Iterable[Any], now: Iterable[Any], future: Iterable[Any], shocks: Iterable[Any]
    ) -> list[Any]:
        """For the system's programs. Shocks are deviations from their resting values."""
        levels = [x + mean if mean else x for x, mean in zip(shocks, self.rest.shocks, strict=True)]
        return [*past, *now, *future, *levels, *self.rest.constants]

    def _differences(self) -> list[str]:
        """Why Dynare would print other numbers for this file."""
        options = self.system.contents.options
        found = [text for option, text in _OPTIONS.items() if option in options]
        if "linear" in options and not (self.constrained or self.system.is_linear):
            found.append("The file says model(linear), but is not linear. It is solved as written.")
        if np.triu(self.covariance, 1).any():
            found.append("An impulse is one shock alone; in Dynare, correlated shocks move too.")
        return found

    @cached_property
    def recipe(self) -> Recipe:
        return Recipe(self.system.contents.source, self.changes, self.sizes)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EquationModel) and self.recipe == other.recipe

    def __hash__(self) -> int:
        return hash(self.recipe)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A model cannot be changed. Use replace().")

    def __reduce__(self) -> tuple[Any, ...]:
        return model_of_source, tuple(self.recipe)

    def __repr__(self) -> str:
        """It holds a digest of the text, so that results may be stored under it."""
        digest = hashlib.sha256(repr(self.recipe).encode(errors="replace")).hexdigest()[:16]
        counts = f"{len(self.variables)} variables, {len(self.states)} states"
        return f"<EquationModel {self.label}: {counts}, {len(self.shocks)} shocks, #{digest}>"


def load_model(
    path: str | os.PathLike[str], defines: Mapping[str, Any] | None = None
) -> EquationModel:
    """Read a Dynare model file. `defines` are macro variables, as Dynare's -D sets them.

    The file is parsed, and never run. A fault raises `InputError` with its place and likely fix.
    """
    return EquationModel(SteadyStateSolver(System(read_file(path, defines))))


def parse_model(
    text: str,
    defines: Mapping[str, Any] | None = None,
    *,
    includes: Mapping[str, str] | None = None,
) -> EquationModel:
    """As `load_model`, from the file's text. It can include only `includes`, texts by name."""
    if not isinstance(includes, Mapping | None):
        raise InputError(f"includes maps file names to texts, not {shortened(includes)}.")
    files = tuple((str(name), source_of_text(x, None).text) for name, x in (includes or {}).items())
    return model_of_source(dataclasses.replace(source_of_text(text, defines), files=files))


def model_of_source(source: Source, changes: Pairs = (), sizes: Pairs = ()) -> EquationModel:
    return EquationModel(_compiled(source), changes, sizes)


_shared_model = lru_cache(maxsize=16)(model_of_source)


@lru_cache(maxsize=16)
def _compiled(source: Source) -> SteadyStateSolver:
    return SteadyStateSolver(System(read(source)))


def _skipped(contents: Contents) -> list[str]:
    early = [(what, place) for what, place in contents.skipped if what != "later"]
    listed = list(dict.fromkeys(f"{what} (line {place.line})" for what, place in early))
    parts = listed[:12] + [f"{len(listed) - 12} more"] * (len(listed) > 12)
    if later := [place for what, place in contents.skipped if what == "later"]:
        parts.append(f"all that follows {contents.command}, from {later[0]}")
    return [f"Skipped: {', '.join(parts)}."] if parts else []
