"""Charts as PNG and SVG, drawn by Matplotlib so that they need no browser."""

import io
import threading
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps, rc_context
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from growthlab.figures.palette import GREY, INFEASIBLE, ORANGE, style_of
from growthlab.figures.sheets import LOG_ERROR, Chart, Curve, Sheet, Surface

_LOCK = threading.Lock()  # Matplotlib's settings and text layout are shared by all threads
_SETTINGS = {
    "font.size": 10.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "axes.titlesize": 11,
    "axes.formatter.limits": (-4, 6),
    "text.parse_math": False,
    "svg.fonttype": "none",
    "font.sans-serif": ["DejaVu Sans", "Helvetica", "Arial"],
}
_HATCH: dict[str, Any] = {"fill": False, "hatch": "//", "edgecolor": ORANGE, "alpha": 0.4, "lw": 0}
_KINDS: dict[str, dict[str, Any]] = {
    "thin": {"linewidth": 1, "linestyle": "-", "alpha": 0.7},
    "ghost": {"linewidth": 4.5, "linestyle": "-", "alpha": 0.25},
    "points": {"linestyle": "", "marker": "o"},
    "marked": {"marker": "o"},
    "rug": {"linestyle": "", "marker": "|"},
}


class Picture(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        return saved(self, "png", 80)


def picture(sheet: Sheet, title: str = "") -> Picture:
    rows, plots = sheet.layout, iter(sheet.plots)
    size = (7.5, 4.6) if len(sheet.plots) == 1 else (3 + 2.6 * max(rows), 0.9 + 2.9 * len(rows))
    with _LOCK, rc_context(_SETTINGS):
        figure = Picture(size, layout="constrained")
        grid, keys = figure.add_gridspec(len(rows), 12), {}
        for row, count in enumerate(rows):
            for place in range(count):
                axes = figure.add_subplot(
                    grid[row, 12 * place // count : 12 * (place + 1) // count]
                )
                if isinstance(plot := next(plots), Surface):
                    _surface(axes, plot)
                else:
                    keys.update(_chart(axes, plot))
        if keys:
            across = max(min(int(size[0] * 10 / (max(map(len, keys)) + 8)), 5), 1)
            legend = {"loc": "outside lower center", "frameon": False, "handlelength": 3}
            figure.legend(keys.values(), keys, ncols=across, **legend)
        if title:
            figure.suptitle(title)
    return figure


def saved(figure: Figure, kind: str, dpi: int = 200) -> bytes:
    output = io.BytesIO()
    with _LOCK, rc_context(_SETTINGS):
        figure.savefig(
            output, format=kind, dpi=dpi, metadata={"Date": None} if kind == "svg" else None
        )
    return output.getvalue()


def formula(tex: str) -> str:
    """An equation as inline SVG in the colour of the text around it."""
    output = io.StringIO()
    with _LOCK, rc_context({"mathtext.fontset": "cm"}):
        figure = Figure((0.1, 0.1))
        figure.text(0, 0, f"${tex}$", fontsize=16)
        figure.savefig(output, format="svg", bbox_inches="tight", pad_inches=0.03, transparent=True)
    svg = output.getvalue()
    return svg[svg.index("<svg") :].replace("<svg", '<svg fill="currentColor"', 1)


def _chart(axes: Any, chart: Chart) -> dict[str, Any]:
    (x_range, y_range), marks = chart.frame, chart.marks
    keys = {}
    for curve in chart.curves:
        drawn = _curve(axes, curve, y_range)
        if curve.label:
            keys[f"{curve.label}, pinned" if curve.kind == "ghost" else curve.label] = drawn
    if marks.steady is not None:
        keys["steady state"] = axes.axvline(marks.steady, color=GREY, linewidth=1, zorder=0)
    if marks.band:
        keys["95% of the time"] = axes.axvspan(*marks.band, color=GREY, alpha=0.14, linewidth=0)
    for span in marks.binding:
        axes.axvspan(*span, **_HATCH)
        keys["i ≥ 0 binds"] = Patch(**_HATCH)
    if chart.x_ticks:
        axes.set_xticks(*zip(*chart.x_ticks, strict=True))
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label, xlim=x_range, ylim=y_range)
    axes.set_title(chart.title)
    axes.grid(color=GREY, alpha=0.2)
    return keys


def _curve(axes: Any, curve: Curve, frame: Sequence[float]) -> Any:
    style = style_of(curve.style)
    y = np.clip(curve.y, frame[0] - 100 * np.ptp(frame), frame[1] + 100 * np.ptp(frame))
    if curve.kind == "area":
        return axes.fill_between(curve.x, frame[0], y, color=GREY, alpha=0.3, linewidth=0)
    look: dict[str, Any] = {"linestyle": (0, [n / 3 for n in style.dash]) if style.dash else "-"}
    look |= _KINDS.get(curve.kind, {})
    return axes.plot(curve.x, y, color=style.colour, **{"linewidth": 2, **look})[0]


def _surface(axes: Any, surface: Surface) -> None:
    low, high = surface.limits
    rows = np.arange(len(surface.z))
    image = axes.imshow(
        surface.values.T,
        cmap=colormaps["viridis"].with_extremes(bad=INFEASIBLE),
        vmin=low,
        vmax=high,
        origin="lower",
        aspect="auto",
        extent=(surface.k[0], surface.k[-1], -0.5, len(rows) - 0.5),
    )
    axes.set_yticks(*zip(*surface.ticks, strict=True))
    axes.set(xlabel=surface.axes[0], ylabel=surface.axes[1])
    axes.set_title(surface.title)
    axes.figure.colorbar(image, ax=axes, label=LOG_ERROR)
