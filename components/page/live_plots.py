"""Figures that HoloViews renders once, and that then take the data of each new set of elements.

Rendering again would cost ten times as much. All of a chart's curves share one data source, so
that a change in their number changes nothing but data.
"""

import json
import re
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import Any

import bokeh.plotting  # it defines the kind of figure that is kept on disk
import holoviews as hv
import numpy as np
from bokeh.core.properties import field
from bokeh.document import Document
from bokeh.models import CrosshairTool, CustomJSHover, HoverTool, Range1d
from bokeh.util.serialization import make_id

from growthlab.figures import elements
from growthlab.figures.elements import Layer
from growthlab.figures.palette import Look
from growthlab.figures.sheets import Chart, Range, Surface
from growthlab.solvers.files.cache import read_text, write_text
from growthlab.solvers.files.storage import code_version

# The toolbar lies over the top of the plot, so all but its buttons must let taps through.
_CLEAR_TOOLBAR = """
:host { background: none !important; pointer-events: none; }
:host > * { pointer-events: auto; }
"""
_ENLARGE = """
:host::after { content: "⤢"; position: absolute; top: 0; right: 2px; opacity: 0.5; }
:host::after { pointer-events: none; }
.bk-events { cursor: zoom-in; }
"""
_HOVER = "return Number((format == 'log' ? 10 ** value : value).toPrecision(4)).toString()"
_TEXT = {"colour": "text_color", "alpha": "text_alpha", "align": "text_align"}
_LINE = {"colour": "color", "alpha": "alpha", "dash": "line_dash", "width": "line_width"}
_POINT = {"colour": "color", "alpha": "alpha", "marker": "marker", "angle": "angle"}


class Link:
    """The horizontal axis and the crosshair that linked plots share."""

    def __init__(self) -> None:
        self.axis, self.crosshair = Range1d(), elements.new_crosshair()


class LivePlot:
    def __init__(self, flat: bool, link: Link | None) -> None:
        self.figure = _copy(empty_figure(flat))
        self._sources = {each.name: each.data_source for each in self.figure.renderers}
        self._shown: dict[str, Any] = {}
        if link:
            self.figure.x_range = link.axis
            self.figure.add_tools(CrosshairTool(overlay=link.crosshair, visible=False))

    def show(self, plot: Chart | Surface, title: str, look: Look, highlight: str) -> None:
        figure, by_role = self.figure, defaultdict(list)
        for layer in elements.layers(plot, look, highlight):
            by_role[layer.role].append(layer)
        for role, source in self._sources.items():
            data = _columns(role, by_role[role])
            if role in ("lines", "surface") or self._is_new(role, data):
                source.data = data
        if isinstance(plot, Chart):
            frame, labels = plot.frame, (plot.x_label, plot.y_label)
            axis, ticks = figure.below[0], plot.x_ticks
            x = "$snap_x{log}" if plot.x_log else "$snap_x{plain}"
            tips = [("", "@label"), (plot.x_label, x), (plot.y_label, "$snap_y{plain}")]
            if self._is_new("tips", tips):
                figure.select_one({"type": HoverTool}).tooltips = tips
        else:
            image = by_role["surface"][0].element
            frame = image.range(0), image.range(1)
            labels, axis, ticks = (plot.axes[0], plot.axes[1]), figure.left[0], plot.ticks
            figure.right[0].color_mapper.update(low=plot.limits[0], high=plot.limits[1])
            figure.right[0].title = plot.measure
        figure.title.text = _literal(title)
        figure.below[0].axis_label, figure.left[0].axis_label = map(_literal, labels)
        _set_range(figure.x_range, frame[0])
        _set_range(figure.y_range, frame[1])
        if ticks and self._is_new("ticks", list(ticks)):
            axis.update(ticker=[at for at, _ in ticks], major_label_overrides=dict(ticks))
        if self._is_new("look", look):
            self._restyle(look)

    def offer_to_enlarge(self, offered: bool) -> None:
        if self._is_new("enlarge", offered):
            self.figure.stylesheets = [_ENLARGE] * offered

    def _restyle(self, look: Look) -> None:
        figure, size = self.figure, f"{look.text_size}px"
        figure.title.update(text_color=look.ink, text_font_size=f"{look.text_size + 2}px")
        for texts in (each for each in figure.renderers if each.name == "texts"):
            texts.glyph.update(text_font_size=size, background_fill_color=look.paper)
        for part in (*figure.below, *figure.left, *figure.right):
            for text in ("major_label", "title" if part in figure.right else "axis_label"):
                part.update(**{f"{text}_text_color": look.ink, f"{text}_text_font_size": size})

    def _is_new(self, name: str, value: Any) -> bool:
        """Bokeh sends data again even when it is the same."""
        new, self._shown[name] = self._shown.get(name) != value, value
        return bool(new)


