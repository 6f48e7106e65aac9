"""The one entry point that runs a method and vets its result."""

import dataclasses
import time
from types import MappingProxyType
from typing import Any

import numpy as np

from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.methods.registry import method_named
from growthlab.solvers.methods.shared.domain import automatic_domain
from growthlab.solvers.methods.vetting import accuracy_doubts
from growthlab.solvers.models.growth.doubts import model_doubts
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.solution import Solution


def solve(
    model: Model, method: str = "reference", *, strict: bool = True, **options: Any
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
    if reason := declared.refusal(model):
        raise InputError(f"{method} does not apply to this model. {reason}")
    with np.errstate(all="ignore"):  # trial steps may overflow; the drivers check for that
        automatic_domain(model)
        started = time.perf_counter()
        outcome = declared.run(model, **options)
        seconds = time.perf_counter() - started + outcome.details.get("_untimed_seconds", 0)
        if outcome.failure is None:
            warnings = (
                *model_doubts(model),
                *outcome.warnings,
                *accuracy_doubts(model, outcome),
            )
        elif strict:
            raise SolveError(
                " ".join([f"{method} found no solution.", outcome.failure, *outcome.warnings])
            )
        else:
            warnings = (f"This is not a solution. {outcome.failure}", *outcome.warnings)
    details = {name: value for name, value in outcome.details.items() if name[0] != "_"}
    return Solution(
        model=model,
        method=method,
        options=MappingProxyType(options),
        converged=outcome.failure is None,
        warnings=warnings,
        iterations=outcome.iterations,
        seconds=seconds,
        domain=outcome.domain,
        details=MappingProxyType(details),
        _outcome=dataclasses.replace(outcome, details=details),
    )


def check_model(model: object) -> None:
    if not isinstance(model, Model):
        raise InputError(f"Expected a model, such as preset('cf-1'), not {model!r}.")
