"""Euler errors: a surface per method, linked to one cross-section of them all."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import panel as pn
from bokeh.models import LinearColorMapper
from bokeh.palettes import Viridis256

from growthlab.components import markup, plots
from growthlab.components.plots import Heatmap, Line, LinePlot
from growthlab.components.scene import Scene, Trace
from growthlab.components.views.base import MethodsView
from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.euler import euler_errors
from growthlab.solvers.solution import Solution

_UNIT = "log₁₀ |Euler error|"
_ROUNDING = 1e-16


class AccuracyView(MethodsView):
    title = "Accuracy"

    def build(self) -> Any:
        self.colours = LinearColorMapper(palette=Viridis256, nan_color="#d32f2f")
        self.surfaces: list[Heatmap] = []
        self.rows = 1
        self.section = LinePlot(self.easel)
        self.gallery = pn.Row(sizing_mode="stretch_both")
        self.caption.object = markup.paragraph(
            "The Euler error is the share of consumption by which a rule misses its own optimality "
            "condition: −4 is a dollar in ten thousand. Tap a surface to cut it at that shock.",
            "muted",
        )
        return plots.grid([self.gallery], [self.section])

    def measure(
        self, scene: Scene, solution: Solution, settings: dict[str, Any]
    ) -> tuple[Array, Array]:
        coarse = scene.k[:: 3 if len(scene.shocks) > 5 else 1, None]
        surface, section = (
            euler_errors(solution, coarse, scene.shocks),
            euler_errors(solution, scene.k, scene.z),
        )
        return np.log10(np.abs(surface) + _ROUNDING), np.log10(np.abs(section) + _ROUNDING)

    def draw(self, scene: Scene, backdrop: Any, traces: Sequence[Trace]) -> None:
        self.rows = len(scene.shocks)
        while len(self.surfaces) < len(traces):
            surface = Heatmap(self.easel, self.colours, _UNIT)
            surface.figure.on_event("tap", self._cut_at)
            self.surfaces.append(surface)
        if len(self.gallery) != len(traces):
            self.gallery.objects = [surface.pane for surface in self.surfaces[: len(traces)]]
        low, high = _levels([trace.data[0] for trace in traces])
        self.colours.update(low=low, high=high)
        for place, (surface, trace) in enumerate(zip(self.surfaces, traces, strict=False)):
            surface.show(scene, trace.data[0])
            surface.label(trace.label, plots.CAPITAL, "" if place else "Shock z (log)")
            surface.figure.title.update(text_font_size=f"{min(15, 48 // len(traces) + 2)}px")
            surface.bar.visible = place == len(traces) - 1
        lines = [Line(t.label, t.style, scene.k, t.data[1]) for t in traces]
        self.section.show(lines, (low - 0.5, high + 0.3))
        self.section.label(f"Euler errors at z = {markup.number(scene.z, 3)}", plots.CAPITAL, _UNIT)
        self.section.mark(scene)

    def _cut_at(self, tap: Any) -> None:
        if self.rows > 1:
            self.lab.shock_level = float(np.clip(round(tap.y) / (self.rows - 1), 0, 1))


def _levels(surfaces: list[Array]) -> tuple[float, float]:
    """Whole numbers that span the errors, but for the dips where an error changes sign."""
    finite = [values[np.isfinite(values)] for values in surfaces]
    ends = [np.quantile(values, [0.03, 1]) for values in finite if values.size] or [np.zeros(2)]
    low, high = np.floor(np.min(ends)), np.ceil(np.max(ends))
    return float(min(low, high - 2)), float(high)
