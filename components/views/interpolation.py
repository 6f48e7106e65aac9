"""Why the spectral methods use Chebyshev nodes."""

from collections.abc import Iterator

import numpy as np

from growthlab.components.controls.form import Control
from growthlab.components.state.display import MOST_NODES
from growthlab.components.state.lab import Lab
from growthlab.components.views import base
from growthlab.components.views.base import Request, Shown, View
from growthlab.figures.sheets import Chart, Curve, Sheet, extent, log_size, number
from growthlab.solvers.numerics.interpolation import (
    TARGETS,
    interpolate,
    interpolation_nodes,
    sup_error,
)

_STYLES = {"uniform": "pea-collocation", "chebyshev": "egm"}
_FUNCTIONS = {"runge": "1 / (1 + x**2)", "sqrt": "np.sqrt(x)", "abs": "np.abs(x)"}
_SCRIPT = """f, n, low, high = (lambda x: {function}), {count}, {low}, {high}
x, angles = np.linspace(low, high, 20001), np.pi * (np.arange(n) + 0.5) / n
for nodes in np.linspace(low, high, n), low + (high - low) * (1 - np.cos(angles)) / 2:
    print(np.abs(np.polynomial.Chebyshev.fit(nodes, f(nodes), n - 1)(x) - f(x)).max())"""


class InterpolationView(View):
    summary = "Runge's phenomenon: polynomials through uniform and through Chebyshev nodes."
    uses_model = False

    def controls(self, lab: Lab, shown: Shown) -> list[Control]:
        return base.controls_for(lab, "function", "nodes")

    def results(self, request: Request) -> Iterator[Shown]:
        name, count = request.display["function"], request.display["nodes"]
        target, counts = TARGETS[name], np.arange(2.0, MOST_NODES + 1)
        x, variable = target.axis.grid(801), "k" if "k" in target.formula else "x"
        truth = Curve("The function", x, target.function(x), "reference")
        fits = {spacing: interpolate(name, spacing, count, x) for spacing in _STYLES}
        frame = extent(list(fits.values()), truth.y)
        charts, gaps, worst = [], [], []
        for spacing, style in _STYLES.items():
            label, nodes = f"{spacing.title()} nodes", interpolation_nodes(name, spacing, count)
            errors = log_size(np.array([sup_error(name, spacing, int(n)) for n in counts]))
            curves = [
                truth,
                Curve(label, x, fits[spacing], style),
                Curve("", nodes, target.function(nodes), style, "points"),
            ]
            title = f"{label}: largest error {number(10 ** errors[count - 2], 2)}"
            charts.append(Chart(title, variable, target.formula, curves, y_range=frame))
            gaps.append(Curve(label, x, log_size(fits[spacing] - truth.y), style))
            here = [count - 2]
            worst += [
                Curve(label, counts, errors, style),
                Curve("", counts[here], errors[here], style, "points"),
            ]
        sizes = (
            min(np.quantile(gap.y, 0.1) for gap in gaps) - 0.3,
            max(gap.y.max() for gap in gaps) + 0.3,
        )
        charts += [
            Chart(f"Error with {count} nodes", variable, "log₁₀ |error|", gaps, y_range=sizes),
            Chart("Largest error as nodes are added", "Number of nodes", "log₁₀ |error|", worst),
        ]
        caption = (
            "A polynomial through evenly spaced points swings ever more wildly near the ends as "
            "points are added. Chebyshev nodes crowd the ends, and the error falls instead."
        )
        script = _SCRIPT.format(
            function=_FUNCTIONS[name], count=count, low=target.axis.low, high=target.axis.high
        )
        yield Shown(Sheet(charts, caption=caption), [script])
