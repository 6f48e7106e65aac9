"""Plots that are built once and then only fed new data, which is far cheaper than rebuilding."""

from typing import Any

import holoviews as hv
import numpy as np
from bokeh.document import Document
from bokeh.models import (
    BoxAnnotation,
    ColorBar,
    ColumnDataSource,
    CrosshairTool,
    CustomJSTickFormatter,
    HoverTool,
    LinearColorMapper,
    Range1d,
    Span,
)
from bokeh.palettes import Viridis256
from holoviews.plotting.bokeh import BokehRenderer

from growthlab.figures.palette import GREY, INFEASIBLE, ORANGE, Look, style_of
from growthlab.figures.sheets import CAPITAL, LOG_ERROR, Chart, Curve, Range, Surface, Ticks

_FADED = 0.18
_OPACITY = {"thin": 0.7, "ghost": 0.25}
_WIDTH = {"thin": 0.45, "ghost": 2.4}
# The toolbar lies over the top of the plot, so all but its buttons must let taps through.
_CLEAR_TOOLBAR = """
:host { background: none !important; pointer-events: none; }
:host > * { pointer-events: auto; }
"""
# Bokeh would write 0.002 as 2.000e-3.
_SHORT_NUMBER = """
const size = Math.max(...ticks.map(Math.abs)), x = Number(tick.toPrecision(12))
if (Math.abs(x) <= 1e-12 * size) return "0"
const text = size < 1e-3 || size >= 1e6 ? x.toExponential() : String(x)
return text.replaceAll("-", "−").replace("+", "")
"""


class Link:
    """The horizontal axis and the crosshair that linked plots share."""

    def __init__(self) -> None:
        self.axis = Range1d()
        self.crosshair = Span(dimension="height", line_color=GREY, line_dash="dotted", line_width=2)


class Plot:
    """A HoloViews element's figure, styled for a lecture hall."""

    def __init__(self, element: Any, link: Link | None, **options: Any) -> None:
        tools = {"default_tools": ["box_zoom", "reset"], "active_tools": []}
        element = element.opts(
            backend="bokeh", responsive=True, show_legend=False, **tools, **options
        )
        self.handles = BokehRenderer.instance().get_plot(element, Document()).handles
        figure = self.figure = self.handles["plot"]
        figure.update(x_range=link.axis if link else Range1d(), y_range=Range1d())
        figure.update(background_fill_color=None, border_fill_color=None, outline_line_color=None)
        figure.update(toolbar_location="above", toolbar_inner=True, output_backend="canvas")
        figure.update(min_border_right=16, sizing_mode="stretch_both")
        figure.frame_align = {"left": True, "right": False, "top": False, "bottom": False}
        figure.toolbar.update(logo=None, autohide=True)
        figure.toolbar.stylesheets = [_CLEAR_TOOLBAR]
        self.handles["glyph_renderer"].update(
            selection_glyph=None, nonselection_glyph=None, muted_glyph=None
        )
        for lines in figure.grid:
            lines.update(grid_line_color=GREY, grid_line_alpha=0.22)
        for axis in figure.axis:
            axis.update(axis_label_text_font_style="normal", axis_label_standoff=3)
            axis.update(axis_line_color=GREY, major_tick_line_color=GREY, minor_tick_line_alpha=0)
            axis.ticker.desired_num_ticks = 4
            axis.formatter = CustomJSTickFormatter(code=_SHORT_NUMBER)
        self.x_axis, self.y_axis = figure.xaxis[0], figure.yaxis[0]
        if link:
            figure.add_tools(CrosshairTool(overlay=link.crosshair, visible=False))
        self._look: Look | None = None
        self._fed: dict[str, Any] = {}

    def restyle(self, look: Look) -> None:
        if look == self._look:
            return
        self._look, size = look, f"{look.text_size}px"
        self.figure.title.update(text_color=look.ink, text_font_size=f"{look.text_size + 2}px")
        for part, texts in self._texts():
            for text in texts:
                part.update(**{f"{text}_text_color": look.ink, f"{text}_text_font_size": size})

    def _texts(self) -> list[tuple[Any, tuple[str, str]]]:
        return [(axis, ("axis_label", "major_label")) for axis in (self.x_axis, self.y_axis)]

    def _label(self, title: str, x_label: str, y_label: str) -> None:
        self.figure.title.text = title
        self.x_axis.axis_label, self.y_axis.axis_label = x_label, y_label

    def _is_new(self, name: str, value: Any) -> bool:
        """Bokeh sends data again even when it is the same."""
        new, self._fed[name] = self._fed.get(name) != value, value
        return bool(new)

    def _set_ticks(self, axis: Any, ticks: Ticks) -> None:
        if self._is_new("ticks", list(ticks)):
            axis.update(ticker=[at for at, _ in ticks], major_label_overrides=dict(ticks))


