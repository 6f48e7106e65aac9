"""Setting a Param parameter from what a visitor typed, or a link or a file holds."""

import math
from typing import Any

import param

from growthlab.solvers.errors import InputError, real_number, shortened, whole_number
from growthlab.solvers.text import known_name, parse_value


def assign(parameter: Any, value: Any) -> None:
    """Set a parameter from a control, a URL or a file. Raises `InputError` with the cause."""
    setattr(parameter.owner, parameter.name, checked(parameter, value))


def checked(parameter: Any, value: Any) -> Any:
    name = parameter.label
    if isinstance(parameter, param.Selector):
        return known_name(name.lower(), value, parameter.objects)
    if isinstance(parameter, param.String):
        if not isinstance(value, str):
            raise InputError(f"{name} must be text, not {shortened(value)}.")
        return value
    if isinstance(parameter, param.Boolean):
        return parse_value(name, str(value), bool)
    if parameter.allow_None and str(value).strip().lower() in ("", "auto", "automatic"):
        return None
    whole = isinstance(parameter, param.Integer)
    number = parse_value(name, value, int if whole else float) if isinstance(value, str) else value
    if whole:
        return whole_number(name, number, *(parameter.bounds or (-(10**15), 10**15)))
    low, high = parameter.bounds or (-math.inf, math.inf)
    return real_number(name, number, low, high, "[]")
