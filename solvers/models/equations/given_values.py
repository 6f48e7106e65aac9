"""Values that a user gives by name, as rows in the order of the system."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError, shortened, unknown_name
from growthlab.solvers.models.equations.model import EquationModel


def past_states(model: EquationModel, previous: Mapping[str, Any] | None) -> list[Array]:
    """Other variables may be given too, and play no part."""
    keys = model.system.keys
    given = _arrays("previous", "variable", previous, list(keys))
    by_row = {keys[name]: value for name, value in given.items()}
    return [by_row.get(row, model.steady[row]) for row in model.system.states.tolist()]


def shock_values(model: EquationModel, shocks: Mapping[str, Any] | None) -> list[Array]:
    given = _arrays("shocks", "shock", shocks, model.shocks)
    return [given.get(name, np.array(0.0)) for name in model.shocks]


def _arrays(argument: str, kind: str, given: Any, known: Sequence[str]) -> dict[str, Array]:
    if given is not None and not hasattr(given, "keys"):
        raise InputError(
            f"{argument} maps names to values, as in {{'k': 1.0}}, not {shortened(given)}."
        )
    found = {}
    for name in () if given is None else given.keys():
        if name not in known:
            raise unknown_name(kind, name, known)
        try:
            found[name] = np.asarray(given[name], dtype=float)
        except (TypeError, ValueError):
            raise InputError(
                f"{name} must be a number or an array, not {shortened(given[name])}."
            ) from None
        if not np.isfinite(found[name]).all():
            raise InputError(f"{name} must be finite.")
    return found
