"""The opening view as one would first write it: new HoloViews plots for every change."""

import holoviews as hv
import panel as pn

from growthlab.components.state.lab import Lab
from growthlab.components.views.base import Request
from growthlab.components.views.registry import VIEWS
from growthlab.figures import elements
from growthlab.figures.palette import Look

hv.extension("bokeh")
lab = Lab()


def plots(gamma: float) -> pn.Column:
    lab.calibration.gamma = gamma
    *_, shown = VIEWS["policy"].results(Request.of(lab))
    return pn.Column(f"Drawn at {gamma:.1f}", elements.layout(shown.sheet, Look()))


entry = pn.widgets.FloatInput(value=1.0)
pn.Column(entry, pn.bind(plots, entry)).servable()
