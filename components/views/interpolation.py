"""Why the spectral methods use Chebyshev nodes."""

from functools import partial
from typing import Any

import numpy as np
import param

from growthlab.components import fields, markup, plots
from growthlab.components.jobs import Job
from growthlab.components.palette import BLUE, GREY, VERMILION, Style
from growthlab.components.plots import Line, LinePlot
from growthlab.components.views.base import View, Work
from growthlab.solvers.numerics.interpolation import (
    TARGETS,
    interpolate,
    interpolation_nodes,
    sup_error,
)

_MOST_NODES = 41
_TRUTH = Style(GREY, width=2)
_SPACINGS = {
    "uniform": ("Uniform nodes", Style(VERMILION, "dashed")),
    "chebyshev": ("Chebyshev nodes", Style(BLUE)),
}


class InterpolationView(View):
    title = "Interpolation"

    function = param.Selector(
        objects={target.formula: name for name, target in TARGETS.items()},
        doc="The function to interpolate.",
    )
    nodes = param.Integer(11, bounds=(2, _MOST_NODES), doc="One more than the polynomial's degree.")

    def build(self) -> Any:
        self.fits = {spacing: LinePlot(self.easel, capital=False) for spacing in _SPACINGS}
        self.pointwise, self.convergence = (
            LinePlot(self.easel, capital=False),
            LinePlot(self.easel, capital=False),
        )
        plots.set_range(self.convergence.figure.x_range, 1, _MOST_NODES + 1)
        keys = [markup.key(markup.swatch(style), label) for label, style in _SPACINGS.values()]
        self.legend.object = markup.legend(
            [markup.key(markup.swatch(_TRUTH), "The function"), *keys]
        )
        self.caption.object = markup.paragraph(
            "A polynomial through evenly spaced points swings ever more wildly near the ends as "
            "points are added. Chebyshev nodes crowd the ends, and the error falls instead.",
            "muted",
        )
        return plots.grid(list(self.fits.values()), [self.pointwise, self.convergence])

    def controls(self) -> list[Any]:
        return [
            fields.select(self.param.function, width=150),
            fields.NumberField(self.param.nodes, int, slider=[2, _MOST_NODES, 1], width=240),
        ]

    def prepare(self) -> Work:
        return partial(self._work, self.function, self.nodes)

    def _work(self, name: str, count: int, job: Job) -> None:
        target, counts = TARGETS[name], np.arange(2, _MOST_NODES + 1)
        x = target.axis.grid(801)
        fits, nodes, worst = {}, {}, {}
        for spacing, (label, style) in _SPACINGS.items():
            points = interpolation_nodes(name, spacing, count)
            errors = np.log10([sup_error(name, spacing, int(n)) for n in counts])
            fits[spacing] = Line(label, style, x, interpolate(name, spacing, count, x))
            nodes[spacing] = Line(label, style, points, target.function(points))
            worst[spacing] = Line(label, style, counts.astype(float), errors)
        truth = Line("The function", _TRUTH, x, target.function(x))
        job.publish(partial(self._show, target.formula, truth, fits, nodes, worst))

    def _show(
        self,
        formula: str,
        truth: Line,
        fits: dict[str, Line],
        nodes: dict[str, Line],
        worst: dict[str, Line],
    ) -> None:
        x, count = truth.x, len(nodes["uniform"].x)
        variable, here = "k" if "k" in formula else "x", slice(count - 2, count - 1)
        y_range = plots.extent([fit.y for fit in fits.values()], truth.y)
        for spacing, plot in self.fits.items():
            error = markup.number(10 ** worst[spacing].y[count - 2], 2)
            plot.show([truth, fits[spacing]], y_range, [nodes[spacing]])
            plot.label(f"{fits[spacing].label}: largest error {error}", variable, formula)
        gaps = [
            Line(f.label, f.style, x, np.log10(np.abs(f.y - truth.y) + 1e-16))
            for f in fits.values()
        ]
        top = max(line.y.max() for line in gaps)
        bottom = min(np.quantile(line.y, 0.1) for line in gaps)
        self.pointwise.show(gaps, (bottom - 0.3, top + 0.3))
        self.pointwise.label(f"Error with {count} nodes", variable, "log₁₀ |error|")
        for plot in (*self.fits.values(), self.pointwise):
            plots.set_range(plot.figure.x_range, *plots.extent([x]))
        current = [Line(w.label, w.style, w.x[here], w.y[here]) for w in worst.values()]
        self.convergence.show(list(worst.values()), markers=current)
        self.convergence.label(
            "Largest error as nodes are added", "Number of nodes", "log₁₀ |error|"
        )
