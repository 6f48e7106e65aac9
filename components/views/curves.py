"""Views of four quantities against capital: Policy and Prices."""

from collections.abc import Iterator, Sequence

import numpy as np

from growthlab.components.controls.form import Control
from growthlab.components.state.lab import Lab
from growthlab.components.views import base
from growthlab.components.views.base import MethodsView, Request, Shown, Trace
from growthlab.components.views.textbook import DynamicsPicture, LevelsPicture, ValuePicture
from growthlab.figures.export.script import each_solution
from growthlab.figures.quantities import policy_quantities, price_quantities
from growthlab.figures.scene import Scene
from growthlab.figures.sheets import Curve, Fix, Sheet, extent
from growthlab.solvers.arrays import Array
from growthlab.solvers.models.protocol import Quantity, Rule
from growthlab.solvers.solution import Solution

_PICTURES = {"levels": LevelsPicture(), "dynamics": DynamicsPicture(), "value": ValuePicture()}


class CurvesView(MethodsView):
    def explanation(self, scene: Scene) -> str:
        raise NotImplementedError

    def exact(self, scene: Scene, rule: Rule, z: Array) -> list[Quantity]:
        return []

    def controls(self, lab: Lab, shown: Shown) -> list[Control]:
        return [*base.shock_control(lab, shown), *base.controls_for(lab, "difference")]

    def draw(self, request: Request, scene: Scene, traces: Sequence[Trace]) -> Sheet:
        difference, charts = request.display["difference"], []
        anchors = self.measure(request, scene, scene.reference if difference else scene.guide)
        form, z = scene.model.closed_form, np.array(scene.z)
        exact = self.exact(scene, form.rule, z) if form else []
        for place, anchor in enumerate(anchors):
            origin = anchor.values if difference else 0
            curves = [t.curve(scene.k, t.data[place].values - origin) for t in traces]
            # An anchor that is zero but for rounding would push every curve out of the frame.
            anchored = not difference and np.abs(anchor.values).max() > 1e-9 * scene.k[-1]
            frame = extent([curve.y for curve in curves], anchor.values if anchored else None)
            if exact:
                y = exact[place].values - origin + 0 * scene.k
                curves.insert(0, Curve(base.CLOSED_FORM, scene.k, y, "exact", "exact"))
            title = anchor.title + " minus reference" * difference
            charts.append(base.capital_chart(scene, title, anchor.unit, curves, y_range=frame))
        notes = base.reference_doubts(scene) if difference else []
        return Sheet(charts, notes=notes, caption=self.explanation(scene), held=scene.held)


class PolicyView(CurvesView):
    summary = "What each method's rule chooses at each level of capital."

    def controls(self, lab: Lab, shown: Shown) -> list[Control]:
        picture = lab.display.picture
        shock = base.shock_control(lab, shown) * (picture != "levels")
        more = {"rules": ["difference"], "dynamics": ["k0"]}.get(picture, [])
        return [*base.controls_for(lab, "picture"), *shock, *base.controls_for(lab, *more)]

    def results(self, request: Request) -> Iterator[Shown]:
        other = _PICTURES.get(request.display["picture"])
        return other.results(request) if other else super().results(request)

    def exact(self, scene: Scene, rule: Rule, z: Array) -> list[Quantity]:
        with np.errstate(all="ignore"):
            return scene.model.quantities(rule, scene.k, z)

    def measure(self, request: Request, scene: Scene, solution: Solution) -> list[Quantity]:
        return policy_quantities(solution, scene.k, scene.z)

    def explanation(self, scene: Scene) -> str:
        if scene.binding:
            return (
                f"{self.summary} Where the constraint binds, investment has a kink at zero and q "
                "falls below 1."
            )
        return f"{self.summary} {scene.model.remarks.get('policy', '')}".strip()

    def script(self, request: Request, scene: Scene) -> list[str]:
        columns = '{n: getattr(policy, n) for n in ("c", "i", "k_next", "l", "q")}'
        table = f"print(pd.DataFrame({columns}, k))"
        return [base.states_line(scene), *each_solution("policy = solution.policy(k, z)", table)]


class PricesView(CurvesView):
    summary = "Tobin's q, the multiplier, and the returns that each rule implies."

    def results(self, request: Request) -> Iterator[Shown]:
        if not request.model.has_prices:
            reason = "This model has no goods market, so it has no asset prices."
            raise base.RefusalError(reason, Fix("Show its rules", "view=policy"))
        return super().results(request)

    def measure(self, request: Request, scene: Scene, solution: Solution) -> list[Quantity]:
        return price_quantities(solution, scene.k, scene.z)

    def explanation(self, scene: Scene) -> str:
        if scene.model.constrained:
            text = "Where the constraint binds, capital trades below its cost: q < 1."
        else:
            text = "Nothing constrains investment here, so q is 1 and the multiplier is 0."
        return f"{text} Returns are compounded over four periods, a year of quarters."

    def script(self, request: Request, scene: Scene) -> list[str]:
        lines = each_solution(
            "policy, rates = solution.policy(k, z), gl.returns(solution, k, z)",
            "print(pd.DataFrame(dict(q=policy.q, multiplier=policy.multiplier, **vars(rates)), k))",
        )
        return [base.states_line(scene), *lines]
