"""Values as people type them in commands, URLs and files."""

from typing import Any

from growthlab.solvers.errors import InputError

_TRUTH = {"true": True, "yes": True, "on": True, "1": True}
_TRUTH |= {"false": False, "no": False, "off": False, "0": False}


def parse_value(name: str, text: str, kind: type) -> Any:
    """`text` as a bool, int, float or lower-case name."""
    cleaned = text.strip().lower()
    if kind is str:
        return cleaned
    if kind is bool:
        if cleaned not in _TRUTH:
            raise InputError(f"{name} must be true or false, not {text!r}.")
        return _TRUTH[cleaned]
    try:
        number = float(cleaned)
    except ValueError:
        raise InputError(f"{name} must be a number, not {text!r}.") from None
    return int(number) if kind is int and number.is_integer() else number


def spell_value(value: Any) -> str:
    """The text that `parse_value` reads back exactly."""
    if isinstance(value, bool):
        return str(value).lower()
    return str(value).removesuffix(".0")
