"""Plots that are built once and then only fed new data, which is far cheaper than rebuilding."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import holoviews as hv
import numpy as np
import panel as pn
from bokeh.document import Document
from bokeh.models import (
    BoxAnnotation,
    ColorBar,
    ColumnDataSource,
    CrosshairTool,
    HoverTool,
    LinearColorMapper,
    Range1d,
    Span,
)
from bokeh.themes import Theme
from holoviews.plotting.bokeh import BokehRenderer

from growthlab.components.palette import DASHES, GREY, ORANGE, Look, Style
from growthlab.components.scene import Scene
from growthlab.solvers.arrays import Array

# The page restyles, in small type, every kind of element that the plots' theme does not name.
_OURS = Theme(json={"attrs": {kind: {} for kind in ("Plot", "Axis", "Grid", "Title", "ColorBar")}})
CAPITAL = "Capital k (goods)"


@dataclass(frozen=True)
class Line:
    label: str
    style: Style
    x: Array
    y: Array


class Easel:
    """What the plots of one page share: the capital axis, its crosshair, and their look."""

    def __init__(self) -> None:
        self.capital_axis = Range1d()
        self.crosshair = Span(dimension="height", line_color=GREY, line_dash="dotted", line_width=2)
        self.plots: list[Plot] = []
        self.look = Look()

    def restyle(self, look: Look) -> None:
        self.look = look
        for plot in self.plots:
            plot.restyle(look)


class Plot:
    """A HoloViews element's figure, styled for a lecture hall."""

    def __init__(self, element: Any, easel: Easel, capital: bool, **options: Any) -> None:
        element = element.opts(
            backend="bokeh",
            responsive=True,
            default_tools=["box_zoom", "reset"],
            active_tools=[],
            show_legend=False,
            **options,
        )
        self.handles = BokehRenderer.instance().get_plot(element, Document()).handles
        figure = self.figure = self.handles["plot"]
        figure.update(x_range=easel.capital_axis if capital else Range1d(), y_range=Range1d())
        figure.update(background_fill_color=None, outline_line_color=None, output_backend="canvas")
        figure.toolbar.update(logo=None, autohide=True)
        figure.update(toolbar_location="above", toolbar_inner=True, min_border_right=14)
        for lines in figure.grid:
            lines.update(grid_line_color=GREY, grid_line_alpha=0.22)
        for axis in figure.axis:
            axis.update(axis_label_text_font_style="normal", axis_label_standoff=4)
            axis.update(axis_line_color=GREY, major_tick_line_color=GREY, minor_tick_line_alpha=0)
        figure.toolbar.stylesheets = [":host { background: none !important; }"]
        figure.yaxis[0].ticker.desired_num_ticks = 4
        if capital:
            figure.add_tools(CrosshairTool(overlay=easel.crosshair, visible=False))
        self.label("", "", "")
        self.pane = pn.pane.Bokeh(
            figure, theme=_OURS, sizing_mode="stretch_both", min_height=190, margin=(2, 6)
        )
        easel.plots.append(self)
        self.restyle(easel.look)

    def restyle(self, look: Look) -> None:
        figure, size = self.figure, f"{look.text_size}px"
        figure.border_fill_color = look.paper
        figure.title.update(text_color=look.ink, text_font_size=f"{look.text_size + 1}px")
        for axis in figure.axis:
            axis.update(axis_label_text_color=look.ink, axis_label_text_font_size=size)
            axis.update(major_label_text_color=look.ink, major_label_text_font_size=size)
        for bar in figure.select(ColorBar):
            bar.update(title_text_color=look.ink, title_text_font_size=size)
            bar.update(major_label_text_color=look.ink, major_label_text_font_size=size)

    def label(self, title: str, x_label: str, y_label: str) -> None:
        self.figure.title.text = title
        self.figure.xaxis.axis_label = x_label
        self.figure.yaxis.axis_label = y_label