class LinePlot(Plot):
    """Any number of curves in a few data sources, over optional landmarks."""

    def __init__(self, link: Link | None) -> None:
        super().__init__(hv.Path([]), link, show_grid=True)
        figure, lines = self.figure, self.handles["glyph_renderer"]
        self.lines = self.handles["source"]
        self.lines.data = {
            name: [] for name in ("xs", "ys", "label", "colour", "dash", "width", "alpha")
        }
        lines.glyph.update(
            line_color="colour", line_dash="dash", line_width="width", line_alpha="alpha"
        )
        lines.name = "lines"
        self.band = BoxAnnotation(fill_color=GREY, fill_alpha=0.15, line_alpha=0, level="image")
        self.steady = Span(dimension="height", line_color=GREY, line_width=1.5)
        self.binding = ColumnDataSource({"x0": [], "x1": []})
        hatch = {
            "hatch_pattern": "/",
            "hatch_color": ORANGE,
            "hatch_alpha": 0.35,
            "hatch_scale": 22,
        }
        figure.vstrip(source=self.binding, fill_alpha=0, line_width=0, level="image", **hatch)
        self.area = ColumnDataSource({"x": [], "y": []}, name="area")
        figure.patch(source=self.area, color=GREY, fill_alpha=0.35, line_width=0, level="image")
        self.points = ColumnDataSource(
            {n: [] for n in ("x", "y", "colour", "alpha", "marker", "angle")}, name="points"
        )
        figure.scatter(
            source=self.points,
            color="colour",
            alpha="alpha",
            marker="marker",
            angle="angle",
            size=9,
            line_width=2,
        )
        figure.add_layout(self.band)
        figure.add_layout(self.steady)
        tips = [("", "@label"), ("x", "$snap_x"), ("y", "$snap_y")]
        figure.add_tools(HoverTool(renderers=[lines], tooltips=tips, visible=False))

    def show(self, chart: Chart, look: Look, highlight: str) -> None:
        self._label(chart.title, chart.x_label, chart.y_label)
        x_range, (low, high) = chart.frame
        set_range(self.figure.x_range, x_range)
        set_range(self.figure.y_range, (low, high))
        if chart.x_ticks:
            self._set_ticks(self.x_axis, chart.x_ticks)

        def opacity(curve: Curve) -> float:
            return _OPACITY.get(curve.kind, 1) * (
                _FADED if highlight not in ("", curve.style) else 1
            )

        drawn = [c for c in chart.curves if c.kind in ("line", "thin", "ghost", "marked")]
        # Values far off the plot would overflow the canvas's coordinates.
        limits = low - 100 * (high - low), high + 100 * (high - low)
        self.lines.data = {
            "xs": [np.asarray(curve.x, dtype=float) for curve in drawn],
            "ys": [np.clip(curve.y, *limits).astype(float) for curve in drawn],
            "label": [curve.label + ", pinned" * (curve.kind == "ghost") for curve in drawn],
            "colour": [style_of(curve.style).colour for curve in drawn],
            "dash": [[] if c.kind in _WIDTH else list(style_of(c.style).dash) for c in drawn],
            "width": [look.line_width * _WIDTH.get(curve.kind, 1) for curve in drawn],
            "alpha": [opacity(curve) for curve in drawn],
        }
        points = [
            (
                x,
                y,
                style_of(c.style).colour,
                opacity(c),
                *(("dash", np.pi / 2) if c.kind == "rug" else ("circle", 0)),
            )
            for c in chart.curves
            if c.kind in ("points", "marked", "rug")
            for x, y in zip(c.x.tolist(), c.y.tolist(), strict=True)
        ]
        outline = [
            point
            for c in chart.curves
            if c.kind == "area"
            for point in [
                (c.x[0], low),
                *zip(c.x.tolist(), c.y.tolist(), strict=True),
                (c.x[-1], low),
            ]
        ]
        self._feed("points", self.points, points)
        self._feed("area", self.area, outline)
        self._feed("binding", self.binding, list(chart.marks.binding))
        left, right = chart.marks.band or (0, 0)
        self.band.update(left=left, right=right, visible=chart.marks.band is not None)
        self.steady.update(location=chart.marks.steady or 0, visible=chart.marks.steady is not None)

    def _feed(self, name: str, source: ColumnDataSource, rows: list[Any]) -> None:
        if self._is_new(name, rows):
            source.data = {key: [row[at] for row in rows] for at, key in enumerate(source.data)}


class Heatmap(Plot):
    """Errors over capital (across) and the shock levels (up), with the chosen level dashed."""

    def __init__(self, link: Link | None) -> None:
        super().__init__(hv.Image(np.zeros((2, 2)), datatype=["image"]), link)
        self.figure.frame_align = False
        self.image = self.handles["source"]
        self.handles["glyph_renderer"].name = "surface"
        self.colours = LinearColorMapper(palette=Viridis256, nan_color=INFEASIBLE)
        self.handles["glyph"].color_mapper = self.colours
        self.bar = ColorBar(color_mapper=self.colours, title=LOG_ERROR, width=14, padding=4)
        self.bar.update(background_fill_alpha=0, title_text_font_style="normal")
        self.figure.add_layout(self.bar, "right")
        self.cut = Span(dimension="width", line_color="white", line_width=2, line_dash="dashed")
        self.figure.add_layout(self.cut)

    def show(self, surface: Surface, title: str, first: bool, last: bool) -> None:
        rows, k = len(surface.z), surface.k
        self._label(title, CAPITAL, "Shock z (log)")
        image = {"x": [k[0]], "y": [-0.5], "dw": [k[-1] - k[0]], "dh": [rows]}
        self.image.data = {"image": [surface.values.T.astype(np.float32)], **image}
        self.colours.update(low=surface.limits[0], high=surface.limits[1])
        set_range(self.figure.x_range, (float(k[0]), float(k[-1])))
        set_range(self.figure.y_range, (-0.5, rows - 0.5))
        self._set_ticks(self.y_axis, surface.ticks)
        self.cut.update(location=surface.cut or 0, visible=surface.cut is not None)
        self.y_axis.visible, self.bar.visible = first, last

    def _texts(self) -> list[tuple[Any, tuple[str, str]]]:
        return [*super()._texts(), (self.bar, ("title", "major_label"))]


def set_range(axis: Range1d, frame: Range) -> None:
    """A visitor's zoom survives as long as the frame is the same."""
    low, high = frame
    if (axis.reset_start, axis.reset_end) != (low, high):
        axis.update(start=low, end=high, reset_start=low, reset_end=high)
