"""Where each method's economy spends its time, and the moments that follow."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from growthlab.components import markup, plots
from growthlab.components.plots import Line, LinePlot
from growthlab.components.scene import Scene, Trace
from growthlab.components.views.base import MethodsView
from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.distribution import stationary_distribution
from growthlab.solvers.diagnostics.moments import STATISTICS, escape_warning, population_moments
from growthlab.solvers.solution import Solution

_STANDARD = 0.1


class DistributionView(MethodsView):
    title = "Distribution"
    uses_shock_level = False

    def build(self) -> Any:
        self.density = LinePlot(self.easel)
        self.density.label(
            "Long-run density of capital", plots.CAPITAL, "Probability per unit of capital"
        )
        self.table = markup.text_pane(
            css_classes=["lab-table"], styles={"flex": "2 1 0", "overflow-x": "auto"}
        )
        return plots.grid([self.density, self.table])

    def doubts(self, solution: Solution) -> tuple[str, ...]:
        return (*solution.warnings, *filter(None, [escape_warning(solution)]))

    def backdrop(self, scene: Scene, settings: dict[str, Any]) -> dict[str, float]:
        return population_moments(scene.reference)

    def measure(
        self, scene: Scene, solution: Solution, settings: dict[str, Any]
    ) -> tuple[Array, dict]:
        edges = scene.k[::2]
        return np.diff(stationary_distribution(solution).cdf(edges)) / np.diff(
            edges
        ), population_moments(solution)

    def draw(self, scene: Scene, backdrop: Any, traces: Sequence[Trace]) -> None:
        middles = scene.k[1:-1:2]
        lines = [Line(t.label, t.style, middles, t.data[0]) for t in traces]
        self.density.show(lines, (0, plots.extent([line.y for line in lines])[1]))
        self.density.mark(scene, binding=False)
        headings = [markup.heading("Statistic"), markup.heading("Reference")]
        headings += [markup.heading(t.label, t.style) for t in traces]
        rows = [
            [
                markup.cell(label),
                markup.cell(markup.number(backdrop[name])),
                *(_scored(t.data[1][name], backdrop[name]) for t in traces),
            ]
            for name, label in STATISTICS.items()
        ]
        self.table.object = markup.table(headings, rows)
        text = (
            "Population values from each rule's stationary distribution, with no simulation noise. "
            "Bold red misses the reference by more than 10%, the standard of Christiano and Fisher."
        )
        if len(scene.shocks) == 1:
            text = "Without shocks the economy comes to rest at one point, so nothing varies."
        self.caption.object = markup.paragraph(text, "muted")


def _scored(value: float, exact: float) -> str:
    close = (
        math.isclose(value, exact, rel_tol=0, abs_tol=_STANDARD * abs(exact) + 1e-6)
        if math.isfinite(exact)
        else math.isnan(value)
    )
    return markup.cell(markup.number(value), "" if close else "far")
