"""Charts as HoloViews elements. The dashboard and `gl.plot` both show these."""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from importlib import import_module
from typing import Any, NamedTuple

import holoviews as hv
import numpy as np
from bokeh.models import CrosshairTool, CustomJSTickFormatter, Span

from growthlab.figures.palette import GREY, INFEASIBLE, ORANGE, Look, style_of
from growthlab.figures.sheets import Chart, Curve, Landmarks, Range, Sheet, Surface

_OPACITY, _FADED = {"thin": 0.85, "ghost": 0.25, "exact": 0.55}, 0.18
_WIDTH = {"thin": 0.55, "ghost": 2.4, "exact": 3.6}
_COLUMNS = {"datatype": ["dictionary"]}  # far quicker to make than a DataFrame
_HATCH = {"hatch_pattern": "/", "hatch_color": ORANGE, "hatch_alpha": 0.35, "hatch_scale": 22}
STYLES: dict[str, dict[str, Any]] = {
    "band": {"color": GREY, "fill_alpha": 0.15, "line_alpha": 0},
    "binding": {"fill_alpha": 0, "line_alpha": 0, "hooks": [lambda plot, _: _hatch(plot)]},
    "area": {"color": GREY, "fill_alpha": 0.35, "line_alpha": 0},
    "steady": {"color": GREY, "line_width": 1.5},
    "points": {"size": 9, "line_width": 2},
    "texts": {"text_baseline": "bottom"},
    "surface": {"cmap": "viridis", "clipping_colors": {"NaN": INFEASIBLE}, "colorbar": True},
    "cut": {"color": "white", "line_width": 2, "line_dash": "dashed"},
}
# Bokeh would write 0.002 as 2.000e-3.
_SHORT_NUMBER = """
const size = Math.max(...ticks.map(Math.abs)), x = Number(tick.toPrecision(12))
if (Math.abs(x) <= 1e-12 * size) return "0"
const text = size < 1e-3 || size >= 1e6 ? x.toExponential() : String(x)
return text.replaceAll("-", "−").replace("+", "")
"""
Axes = tuple[str, str, str]  # the horizontal one's text; the vertical one's quantity and unit


class Layer(NamedTuple):
    """An element, and its options beyond those of its `role`.

    They are kept apart because attaching options takes twice as long as making the element.
    """

    role: str
    element: Any
    style: dict[str, Any]


def layers(plot: Chart | Surface, look: Look, highlight: str = "") -> list[Layer]:
    if isinstance(plot, Surface):
        cut = [] if plot.cut is None else [_element(hv.HLines, {"y": np.array([plot.cut])})]
        return [Layer("surface", image(plot), {}), *(Layer("cut", line, {}) for line in cut)]
    axes, y_range = (plot.x_label, plot.title, plot.y_label), plot.frame[1]
    found = _landmarks(plot.marks)
    for curve, legible in zip(plot.curves, plot.legible_curves, strict=True):
        found += _curve(
            curve,
            legible.texts,
            axes,
            y_range,
            look,
            _FADED if highlight not in ("", curve.style) else 1,
        )
    return found


def image(surface: Surface) -> hv.Image:
    """Its rows are the shock's levels in order, which need not be evenly spaced."""
    left, right, top = float(surface.k[0]), float(surface.k[-1]), len(surface.z) - 0.5
    axes = [_dimension("x", surface.axes[0]), _dimension("level", surface.axes[1])]
    errors = _dimension("error", surface.measure, surface.limits)
    values, bounds = surface.values.T[::-1].astype(np.float32), (left, -0.5, right, top)
    return hv.Image(values, axes, errors, bounds=bounds, label=surface.title, datatype=["image"])


def surface_3d(surface: Surface) -> hv.Surface:
    import_module("holoviews.plotting.plotly")  # slow, and seldom needed

    flat = image(surface)
    heights = np.clip(flat.data, *surface.limits).repeat(2 if len(surface.z) == 1 else 1, axis=0)
    ticks = list(surface.ticks)
    return hv.Surface(heights, flat.kdims, flat.vdims, bounds=flat.bounds, label=flat.label).opts(
        backend="plotly", cmap="viridis", colorbar=True, yticks=ticks
    )


def composed(parts: list[Layer], crosshair: Span | None = None, **options: Any) -> hv.Overlay:
    import_module("holoviews.plotting.bokeh")  # registers the options; slow, so not before need
    styled = (e.clone().opts(backend="bokeh", **STYLES.get(role, {}), **s) for role, e, s in parts)
    hooks: list[Callable[..., None]] = [partial(_beyond_holoviews, crosshair)]
    tools = {"default_tools": ["box_zoom", "reset"], "active_tools": []}
    return hv.Overlay([each.opts(backend="bokeh", **tools) for each in styled]).opts(
        backend="bokeh", hooks=hooks, **tools, **options
    )


