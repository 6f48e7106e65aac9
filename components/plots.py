"""Plots that are built once and then only fed new data, which is far cheaper than rebuilding."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import holoviews as hv
import numpy as np
import panel as pn
from bokeh.models import ColorBar, ColumnDataSource, HoverTool, LinearColorMapper, Range1d, Span
from holoviews.plotting.bokeh import BokehRenderer

from growthlab.components.palette import GREY, ORANGE, Style
from growthlab.components.scene import Scene
from growthlab.solvers.arrays import Array

BAND = (GREY, 0.16)
BINDING = (ORANGE, 0.22)
CAPITAL = "Capital k (goods)"


@dataclass(frozen=True)
class Line:
    label: str
    style: Style
    x: Array
    y: Array


class Plot:
    """A HoloViews element's figure, styled for a lecture hall."""

    def __init__(self, element: Any, x_range: Range1d | None, **options: Any) -> None:
        element = element.opts(
            backend="bokeh",
            responsive=True,
            default_tools=["box_zoom", "reset", "save"],
            active_tools=[],
            show_legend=False,
            **options,
        )
        self.handles = BokehRenderer.instance().get_plot(element).handles
        figure = self.figure = self.handles["plot"]
        figure.update(x_range=x_range or Range1d(), y_range=Range1d(), output_backend="canvas")
        figure.update(background_fill_alpha=0, border_fill_alpha=0, outline_line_alpha=0)
        figure.toolbar.update(logo=None, autohide=True)
        figure.update(toolbar_location="above", toolbar_inner=True, min_border_right=14)
        figure.title.text_font_size = "17px"
        for axis in figure.axis:
            axis.update(axis_label_text_font_style="normal", minor_tick_line_alpha=0)
            axis.update(axis_label_text_font_size="15px", major_label_text_font_size="14px")
        figure.yaxis[0].ticker.desired_num_ticks = 4
        self.pane = pn.pane.Bokeh(figure, sizing_mode="stretch_both", min_height=210, margin=(2, 6))

    def label(self, title: str, x_label: str, y_label: str) -> None:
        self.figure.title.text = title
        self.figure.xaxis.axis_label = x_label
        self.figure.yaxis.axis_label = y_label


class LinePlot(Plot):
    """Any number of lines and markers in two data sources, over optional capital landmarks."""

    def __init__(self, x_range: Range1d | None = None) -> None:
        super().__init__(hv.Path([]), x_range, show_grid=True)
        figure, lines = self.figure, self.handles["glyph_renderer"]
        self.lines = self.handles["source"]
        self.lines.data = _line_columns([])
        lines.glyph.update(line_color="colour", line_dash="dash", line_width="width")
        lines.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None, name="lines")
        self.regions = ColumnDataSource({"x0": [], "x1": [], "colour": [], "alpha": []})
        figure.vstrip(
            source=self.regions,
            fill_color="colour",
            fill_alpha="alpha",
            line_width=0,
            level="image",
        )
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
        regions = [(*scene.band, *BAND), *((*span, *BINDING) for span in scene.binding if binding)]
        self.regions.data = dict(
            zip(self.regions.data, map(list, zip(*regions, strict=True)), strict=True)
        )
        self.steady.update(location=scene.model.steady_state.k, visible=True)


class Heatmap(Plot):
    """Values over capital (across) and the shock levels (up), with the chosen level outlined."""

    def __init__(self, x_range: Range1d, colours: LinearColorMapper, bar_title: str) -> None:
        super().__init__(hv.Image(np.zeros((2, 2))), x_range)
        self.image = self.handles["source"]
        self.handles["glyph_renderer"].update(
            name="surface", selection_glyph=None, nonselection_glyph=None
        )
        self.handles["glyph"].color_mapper = colours
        self.bar = ColorBar(color_mapper=colours, title=bar_title, width=14, padding=4)
        self.bar.update(background_fill_alpha=0, title_text_font_style="normal")
        self.bar.update(major_label_text_font_size="14px", title_text_font_size="14px")
        self.figure.add_layout(self.bar, "right")
        self.cut = Span(dimension="width", line_color="white", line_width=2, line_dash="dashed")
        self.figure.add_layout(self.cut)
        self.figure.xaxis[0].ticker.desired_num_ticks = 4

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
        "dash": [line.style.dash for line in lines],
        "width": [line.style.width for line in lines],
    }
