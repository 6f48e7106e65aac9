"""Views of four quantities against capital: Policy and Prices."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import param

from growthlab.components import fields, markup, plots
from growthlab.components.plots import Line, LinePlot
from growthlab.components.scene import Scene, Trace
from growthlab.components.views.base import MethodsView
from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.prices import returns
from growthlab.solvers.solution import Solution


@dataclass(frozen=True)
class Quantity:
    title: str
    unit: str
    values: Array


class CurvesView(MethodsView):
    difference = param.Boolean(
        False, label="Minus reference", doc="Show each method's difference from the reference."
    )

    def quantities(self, scene: Scene, solution: Solution) -> list[Quantity]:
        raise NotImplementedError

    def explanation(self, scene: Scene) -> str:
        raise NotImplementedError

    def build(self) -> Any:
        self.plots = [LinePlot(self.easel) for _ in range(4)]
        return plots.grid(self.plots[:2], self.plots[2:])

    def controls(self) -> list[Any]:
        return [*super().controls(), fields.switch(self.param.difference)]

    def backdrop(self, scene: Scene, settings: dict[str, Any]) -> tuple[list[Quantity], bool]:
        difference = settings["difference"]
        return self.quantities(scene, scene.reference if difference else scene.guide), difference

    def measure(self, scene: Scene, solution: Solution, settings: dict[str, Any]) -> list[Quantity]:
        return self.quantities(scene, solution)

    def draw(self, scene: Scene, backdrop: Any, traces: Sequence[Trace]) -> None:
        anchors, difference = backdrop
        for place, (plot, anchor) in enumerate(zip(self.plots, anchors, strict=True)):
            origin = anchor.values if difference else 0
            lines = [Line(t.label, t.style, scene.k, t.data[place].values - origin) for t in traces]
            plot.show(
                lines,
                plots.extent([line.y for line in lines], None if difference else anchor.values),
            )
            plot.label(anchor.title + " minus reference" * difference, plots.CAPITAL, anchor.unit)
            plot.mark(scene)
        self.caption.object = markup.paragraph(self.explanation(scene), "muted")


class PolicyView(CurvesView):
    title = "Policy"

    def quantities(self, scene: Scene, solution: Solution) -> list[Quantity]:
        policy = solution.policy(scene.k, scene.z)
        if scene.model.steady_state.l < 1:
            last = Quantity("Labour l", "Share of time", policy.l)
        elif scene.model.constrained:
            last = Quantity("Tobin's q", "Goods per unit", policy.q)
        else:
            last = Quantity("Saving rate i / y", "Share of output", policy.i / policy.y)
        return [
            Quantity("Consumption c", "Goods", policy.c),
            Quantity("Investment i", "Goods", policy.i),
            Quantity("Next capital, as k′ − k", "Goods", policy.k_next - scene.k),
            last,
        ]

    def explanation(self, scene: Scene) -> str:
        text = "What each method's rule chooses at each level of capital."
        if scene.binding:
            text += (
                " Where the constraint binds, investment has a kink at zero and q falls below 1."
            )
        if scene.model.steady_state.l == 1:
            text += " Labour is fixed at 1; lower the consumption share to see it."
        return text


class PricesView(CurvesView):
    title = "Prices"

    def quantities(self, scene: Scene, solution: Solution) -> list[Quantity]:
        policy, rates = solution.policy(scene.k, scene.z), returns(solution, scene.k, scene.z)
        return [
            Quantity("Tobin's q", "Goods per unit", policy.q),
            Quantity("Multiplier on i ≥ 0", "Utility per unit", policy.multiplier),
            Quantity("Risk-free rate", "% per 4 periods", rates.risk_free),
            Quantity("Expected return on equity", "% per 4 periods", rates.equity),
        ]

    def explanation(self, scene: Scene) -> str:
        if scene.model.constrained:
            text = "Where the constraint binds, capital trades below its cost: q < 1."
        else:
            text = "Nothing constrains investment here, so q is 1 and the multiplier is 0."
        return f"{text} Returns are compounded over four periods: a year, if a period is a quarter."
