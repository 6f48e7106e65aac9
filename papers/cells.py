"""The published figures, and the one rule by which a number of ours matches a printed one."""

import csv
import math
from decimal import Decimal
from pathlib import Path
from typing import Any, Self

from growthlab.figures.sheets import Pair

RULE = (
    "What a number is decides how closely it must match, and no exhibit has a tolerance of its "
    "own. A number free of noise: to less than one unit of its last printed digit. A Monte Carlo "
    "estimate: within three standard errors of the difference, plus that unit. The size of an "
    "error: within a factor of 2, or within its rounding where that is wider, as for a text's "
    "“about 10⁻⁷”. A count of iterations: within one. "
    "Times are shown but not counted; only their order is compared."
)
FACTOR, STANDARD_ERRORS = 2.0, 3.0
_DIGITS, _NOISE, _SIZE = "to the printed digits", "within sampling error", "within a factor of 2"


class Printed(float):
    """A number as a text prints it. `unit` is that of its last digit."""

    unit: float
    decimals: int | None

    def __new__(cls, text: str) -> Self:
        value = super().__new__(cls, text or "nan")
        value.unit = 10.0 ** int(Decimal(text).as_tuple().exponent) if text else math.nan
        value.decimals = None if "e" in text.lower() else len(text.partition(".")[2])
        return value

    def __reduce__(self) -> tuple[Any, ...]:
        return float, (float(self),)  # a worker gets it as a parameter, and needs no digits


def published(name: str) -> list[dict[str, Any]]:
    """A printed table's rows. Blanks are NaN."""
    (path,) = Path(__file__).parent.glob(f"*/published/{name}.csv")
    with path.open(encoding="utf-8", newline="") as file:
        return [{key: _read(text) for key, text in row.items()} for row in csv.DictReader(file)]


def digits(ours: float, theirs: Printed) -> Pair:
    """The printer may have rounded or cut off."""
    return _around(ours, theirs, theirs.unit * (1 - 1e-9), _DIGITS)


def count(ours: float, theirs: float) -> Pair:
    """Authors differ on whether the first iteration counts."""
    return _around(ours, theirs, 1, "within one")


def sampled(ours: float, theirs: Printed, *errors: float) -> Pair:
    """`errors` are the standard errors of whatever is noisy in the two: theirs, ours or both."""
    return _around(ours, theirs, STANDARD_ERRORS * math.hypot(*errors) + theirs.unit, _NOISE)


def share(ours: float, theirs: float, our_samples: int, their_samples: int) -> Pair:
    """A percentage of samples, compared on the arcsine scale, where its noise is even."""
    angle = math.asin(math.sqrt(theirs / 100))
    room = STANDARD_ERRORS * math.sqrt(1 / our_samples + 1 / their_samples) / 2
    ends = max(angle - room, 0), min(angle + room, math.pi / 2)
    return _pair(ours, theirs, [100 * math.sin(end) ** 2 for end in ends], _NOISE)


def size(ours: float, theirs: Printed) -> Pair:
    """It keeps its sign. One printed with a digit or none may also match `digits`."""
    ends = theirs / FACTOR, theirs * FACTOR, theirs - theirs.unit / 2, theirs + theirs.unit / 2
    return _pair(ours, theirs, ends, _SIZE)


def log_of_size(ours: float, theirs: Printed) -> Pair:
    """A text's "about −7" is a rounded log, and stands for all that rounds to it."""
    if theirs.unit / 2 > math.log10(FACTOR):
        return _around(ours, theirs, theirs.unit / 2, "to the printed order of magnitude")
    return _around(ours, theirs, math.log10(FACTOR), _SIZE)


def _around(ours: float, theirs: float, room: float, rule: str) -> Pair:
    return _pair(ours, theirs, (theirs - room, theirs + room), rule)


def _pair(ours: float, theirs: float, ends: Any, rule: str) -> Pair:
    if math.isnan(theirs):
        return Pair(float(ours), math.nan)
    decimals = theirs.decimals if isinstance(theirs, Printed) else None
    return Pair(float(ours), float(theirs), float(min(ends)), float(max(ends)), rule, decimals)


def _read(text: str) -> Any:
    try:
        return Printed(text)
    except ValueError:
        return text