def layout(sheet: Sheet, look: Look, highlight: str = "", three_d: bool = False) -> hv.Layout:
    """The sheet's plots, with one legend. Those with the same horizontal axis share it."""
    if three_d and (surfaces := [plot for plot in sheet.plots if isinstance(plot, Surface)]):
        return hv.Layout([surface_3d(surface) for surface in surfaces]).cols(2)
    crosshair, panels = new_crosshair(), []
    first_chart = next((plot for plot in sheet.plots if isinstance(plot, Chart)), None)
    for plot in sheet.plots:
        options = {"title": plot.title, "frame_width": 360, "frame_height": 220}
        if isinstance(plot, Chart):
            options |= {"ylabel": plot.y_label, "show_grid": True, "legend_position": "bottom"}
            options |= {"show_legend": plot is first_chart, "legend_cols": 1}
        else:
            options |= {"yticks": list(plot.ticks), "show_legend": False}
        parts = layers(plot, look, highlight)
        if isinstance(plot, Chart):
            parts = [_framed(layer, plot) for layer in parts]
        parts.sort(key=lambda layer: layer.role in ("band", "binding", "steady"))
        panels.append(composed(parts, crosshair if plot.linked else None, **options))
    return hv.Layout(panels).cols(2)


def new_crosshair() -> Span:
    return Span(dimension="height", line_color=GREY, line_dash="dotted", line_width=2)


def _dimension(name: str, axis: str, limits: Range | tuple[None, None] = (None, None)) -> Any:
    """From an axis's text, such as "Capital k (goods)"."""
    parts = re.fullmatch(r"(.+) \((.+)\)", axis)
    label, unit = parts.groups() if parts else (axis or name, None)
    return hv.Dimension(name, label=label, unit=unit, range=limits)


def _element(kind: Any, data: dict[str, Any], axes: Axes | None = None, label: str = "") -> Any:
    """A shallow copy of an empty element, with this data. Making one anew takes a millisecond, and
    a slider's move needs twenty."""
    element = object.__new__(kind)
    vars(element).update(vars(_empty(kind, tuple(data), axes, label)), data=data)
    return element


@lru_cache(maxsize=512)
def _empty(kind: Any, columns: tuple[str, ...], axes: Axes | None, label: str) -> Any:
    data = {name: np.zeros(0) for name in columns}
    if axes is None:
        return kind(data, **_COLUMNS)
    dimensions = [
        _dimension("x", axes[0]),
        hv.Dimension("y", label=axes[1], unit=axes[2]),
        *columns[2:],
    ]
    keys = 2 if kind is hv.Labels else 1
    return kind(data, dimensions[:keys], dimensions[keys:], label=label, **_COLUMNS)


def _framed(layer: Layer, chart: Chart) -> Layer:
    if layer.role in ("band", "binding", "steady"):
        return layer
    x, y = chart.frame
    return layer._replace(element=layer.element.redim.range(x=x, y=y))


def _landmarks(marks: Landmarks) -> list[Layer]:
    found = []
    for role, ends in (("band", [marks.band] if marks.band else []), ("binding", marks.binding)):
        if ends:
            data = dict(zip(("x0", "x1"), np.array(ends).T, strict=True))
            found.append(Layer(role, _element(hv.VSpans, data), {}))
    if marks.steady is not None:
        found.append(Layer("steady", _element(hv.VLines, {"x": np.array([marks.steady])}), {}))
    return found


def _curve(
    curve: Curve, texts: Mapping[int, str], axes: Axes, y_range: Range, look: Look, opacity: float
) -> list[Layer]:
    (low, high), kind, style = y_range, curve.kind, style_of(curve.style)
    reach = 100 * (high - low)  # values far off the plot would overflow the canvas's coordinates
    data = {"x": np.asarray(curve.x, float), "y": np.clip(curve.y, low - reach, high + reach)}
    label = curve.label + ", pinned" * (kind == "ghost")
    if kind == "area":
        data["floor"] = np.full(len(curve.x), low)
        return [Layer("area", _element(hv.Area, data, axes, label), {})]
    paint, found = {"color": style.colour, "alpha": _OPACITY.get(kind, 1) * opacity}, []
    if kind not in ("points", "rug"):
        dash = [] if kind in _WIDTH else list(style.dash)
        stroke = {"line_dash": dash, "line_width": look.line_width * _WIDTH.get(kind, 1)}
        found.append(Layer("lines", _element(hv.Curve, data, axes, label), paint | stroke))
    if kind in ("points", "marked", "rug"):
        mark = (
            {"marker": "dash", "angle": 90} if kind == "rug" else {"marker": "circle", "angle": 0}
        )
        notes = {"note": np.array([curve.texts.get(n, "") for n in range(len(curve.x))])}
        found.append(Layer("points", _element(hv.Scatter, data | notes, axes, label), paint | mark))
    if at := list(texts):
        written = {name: data[name][at] for name in "xy"} | {"text": np.array([*texts.values()])}
        ink = {"text_color": style.colour, "text_alpha": opacity}
        ink["text_align"] = "right" if kind == "line" else "left"
        found.append(Layer("texts", _element(hv.Labels, written, axes), ink))
    return found


def _hatch(plot: Any) -> None:
    plot.handles["glyph"].update(**_HATCH)


def _beyond_holoviews(crosshair: Span | None, plot: Any, overlay: Any) -> None:
    figure = plot.state
    if crosshair is not None:
        figure.add_tools(CrosshairTool(overlay=crosshair, visible=False))
    for lines in figure.grid:
        lines.update(grid_line_color=lines.grid_line_color and GREY, grid_line_alpha=0.22)
    for axis in figure.axis:
        axis.update(axis_label_text_font_style="normal", axis_label_standoff=3)
        axis.update(axis_line_color=GREY, major_tick_line_color=GREY, minor_tick_line_alpha=0)
        axis.ticker.desired_num_ticks = 4
        axis.formatter = CustomJSTickFormatter(code=_SHORT_NUMBER)
