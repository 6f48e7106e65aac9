"""The two errors that users see, and the checks that raise the first."""

import difflib
import math
import numbers
from collections.abc import Iterable


class InputError(ValueError):
    """A parameter or option is invalid, or the method does not apply to the model."""


class SolveError(RuntimeError):
    """No solution was found."""


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest match."""
    known = list(known)
    close = difflib.get_close_matches(str(name)[:80].lower(), known, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    listing = f" Choose from: {', '.join(known)}." if len(known) <= 30 else ""
    return InputError(f"Unknown {kind} {shortened(name)}.{hint}{listing}")


def shortened(value: object) -> str:
    """`value` quoted for a message, on one line of modest length."""
    text = " ".join(repr(value).split())
    return text if len(text) <= 60 else f"{text[:57]}..."


def real_number(
    name: str,
    value: object,
    low: float = -math.inf,
    high: float = math.inf,
    ends: str = "()",
) -> float:
    """`value` as a finite float in the interval; `ends` are its brackets, such as "(]"."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{name} must be a number, not {value!r}.")
    number = float(value)
    above = number >= low if ends[0] == "[" else number > low
    below = number <= high if ends[1] == "]" else number < high
    if not (above and below and math.isfinite(number)):
        raise InputError(f"{name} must lie in {ends[0]}{low:g}, {high:g}{ends[1]}, not {value}.")
    return number


def whole_number(name: str, value: object, low: int, high: int) -> int:
    """`value` as an int between `low` and `high`, inclusive."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}.")
    if not low <= int(value) <= high:
        raise InputError(f"{name} must be between {low:,} and {high:,}, not {value}.")
    return int(value)
