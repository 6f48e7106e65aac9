"""Charts and tables as plain data. The dashboard, the exports and the report all draw these."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from growthlab.solvers.arrays import Array

CAPITAL = "Capital k (goods)"
LOG_ERROR = "log₁₀ |Euler error|"
_LETTER, _LINE = 0.016, 0.13  # roughly, as shares of a plot's width and height
Range = tuple[float, float]
Ticks = Sequence[tuple[float, str]]


@dataclass(frozen=True)
class Curve:
    """`style` is a method's name, or another key of the palette. No label means no legend.

    A "marked" curve is a line with points. A "rug" marks places along the bottom, and an "area"
    is a faint backdrop; neither sets the frame. An "exact" one is a halo, which the others lie on.
    `texts` are written beside the points, by their index.
    """

    label: str
    x: Array
    y: Array
    style: str
    kind: Literal["line", "thin", "ghost", "points", "marked", "rug", "area", "exact"] = "line"
    texts: Mapping[int, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Landmarks:
    """Places on the horizontal axis: the steady state, the 95% band, and a constraint."""

    steady: float | None = None
    band: Range | None = None
    binding: Sequence[Range] = ()
    binding_label: str = "i ≥ 0 binds"


@dataclass(frozen=True)
class Chart:
    """`linked` charts share one horizontal axis and crosshair. Ranges default to the data's.

    With `x_log`, x is the log10 of what its label names.
    """

    title: str
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    x_range: Range | None = None
    y_range: Range | None = None
    marks: Landmarks = field(default_factory=Landmarks)
    linked: bool = False
    x_ticks: Ticks = ()
    x_log: bool = False

    @property
    def legible_curves(self) -> Sequence[Curve]:
        """Without texts that an earlier one would overprint, or a word that a curve has said."""
        if not any(curve.texts for curve in self.curves):
            return self.curves
        (width, height), curves = np.ptp(self.frame, axis=1), []
        taken: list[tuple[float, float, float]] = []
        for curve in self.curves:
            kept: dict[int, str] = {}
            for at, text in curve.texts.items():
                said = next(iter(kept.values()), "").rpartition(" ")[0] * (curve.kind == "points")
                text, x, y = text.removeprefix(said), curve.x[at] / width, curve.y[at] / height
                left, right = sorted(
                    [x, x + _LETTER * len(text) * (-1 if curve.kind == "line" else 1)]
                )
                if not any(a < right and left < b and abs(y - c) < _LINE for a, b, c in taken):
                    kept[at], taken = text, [*taken, (left, right, y)]
            curves.append(dataclasses.replace(curve, texts=kept))
        return curves

    @property
    def is_flat(self) -> bool:
        """Whether all its curves are one constant."""
        values = np.concatenate([curve.y for curve in self.curves] or [np.zeros(1)])
        return bool(np.ptp(values) <= 1e-12 * max(np.abs(values).max(), 1e-3))

    @property
    def frame(self) -> tuple[Range, Range]:
        curves = [
            curve for curve in self.curves if curve.kind not in ("area", "rug")
        ] or self.curves
        padding = 0.04 if any(curve.kind in ("points", "marked") for curve in curves) else 0
        return (
            self.x_range or extent([curve.x for curve in curves], padding=padding),
            self.y_range or extent([curve.y for curve in curves]),
        )


@dataclass(frozen=True)
class Surface:
    """log10 Euler errors: `values[i, j]` is at capital `k[i]` and shock `z[j]`.

    `limits` is the colour scale, and `cut` the shock that a cross-section shows.
    """

    title: str
    k: Array
    z: Array
    values: Array
    limits: Range
    cut: int | None = None
    linked: bool = False
    style: str = ""
    axes: Sequence[str] = (CAPITAL, "Shock z (log)")
    measure: str = LOG_ERROR

    @property
    def ticks(self) -> Ticks:
        """Rows to label with their shocks, which need not be evenly spaced."""
        rows = np.unique(np.linspace(0, len(self.z) - 1, 5).round().astype(int)).tolist()
        return [(row, number(round(self.z[row], 12), 2)) for row in rows]


@dataclass(frozen=True)
class Pair:
    """Our number beside a published one. By its `rule`, ours should lie from `low` to `high`.

    Without a rule the two are only shown, as times on different machines are.
    """

    ours: float
    published: float
    low: float = -math.inf
    high: float = math.inf
    rule: str = ""
    decimals: int | None = None  # of the print, unless it has an exponent

    @property
    def misses(self) -> bool:
        return bool(self.rule) and not self.low <= self.ours <= self.high


@dataclass(frozen=True)
class Flagged:
    """A number that misses its standard."""

    value: float


PENDING = "…"  # a cell whose number is on its way
Value = str | float | Pair | Flagged


@dataclass(frozen=True)
class Table:
    """The first `keys` columns name a row. `styles` gives the rows' palette keys, if any."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Value]]
    keys: int = 1
    digits: int = 4
    styles: Sequence[str] = ()
    decimals: int | None = None  # in place of significant digits


