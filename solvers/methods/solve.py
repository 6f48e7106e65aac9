"""The one entry point that runs a method and vets its result."""

import dataclasses
import time
from types import MappingProxyType
from typing import Any

import numpy as np

from growthlab.solvers.errors import InputError, SolveError, shortened
from growthlab.solvers.methods.declaration import Method
from growthlab.solvers.methods.equation_vetting import equation_doubts
from growthlab.solvers.methods.registry import method_named
from growthlab.solvers.methods.shared.domain import automatic_domain
from growthlab.solvers.methods.vetting import accuracy_doubts
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.growth.doubts import model_doubts
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.solution import Solution


def solve(
    model: Model | EquationModel, method: str = "reference", *, strict: bool = True, **options: Any
) -> Solution:
    """Solve `model` with the named method.

    Parameters
    ----------
    method
        One of `methods()`. The default, "reference", is the most trustworthy.
    strict
        If False, a failed solve returns its last iterate with `converged=False`.
    **options
        The method's own; see docs/methods.md. All have defaults.

    Raises
    ------
    InputError
        For a bad option, or a method that does not apply to the model.
    SolveError
        If no solution was found and `strict` is true.
    """
    check_model(model)
    declared = method_named(method)
    options = declared.checked_options(options)
    if reason := declared.reason_against(model):
        raise InputError(f"{method} does not apply to this model. {reason}")
    options = _applicable(declared, model, options)
    with np.errstate(all="ignore"):  # trial steps may overflow; the drivers check for that
        if isinstance(model, EquationModel):
            assert declared.on_equations is not None
            run = declared.on_equations.run
            doubts = (*model.doubts, *model.rest.doubts)
        else:
            run, doubts = declared.run, model_doubts(model)
            automatic_domain(model)
        started, used = time.perf_counter(), time.thread_time()
        outcome = run(model, **options)
        untimed = outcome.details.get("_untimed_seconds", 0)
        seconds, used = time.perf_counter() - started + untimed, time.thread_time() - used
        if outcome.failure is None:
            vet: Any = equation_doubts if isinstance(model, EquationModel) else accuracy_doubts
            warnings = (*doubts, *outcome.warnings, *vet(model, outcome))
        elif strict:
            raise SolveError(
                " ".join([f"{method} found no solution.", outcome.failure, *outcome.warnings])
            )
        else:
            warnings = (f"This is not a solution. {outcome.failure}", *outcome.warnings)
    details = {name: value for name, value in outcome.details.items() if name[0] != "_"}
    return Solution(
        model=model,  # type: ignore[arg-type]
        method=method,
        options=MappingProxyType(options),
        converged=outcome.failure is None,
        warnings=warnings,
        iterations=outcome.iterations,
        seconds=seconds,
        domain=outcome.domain,
        details=MappingProxyType(details),
        _outcome=dataclasses.replace(outcome, details=details),
        # Windows counts CPU time so coarsely that it may read zero.
        _busy_seconds=min(used + untimed, seconds) if used else seconds,
    )


def _applicable(
    method: Method, model: Model | EquationModel, options: dict[str, Any]
) -> dict[str, Any]:
    """The options that this kind of model takes. Another one must be left at its default."""
    known, is_file = method.options_for(model), isinstance(model, EquationModel)
    for option in method.options:
        if option not in known and options[option.name] != option.default:
            raise InputError(
                f"{option.name} does not apply to {'a model file' if is_file else 'this model'}. "
                f"Here {method.name} takes: {', '.join(each.name for each in known) or 'none'}."
            )
    usual = {
        o.name: o.usual for o in known if o.usual and not is_file and options[o.name] == o.default
    }
    return {option.name: options[option.name] for option in known} | usual


def check_model(model: object) -> None:
    if not isinstance(model, Model | EquationModel):
        raise InputError(
            f"Expected a model, such as preset('cf-1') or load_model(path), not {shortened(model)}."
        )


def check_planner(model: object) -> None:
    check_model(model)
    if isinstance(model, EquationModel):
        raise InputError("This is for the growth family. For a model file use sweep, with seeds.")
