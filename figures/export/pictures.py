"""Charts as PNG and SVG, drawn by Matplotlib so that they need no browser."""

import io
import textwrap
import threading
from typing import Any

import numpy as np
from matplotlib import colormaps, rc_context
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.patches import Patch

from growthlab.figures.export.stamp import Stamp
from growthlab.figures.palette import GREY, INFEASIBLE, ORANGE, style_of
from growthlab.figures.sheets import Chart, Curve, Range, Sheet, Surface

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
    "exact": {"linewidth": 7, "linestyle": "-", "alpha": 0.55},
    "points": {"linestyle": "", "marker": "o"},
    "marked": {"marker": "o"},
    "rug": {"linestyle": "", "marker": "|"},
}


class Picture(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        return saved(self, "png", 80)


def picture(sheet: Sheet, title: str = "", stamp: Stamp | None = None) -> Picture:
    """With a `stamp`, small print below it gives the calibration, the warnings and the link."""
    rows, plots = sheet.layout, iter(sheet.plots)
    width, height = 3 + 2.6 * max(rows), 0.9 + 2.9 * len(rows)
    width, height = (7.5, 4.6) if len(sheet.plots) == 1 else (max(width, 7.5), height)
    small_print = stamp.small_print(sheet) if stamp else []
    lines = [line for text in small_print for line in textwrap.wrap(text, int(width * 15.5))]
    foot = 0.15 * len(lines) + 0.05 * bool(lines)  # inches
    with _LOCK, rc_context(_SETTINGS):
        whole = Picture((width, height + foot), layout="constrained")
        figure: Any = whole
        if lines:
            parts: Any = whole.subfigures(2, height_ratios=[height, foot])
            figure, below = parts
            below.text(0.01, 0.98, "\n".join(lines), size=8, color="#444", va="top")
        grid, keys = figure.add_gridspec(len(rows), 1), dict[str, Any]()
        for row, count in enumerate(rows):
            cells, room = grid[row].subgridspec(1, count), int(width / count * 8.2)
            keys |= _row([(figure.add_subplot(cell), next(plots)) for cell in cells], room)
        if keys:
            across = max(min(int(width * 10 / (max(map(len, keys)) + 8)), 5), 1)
            legend = {"loc": "outside lower center", "frameon": False, "handlelength": 3}
            figure.legend(keys.values(), keys, ncols=across, **legend)
        if heading := "\n".join(
            filter(None, [title, textwrap.fill(sheet.headline, int(width * 10))])
        ):
            figure.suptitle(heading)
    return whole


def _row(panels: list[tuple[Any, Chart | Surface]], room: int) -> dict[str, Any]:
    """`room` is a title's width in characters. Surfaces on one scale share their colour bar."""
    keys, scales = dict[str, Any](), dict[Any, list[Any]]()
    for axes, plot in panels:
        if isinstance(plot, Chart):
            keys |= _chart(axes, plot, room)
        else:
            images = scales.setdefault((plot.limits, plot.measure), [])
            images.append(_surface(axes, plot, room - 2))
            if plot.linked and len(images) > 1:
                axes.set(ylabel="", yticklabels=[])
    for (_, measure), images in scales.items():
        last = images[-1].axes
        last.figure.colorbar(images[-1], cax=last.inset_axes((1.04, 0, 0.05, 1)), label=measure)
    return keys


def saved(figure: Figure, kind: str, dpi: int = 200, link: str = "") -> bytes:
    output = io.BytesIO()
    with _LOCK, rc_context(_SETTINGS):
        metadata = ({"Date": None} if kind == "svg" else {}) | ({"Source": link} if link else {})
        figure.savefig(output, format=kind, dpi=dpi, metadata=metadata)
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


def is_formula(tex: str) -> bool:
    with _LOCK:
        try:
            MathTextParser("path").parse(f"${tex}$")
        except ValueError:
            return False
    return True


def _chart(axes: Any, chart: Chart, room: int) -> dict[str, Any]:
    (x_range, y_range), marks = chart.frame, chart.marks
    keys = {}
    for curve in chart.legible_curves:
        drawn = _curve(axes, curve, y_range)
        if curve.label:
            keys[f"{curve.label}, pinned" if curve.kind == "ghost" else curve.label] = drawn
    if marks.steady is not None:
        keys["steady state"] = axes.axvline(marks.steady, color=GREY, linewidth=1, zorder=0)
    if marks.band:
        keys["95% of the time"] = axes.axvspan(*marks.band, color=GREY, alpha=0.14, linewidth=0)
    for span in marks.binding:
        axes.axvspan(*span, **_HATCH)
        keys[marks.binding_label] = Patch(**_HATCH)
    axes.locator_params(nbins=5)
    if chart.x_ticks:
        axes.set_xticks(*zip(*chart.x_ticks, strict=True))
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label, xlim=x_range, ylim=y_range)
    axes.set_title(textwrap.fill(chart.title, room))
    axes.grid(color=GREY, alpha=0.2)
    return keys


def _curve(axes: Any, curve: Curve, frame: Range) -> Any:
    style = style_of(curve.style)
    y = np.clip(curve.y, frame[0] - 100 * np.ptp(frame), frame[1] + 100 * np.ptp(frame))
    if curve.kind == "area":
        return axes.fill_between(curve.x, frame[0], y, color=GREY, alpha=0.3, linewidth=0)
    look: dict[str, Any] = {"linestyle": (0, [n / 3 for n in style.dash]) if style.dash else "-"}
    look |= _KINDS.get(curve.kind, {})
    for at, text in curve.texts.items():
        side = {"ha": "right" if curve.kind == "line" else "left", "textcoords": "offset points"}
        axes.annotate(text, (curve.x[at], y[at]), (1, 4), color=style.colour, size=9, **side)
    return axes.plot(curve.x, y, color=style.colour, **{"linewidth": 2, **look})[0]


def _surface(axes: Any, surface: Surface, room: int) -> Any:
    low, high = surface.limits
    rows = np.arange(len(surface.z))
    image = axes.imshow(
        surface.values.T,
        cmap=colormaps["viridis"].with_extremes(bad=INFEASIBLE),
        vmin=low,
        vmax=high,
        origin="lower",
        interpolation="nearest",
        aspect="auto",
        extent=(surface.k[0], surface.k[-1], -0.5, len(rows) - 0.5),
    )
    axes.set_yticks(*zip(*surface.ticks, strict=True))
    axes.set(xlabel=surface.axes[0], ylabel=surface.axes[1])
    axes.locator_params("x", nbins=4)
    axes.set_title(textwrap.fill(surface.title, room))
    return image