@dataclass(frozen=True)
class Fix:
    """A button's text, and the settings that it changes, as in a link."""

    label: str
    query: str


@dataclass(frozen=True)
class Note:
    """On the page, one that is neither an `error` nor `urgent` is a chip that opens on demand."""

    subject: str
    text: str
    error: bool = False
    fix: Fix | None = None
    urgent: bool = False


@dataclass(frozen=True)
class Sheet:
    """What one view or exhibit shows. `rows` says how many of the plots stand in each row.

    `headline` is its finding, and `held` what is held fixed in its plots, such as the shock.
    """

    plots: Sequence[Chart | Surface] = ()
    tables: Sequence[Table] = ()
    notes: Sequence[Note] = ()
    caption: str = ""
    rows: Sequence[int] = ()
    headline: str = ""
    held: str = ""

    def without_flat_charts(self) -> "Sheet":
        """A sentence says what they would have shown."""
        flat = [p for p in self.plots if isinstance(p, Chart) and p.curves and p.is_flat]
        if not flat or self.rows or len(flat) == len(self.plots):
            return self
        levels = ", ".join(f"{p.title} = {number(round(p.curves[0].y[0], 12))}" for p in flat)
        plots = [plot for plot in self.plots if not any(plot is each for each in flat)]
        caption = f"{self.caption} Constant, so not drawn: {levels}.".strip()
        return dataclasses.replace(self, plots=plots, caption=caption)

    @property
    def layout(self) -> Sequence[int]:
        count = len(self.plots)
        across = count if count <= 3 else 2 if count == 4 else 3 if count <= 6 else 4
        return self.rows or [min(across, count - at) for at in range(0, count, across or 1)]


def extent(series: Sequence[Array], anchor: Array | None = None, padding: float = 0.07) -> Range:
    """A padded range for these values. Beside an `anchor` curve, wild values are left outside."""
    values = np.concatenate([np.ravel(y) for y in series] or [np.zeros(1)])
    values = values[np.isfinite(values)]
    low, high = (values.min(), values.max()) if values.size else (0.0, 0.0)
    if anchor is not None and np.isfinite(anchor).all():
        room = 1.5 * np.ptp(anchor) + 0.2 * np.abs(anchor).max()
        low = max(min(low, anchor.min()), anchor.min() - room)
        high = min(max(high, anchor.max()), anchor.max() + room)
    size = max(abs(low), abs(high))
    margin = padding * (high - low) if high - low > 1e-9 * size else 0.05 * size or 1.0
    return float(low - margin), float(high + margin)


def log_size(errors: Array) -> Array:
    """log10 |errors|, no lower than rounding."""
    return np.log10(np.abs(errors) + 1e-16)


def error_limits(log_errors: Sequence[Array]) -> Range:
    """Whole numbers that span the errors, but for the dips where an error changes sign."""
    finite = [values[np.isfinite(values)] for values in log_errors]
    ends = [np.quantile(values, [0.03, 1]) for values in finite if values.size] or [np.zeros(2)]
    low, high = np.floor(np.min(ends)), np.ceil(np.max(ends))
    return float(min(low, high - 2)), float(high)


def number(value: float, digits: int = 4) -> str:
    if math.isnan(value):
        return "not defined"
    if math.isinf(value):
        return "unbounded"
    whole = 10**digits <= abs(value) < 1e6
    text = f"{value:,.0f}" if whole else f"{value + 0.0:.{digits}g}"
    return text.replace("e-0", "e-").replace("e+0", "e").replace("e+", "e").replace("-", "−")
