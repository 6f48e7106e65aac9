"""An error surface in three dimensions, which HoloViews draws with Plotly."""

import dataclasses
from functools import cache
from html import escape
from typing import ClassVar

import param
from panel.custom import JSComponent

from growthlab.assets import read_asset
from growthlab.components.page.plot_grid import RENDERING
from growthlab.figures.palette import GREY, Look
from growthlab.figures.sheets import Surface


class Surface3D(JSComponent):
    """Plotly is large, so it is sent only on demand. Panel 1.9's own pane cannot load it late."""

    library = param.String()
    figure = param.String()

    _esm = read_asset("surface_3d.js")
    # Plotly styles the document, which does not reach into a component.
    _stylesheets: ClassVar[list[str]] = [
        ".main-svg {position: absolute; inset: 0; pointer-events: none}"
    ]


def plotly_parts(surface: Surface, look: Look) -> dict[str, str]:
    """The parameters of a `Surface3D` that shows this. Slow, and safe on any thread."""
    import holoviews as hv
    from plotly.io.json import to_json_plotly

    from growthlab.figures import elements

    with RENDERING:
        axes = [escape(name) for name in surface.axes]  # Plotly reads HTML in them
        figure = hv.render(
            elements.surface_3d(dataclasses.replace(surface, axes=axes)), backend="plotly"
        )
    layout = figure["layout"]
    for axis in ("xaxis", "yaxis", "zaxis"):
        layout["scene"][axis] |= {"gridcolor": GREY, "nticks": 5, "showbackground": False}
        layout["scene"][axis]["tickfont"] = {"size": 13}
    layout["scene"] |= {"aspectmode": "manual", "aspectratio": {"x": 1.5, "y": 1.2, "z": 0.8}}
    layout["scene"]["camera"] = {"eye": {"x": -1.4, "y": -1.9, "z": 0.8}, "center": {"z": -0.2}}
    layout |= {
        "title": {"text": surface.title, "x": 0.02},
        "margin": {"l": 0, "r": 0, "t": 40, "b": 0},
    }
    layout |= {"paper_bgcolor": "rgba(0,0,0,0)", "uirevision": "kept"}
    layout["font"] = {"color": look.ink, "size": look.text_size}
    return {"library": _library(), "figure": to_json_plotly(figure)}


@cache
def _library() -> str:
    from plotly.offline import get_plotlyjs

    return str(get_plotlyjs())
