"""The opening view as one would first write it: new HoloViews plots for every change."""

import holoviews as hv
import panel as pn

from growthlab.components.state.lab import Lab
from growthlab.components.views.base import Request
from growthlab.components.views.registry import VIEWS
from growthlab.figures.palette import style_of
from growthlab.figures.sheets import Chart

hv.extension("bokeh")
lab = Lab()


def overlay(chart: Chart) -> hv.Overlay:
    marks = chart.marks
    spans = [hv.VSpan(*span).opts(alpha=0.15) for span in (marks.band, *marks.binding) if span]
    curves = [
        hv.Curve((c.x, c.y), "k", chart.title).opts(color=style_of(c.style).colour)
        for c in chart.curves
    ]
    return hv.Overlay([*curves, *spans, hv.VLine(marks.steady)]).opts(title=chart.title, width=500)


def plots(gamma: float) -> pn.Column:
    lab.calibration.gamma = gamma
    *_, shown = VIEWS["policy"].results(Request.of(lab))
    layout = hv.Layout([overlay(chart) for chart in shown.sheet.plots if isinstance(chart, Chart)])
    return pn.Column(f"Drawn at {gamma:.1f}", layout.cols(2))


entry = pn.widgets.FloatInput(value=1.0)
pn.Column(entry, pn.bind(plots, entry)).servable()