class LinePlot(Plot):
    """Any number of lines and markers in two data sources, over optional capital landmarks."""

    def __init__(self, easel: Easel, capital: bool = True) -> None:
        super().__init__(hv.Path([]), easel, capital, show_grid=True)
        figure, lines = self.figure, self.handles["glyph_renderer"]
        self.lines = self.handles["source"]
        self.lines.data = _line_columns([])
        lines.glyph.update(line_color="colour", line_dash="dash", line_width="width")
        lines.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None, name="lines")
        self.band = BoxAnnotation(fill_color=GREY, fill_alpha=0.16, line_alpha=0, visible=False)
        self.band.level = "image"
        figure.add_layout(self.band)
        self.binding = ColumnDataSource({"x0": [], "x1": []})
        hatch = {"hatch_pattern": "/", "hatch_color": ORANGE, "hatch_alpha": 0.4, "hatch_scale": 22}
        figure.vstrip(source=self.binding, fill_alpha=0, line_width=0, level="image", **hatch)
        self.markers = ColumnDataSource({"x": [], "y": [], "colour": []})
        figure.scatter(source=self.markers, color="colour", size=8)
        self.steady = Span(dimension="height", line_color=GREY, line_width=1.5, visible=False)
        figure.add_layout(self.steady)
        tips = [("", "@label"), ("x", "$snap_x"), ("y", "$snap_y")]
        figure.add_tools(HoverTool(renderers=[lines], tooltips=tips, visible=False))

    def show(
        self,
        lines: Sequence[Line],
        y_range: tuple[float, float] | None = None,
        markers: Sequence[Line] = (),
    ) -> None:
        low, high = y_range or extent([line.y for line in lines])
        set_range(self.figure.y_range, low, high)
        # Values far off the plot would overflow the canvas's coordinates.
        limits = low - 100 * (high - low), high + 100 * (high - low)
        self.lines.data = _line_columns(lines, limits)
        if markers or len(self.markers.data["x"]):
            self.markers.data = {
                "x": [x for line in markers for x in line.x.tolist()],
                "y": [y for line in markers for y in line.y.tolist()],
                "colour": [line.style.colour for line in markers for _ in line.x],
            }

    def mark(self, scene: Scene, binding: bool = True) -> None:
        """Draw the steady state, the 95% band of capital and where the constraint binds."""
        self.band.update(left=scene.band[0], right=scene.band[1], visible=True)
        spans = scene.binding if binding else []
        self.binding.data = {"x0": [span[0] for span in spans], "x1": [span[1] for span in spans]}
        self.steady.update(location=scene.model.steady_state.k, visible=True)


class Heatmap(Plot):
    """Values over capital (across) and the shock levels (up), with the chosen level outlined."""

    def __init__(self, easel: Easel, colours: LinearColorMapper, bar_title: str) -> None:
        super().__init__(hv.Image(np.zeros((2, 2)), datatype=["image"]), easel, capital=True)
        self.image = self.handles["source"]
        self.handles["glyph_renderer"].update(
            name="surface", selection_glyph=None, nonselection_glyph=None
        )
        self.handles["glyph"].color_mapper = colours
        self.bar = ColorBar(color_mapper=colours, title=bar_title, width=14, padding=4)
        self.bar.update(background_fill_alpha=0, title_text_font_style="normal")
        self.figure.add_layout(self.bar, "right")
        self.cut = Span(dimension="width", line_color="white", line_width=2, line_dash="dashed")
        self.figure.add_layout(self.cut)
        self.figure.xaxis[0].ticker.desired_num_ticks = 4
        self.restyle(easel.look)

    def show(self, scene: Scene, values: Array) -> None:
        rows, k = len(scene.shocks), scene.k
        self.image.data = {
            "image": [values.T.astype(np.float32)],
            "x": [k[0]],
            "y": [-0.5],
            "dw": [k[-1] - k[0]],
            "dh": [rows],
        }
        set_range(self.figure.y_range, -0.5, rows - 0.5)
        ticks = sorted(set(np.linspace(0, rows - 1, 5).round().astype(int).tolist()))
        labels = {tick: f"{scene.shocks[tick]:.2g}" for tick in ticks}
        if labels != self.figure.yaxis[0].major_label_overrides:
            self.figure.yaxis[0].update(ticker=ticks, major_label_overrides=labels)
        self.cut.location = scene.row


def extent(series: Sequence[Array], anchor: Array | None = None) -> tuple[float, float]:
    """A padded range for these values. Beside an `anchor` curve, wild values are left outside."""
    values = np.concatenate([np.ravel(y) for y in series] or [np.zeros(1)])
    values = values[np.isfinite(values)]
    low, high = (values.min(), values.max()) if values.size else (0.0, 0.0)
    if anchor is not None and np.isfinite(anchor).all():
        room = 1.5 * np.ptp(anchor) + 0.2 * np.abs(anchor).max()
        low = max(min(low, anchor.min()), anchor.min() - room)
        high = min(max(high, anchor.max()), anchor.max() + room)
    size = max(abs(low), abs(high))
    padding = 0.07 * (high - low) if high - low > 1e-9 * size else 0.05 * size or 1.0
    return float(low - padding), float(high + padding)


def set_range(axis: Range1d, low: float, high: float) -> None:
    """Frame these values. A visitor's zoom survives as long as the frame is the same."""
    if (axis.reset_start, axis.reset_end) != (low, high):
        axis.update(start=low, end=high, reset_start=low, reset_end=high)


def grid(*rows: Sequence[Any]) -> pn.Column:
    """Rows of plots or panes that share the height equally."""
    panes = [[getattr(item, "pane", item) for item in row] for row in rows]
    return pn.Column(
        *(pn.Row(*row, sizing_mode="stretch_both") for row in panes), sizing_mode="stretch_both"
    )


def _line_columns(lines: Sequence[Line], limits: tuple[float, float] = (0, 0)) -> dict[str, list]:
    return {
        "xs": [np.asarray(line.x, dtype=float) for line in lines],
        "ys": [np.clip(line.y, *limits).astype(float) for line in lines],
        "label": [line.label for line in lines],
        "colour": [line.style.colour for line in lines],
        "dash": [list(DASHES[line.style.dash]) for line in lines],
        "width": [line.style.width for line in lines],
    }
