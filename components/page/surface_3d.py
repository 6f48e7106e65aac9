"""An error surface in three dimensions, drawn by Plotly."""

from functools import cache
from typing import Any, ClassVar

import numpy as np
import param
from panel.custom import JSComponent

from growthlab.assets import read_asset
from growthlab.figures.palette import Look
from growthlab.figures.sheets import CAPITAL, LOG_ERROR, Surface


class Surface3D(JSComponent):
    """Plotly is large, so it is sent only on demand. Panel 1.9's own pane cannot load it late."""

    library = param.String()
    figure = param.String()

    _esm = read_asset("surface_3d.js")
    # Plotly styles the document, which does not reach into a component.
    _stylesheets: ClassVar[list[str]] = [
        ".main-svg {position: absolute; inset: 0; pointer-events: none}"
    ]

    def display(self, surface: Surface, look: Look) -> None:
        from plotly.io.json import to_json_plotly

        self.param.update(library=_library(), figure=to_json_plotly(_figure(surface, look)))


@cache
def _library() -> str:
    from plotly.offline import get_plotlyjs

    return str(get_plotlyjs())


def _figure(surface: Surface, look: Look) -> dict[str, Any]:
    low, high = surface.limits
    shocks = surface.z if len(surface.z) > 1 else np.array([-1e-3, 1e-3])
    heights = np.broadcast_to(np.clip(surface.values.T, low, high), (len(shocks), len(surface.k)))
    trace: dict[str, Any] = {"type": "surface", "x": surface.k, "y": shocks, "z": heights.copy()}
    trace |= {"cmin": low, "cmax": high, "colorscale": "Viridis"}
    trace["hovertemplate"] = "k = %{x:.4g}<br>z = %{y:.3g}<br>log₁₀ error = %{z:.1f}<extra></extra>"
    titles = {"xaxis": CAPITAL, "yaxis": "Shock z (log)", "zaxis": LOG_ERROR}
    scene: dict[str, Any] = {
        axis: {
            "title": {"text": text},
            "gridcolor": "#858585",
            "nticks": 5,
            "showbackground": False,
        }
        for axis, text in titles.items()
    }
    scene |= {
        "aspectratio": {"x": 1.5, "y": 1.2, "z": 0.8},
        "camera": {"eye": {"x": -1.4, "y": -1.9, "z": 0.8}, "center": {"z": -0.2}},
    }
    layout = {
        "title": {
            "text": f"{surface.title}: drag to rotate, or pick another in the legend",
            "x": 0.02,
        },
        "scene": scene,
        "margin": {"l": 0, "r": 0, "t": 40, "b": 0},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "font": {"color": look.ink, "size": look.text_size},
        "uirevision": "kept",
    }
    return {"data": [trace], "layout": layout}
