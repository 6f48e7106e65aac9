"""The Policy view's other pictures: every shock level, the 45° diagram, and the value function."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from growthlab.components.views import base
from growthlab.components.views.base import MethodsView, Request, Shown, Trace
from growthlab.figures.export.script import each_solution
from growthlab.figures.quantities import policy_quantities
from growthlab.figures.scene import POINTS, Scene
from growthlab.figures.sheets import Chart, Curve, Landmarks, Sheet, extent, number
from growthlab.solvers.arrays import Array
from growthlab.solvers.cautions import caution
from growthlab.solvers.diagnostics.paths import follow
from growthlab.solvers.diagnostics.widening import covering
from growthlab.solvers.models.protocol import log_marginal_value
from growthlab.solvers.solution import Solution, policy_of

_PERIODS, _CHAOTIC_PERIODS = 300, 25
_ARRIVED = 0.005  # of the distance from start to rest


class LevelsPicture(MethodsView):
    def measure(self, request: Request, scene: Scene, solution: Solution) -> Any:
        return [policy_quantities(solution, scene.k, z) for z in scene.few_shocks]

    def draw(self, request: Request, scene: Scene, traces: Sequence[Trace]) -> Sheet:
        charts, anchors = [], self.measure(request, scene, scene.guide)
        for place, quantity in enumerate(anchors[0]):
            curves = []
            for trace in traces:
                for row, z in enumerate(scene.few_shocks.round(12)):
                    curve = trace.curve(scene.k, trace.data[row][place].values)
                    texts = {POINTS - 1: f"z = {number(z, 2)}"} if trace is traces[0] else {}
                    curves.append(dataclasses.replace(curve, texts=texts))
            anchor = np.array([cut[place].values for cut in anchors])
            frame = extent([curve.y for curve in curves], anchor, padding=0.2)
            more = {"y_range": frame, "marks": scene.marks(binding=False)}
            charts.append(base.capital_chart(scene, quantity.title, quantity.unit, curves, **more))
        return Sheet(charts, caption="Each method has a line for each level of log productivity z.")

    def script(self, request: Request, scene: Scene) -> list[str]:
        levels = scene.few_shocks.tolist()
        table = f"print(pd.DataFrame({{z: solution.policy(k, z).c for z in {levels!r}}}, k))"
        return [base.states_line(scene), *each_solution(table)]


class DynamicsPicture(MethodsView):
    def results(self, request: Request) -> Iterator[Shown]:
        """A shock that is bad for ever may eat all capital, so it opens on the middle or above."""
        if request.display["shock_level"] is None:
            display = {**request.display, "shock_level": 0.501}
            request = dataclasses.replace(request, display=display)
        return super().results(request)

    def measure(self, request: Request, scene: Scene, solution: Solution) -> Any:
        periods = _CHAOTIC_PERIODS if scene.model.capital_bounds else _PERIODS
        shocks, start = np.full((periods, 1), scene.z), _start(request, scene)
        wide = covering(solution, [shocks], start)
        caution((path := follow(wide, shocks, start)).warning())
        visited = path.series("k")[:, 0]
        k = _capital(scene, visited)
        return policy_of(wide, k, scene.z).k_next, visited, k

    def draw(self, request: Request, scene: Scene, traces: Sequence[Trace]) -> Sheet:
        _, path, k = traces[0].data
        away = np.abs(path - path[-1]) > _ARRIVED * abs(path[0] - path[-1])
        periods = min(max(int(np.flatnonzero(away).max(initial=0)) + 3, 10), len(path))
        steps = path[:periods].repeat(2)
        curves = [
            *base.exact_curve(scene, k, lambda form: form.rule(k, np.array(scene.z)).k_next),
            Curve("45° line", k, k, "reference", "thin"),
            Curve("The path", steps[:-1], steps[1:], "spare-6", "line" if periods < 40 else "thin"),
            *(trace.curve(trace.data[2], trace.data[0]) for trace in traces),
            Curve("", path[:1], path[:1], "spare-6", "points", {0: " start"}),
        ]
        noun, frame = scene.stock.noun, (float(k[0]), float(k[-1]))
        usual = abs(scene.z - scene.model.process.mean) < 1e-9
        marks = Landmarks(scene.model.steady_state.k if usual else None)
        diagram = Chart(
            f"Next {noun.lower()} k′",
            scene.stock.axis,
            scene.stock.unit,
            curves,
            frame,
            extent([k], padding=0.03),
            marks,
        )
        paths = [trace.curve(np.arange(periods), trace.data[1][:periods]) for trace in traces]
        caption = (
            f"The staircase follows {traces[0].label}: up or down to the rule, across to the 45° "
            "line, and again. Where the two cross, the economy rests."
        )
        caption += " The shock stays at the level shown." * bool(scene.held)
        if np.nanmax(np.abs(traces[0].data[0] / np.maximum(k, 1e-300) - 1)) < 0.3:
            caption += (
                " The steps are small because a period is short: raise depreciation to see them."
            )
        over_time = Chart(f"{noun} over time", "Period", scene.stock.unit, paths)
        return Sheet([diagram, over_time], caption=caption, held=scene.held)

    def script(self, request: Request, scene: Scene) -> list[str]:
        return each_solution(
            f"path = [{_start(request, scene)!r}]",
            "for period in range(40):",
            f"    path.append(float(solution.policy(path[-1], {scene.z!r}).k_next))",
            "print(path)",
        )


class ValuePicture(MethodsView):
    def measure(self, request: Request, scene: Scene, solution: Solution) -> Any:
        k, z = scene.k, np.array(scene.z)
        with np.errstate(all="ignore"):
            slope = np.exp(log_marginal_value(scene.model, k, z, policy_of(solution, k, z)))
        return solution.value(k, z, follow=True), slope

    def draw(self, request: Request, scene: Scene, traces: Sequence[Trace]) -> Sheet:
        exact = base.exact_curve(
            scene, scene.k, lambda x: x.value and x.value(scene.k, np.array(scene.z))
        )
        values, slopes = ([t.curve(scene.k, t.data[n]) for t in traces] for n in (0, 1))
        charts = [
            base.capital_chart(scene, "Value function V", "Lifetime utility", [*exact, *values]),
            base.capital_chart(
                scene, "Its slope, by the envelope theorem", "Utility per unit", slopes
            ),
        ]
        caption = (
            "Dynamic programming shows its own value function. For any other method it is the "
            "value of following that rule for ever. A small mistake in the rule costs only its "
            "square, so values agree far better than rules."
        )
        return Sheet(charts, caption=caption, held=scene.held)

    def script(self, request: Request, scene: Scene) -> list[str]:
        values = "print(pd.Series(solution.value(k, z, follow=True), k))"
        return [base.states_line(scene), *each_solution(values)]


def _start(request: Request, scene: Scene) -> float:
    if request.display["k0"] is not None:
        return float(request.display["k0"])
    return float(f"{scene.model.steady_state.k * 0.3:.2g}")


def _capital(scene: Scene, visited: Array) -> Array:
    if scene.model.capital_bounds:
        return scene.k
    low, high = np.nanmin(visited), np.nanmax(visited)
    return np.linspace(0.9 * low, max(1.1 * high, 1.3 * scene.model.steady_state.k), POINTS)