def _columns(role: str, layers: list[Layer]) -> dict[str, Any]:
    """The elements of one role, as the data of one glyph."""

    def joined(name: str) -> list[float]:
        return [x for layer in layers for x in layer.element.data[name].tolist()]

    if role == "lines":
        points = {f"{n}s": [layer.element.data[n] for layer in layers] for n in "xy"}
        styles = {n: [layer.style[key] for layer in layers] for n, key in _LINE.items()}
        return points | styles | {"label": [layer.element.label for layer in layers]}
    if role == "points":
        each = [layer.style for layer in layers for _ in range(len(layer.element))]
        styles = {n: [style[key] for style in each] for n, key in _POINT.items()}
        labels = [x.element.label + note for x in layers for note in x.element.data["note"]]
        return styles | {n: joined(n) for n in "xy"} | {"label": labels}
    if role == "texts":
        each = [layer.style for layer in layers for _ in range(len(layer.element))]
        styles = {n: [style[key] for style in each] for n, key in _TEXT.items()}
        return styles | {n: joined(n) for n in ("x", "y", "text")}
    if role == "area":
        return {"x": joined("x") + joined("x")[::-1], "y": joined("y") + joined("floor")}
    if role == "surface":
        left, bottom, right, top = (image := layers[0].element).bounds.lbrt()
        box = {"x": [left], "y": [bottom], "dw": [right - left], "dh": [top - bottom]}
        return box | {"image": [np.ascontiguousarray(image.data[::-1])]}
    return {n: joined(n) for n in {"steady": ["x"], "cut": ["y"]}.get(role, ["x0", "x1"])}


@cache
def empty_figure(flat: bool) -> str:
    """Kept on disk, since the first rendering in a process takes most of a second."""
    sources = (code_version(Path(file).parent) for file in (__file__, elements.__file__))
    key = "-".join([f"figure-{flat}", hv.__version__, bokeh.__version__, *sources])
    if not (text := read_text(key)):
        write_text(key, text := _rendered(flat))
    return text


def _rendered(flat: bool) -> str:
    """An overlay with an empty element in each role, as a Bokeh document."""
    chart = {"band": hv.VSpans, "binding": hv.VSpans, "area": hv.Area, "steady": hv.VLines}
    roles = {
        role: kind([])
        for role, kind in (
            chart | {"lines": hv.Path, "points": hv.Scatter, "texts": hv.Labels}
        ).items()
    }
    if not flat:
        blank = Surface("", np.arange(2.0), np.arange(2.0), np.eye(2), (0, 1))
        roles = {"surface": elements.image(blank), "cut": hv.HLines([])}
    parts = [Layer(role, element, {}) for role, element in roles.items()]
    overlay = elements.composed(parts, responsive=True, show_legend=False, show_grid=flat)
    figure = hv.render(overlay, backend="bokeh")
    for role, renderer in zip(roles, figure.renderers, strict=True):
        renderer.update(name=role, selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
        renderer.data_source.name = role
        if role == "lines":
            renderer.glyph.update(line_color="colour", line_alpha="alpha")
            renderer.glyph.update(line_dash="dash", line_width="width")
        elif role == "texts":
            renderer.glyph.update(text="text", text_color="colour", text_alpha="alpha")
            renderer.glyph.update(text_align=field("align"), text_font_style="bold", y_offset=-5)
            renderer.glyph.background_fill_alpha = 0.7
        elif role == "points":
            renderer.glyph.update(marker="marker", angle="angle", angle_units="deg")
            for part in ("line", "fill"):
                renderer.glyph.update(**{f"{part}_color": "colour", f"{part}_alpha": "alpha"})
        renderer.data_source.data = _columns(role, parts[:1] if role == "surface" else [])
    if flat:
        numbers = dict.fromkeys(("$snap_x", "$snap_y"), CustomJSHover(code=_HOVER))
        hovered = [each for each in figure.renderers if each.name in ("lines", "points")]
        figure.add_tools(HoverTool(renderers=hovered, formatters=numbers, visible=False))
    for bar in figure.right:
        bar.update(title=parts[0].element.vdims[0].label, title_text_font_style="normal")
        bar.update(background_fill_alpha=0, width=14, padding=4, bar_line_color=None)
    figure.update(x_range=Range1d(), y_range=Range1d(), sizing_mode="stretch_both")
    figure.update(background_fill_color=None, border_fill_color=None, outline_line_color=None)
    figure.update(toolbar_location="above", toolbar_inner=True, output_backend="canvas")
    figure.frame_align = flat and {"left": True, "right": False, "top": False, "bottom": False}
    figure.toolbar.update(logo=None, autohide=True, stylesheets=[_CLEAR_TOOLBAR])
    figure.min_border_right = 16
    (document := Document()).add_root(figure)
    return json.dumps(document.to_json(deferred=False))


def _literal(text: str) -> str:
    """Bokeh would typeset what stands between TeX's delimiters, and a model file names things."""
    return re.sub(r"([$\\])", "\\1\u200b", text)


def _copy(rendered: str) -> Any:
    ids: dict[str, str] = defaultdict(make_id)
    text = re.sub(r'"id": "([^"]+)"', lambda match: f'"id": "{ids[match[1]]}"', rendered)
    document = Document.from_json(json.loads(text))
    document.remove_root(figure := document.roots[0])
    return figure


def _set_range(axis: Range1d, frame: Range) -> None:
    """A visitor's zoom survives as long as the frame is the same."""
    low, high = map(float, frame)
    if (axis.reset_start, axis.reset_end) != (low, high):
        axis.update(start=low, end=high, reset_start=low, reset_end=high)
