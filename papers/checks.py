"""The published figures, and the comparisons from which the scorecard is computed."""

import csv
import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from growthlab.figures.sheets import Pair, number

TIMING = "Our ranking by time differs from theirs; several of our methods take only milliseconds."


@dataclass(frozen=True)
class Check:
    """A claim about published numbers, or a stated finding. `why` explains a known difference."""

    claim: str
    holds: bool
    numeric: bool
    why: str = ""


def published(name: str) -> list[dict[str, Any]]:
    """A printed table's rows. Blanks are NaN."""
    (path,) = Path(__file__).parent.glob(f"*/published/{name}.csv")
    with path.open(encoding="utf-8", newline="") as file:
        return [{key: _read(text) for key, text in row.items()} for row in csv.DictReader(file)]


def finding(claim: str, holds: Any, why: str = "") -> Check:
    return Check(claim, bool(holds), False, why)


def ranking(claim: str, holds: Any) -> Check:
    """A finding about times, which vary from run to run."""
    return Check(claim, bool(holds), False, TIMING)


def within(what: str, pairs: Iterable[Any], tolerance: float, why: str = "") -> Check:
    ours, theirs = _columns(pairs)
    return _scored(what, np.abs(ours - theirs), tolerance, "{}", why)


def within_percent(what: str, pairs: Iterable[Any], percent: float, why: str = "") -> Check:
    ours, theirs = _columns(pairs)
    return _scored(what, 100 * np.abs(ours / theirs - 1), percent, "{}%", why)


def within_factor(what: str, pairs: Iterable[Any], factor: float, why: str = "") -> Check:
    ours, theirs = _columns(pairs)
    with np.errstate(divide="ignore"):
        ratios = np.exp(np.abs(np.log(np.abs(ours / theirs))))
    return _scored(what, ratios, factor, "a factor of {}", why)


def _scored(what: str, gaps: Any, tolerance: float, unit: str, why: str) -> Check:
    close, missing = gaps <= tolerance, np.isnan(gaps).sum()
    largest = unit.format(number(np.fmax.reduce(gaps), 2))
    undefined = f"; ours has no value for {missing}" if missing else ""
    claim = (
        f"{what}: {close.sum()} of {len(close)} within {unit.format(number(tolerance))} of the "
        f"published (largest gap: {largest}{undefined})."
    )
    return Check(claim, bool(close.all()), True, why)


def _columns(pairs: Iterable[Any]) -> Any:
    known = [pair for pair in pairs if isinstance(pair, Pair) and not math.isnan(pair.published)]
    return np.array([[pair.ours, pair.published] for pair in known]).T


def _read(text: str) -> Any:
    try:
        return float(text or "nan")
    except ValueError:
        return text
