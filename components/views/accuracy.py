"""Euler errors: a surface per method, linked to one cross-section of them all."""

from collections.abc import Sequence

import numpy as np

from growthlab.components.controls.form import Control
from growthlab.components.state.lab import Lab
from growthlab.components.views import base
from growthlab.components.views.base import MethodsView, Request, Shown, Trace
from growthlab.figures.export.script import each_solution
from growthlab.figures.scene import Scene
from growthlab.figures.sheets import (
    LOG_ERROR,
    Curve,
    Landmarks,
    Sheet,
    Surface,
    error_limits,
    log_size,
    number,
)
from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.euler import euler_errors
from growthlab.solvers.solution import Solution

_MOST_NODES = 120  # more would merge into a bar


class AccuracyView(MethodsView):
    summary = "How far each rule misses its own optimality condition."

    def controls(self, lab: Lab, shown: Shown) -> list[Control]:
        shock = base.shock_control(lab, shown) * (not lab.display.three_d)
        return [*shock, *base.controls_for(lab, "three_d")]

    def measure(self, request: Request, scene: Scene, solution: Solution) -> tuple[Array, Array]:
        surface = euler_errors(solution, _coarse(scene)[:, None], scene.shocks)
        return log_size(surface), log_size(euler_errors(solution, scene.k, scene.z))

    def draw(self, request: Request, scene: Scene, traces: Sequence[Trace]) -> Sheet:
        limits = error_limits([trace.data[0] for trace in traces])
        k, axes = _coarse(scene), (scene.stock.axis, scene.shock.axis)
        surfaces = [
            Surface(t.label, k, scene.shocks, t.data[0], limits, scene.row, True, t.style, axes)
            for t in traces
        ]
        height = limits[1] - limits[0]
        low, curves = limits[0] - 0.2 * height, [t.curve(scene.k, t.data[1]) for t in traces]
        if scene.band[1] > 1.001 * scene.band[0]:
            k, density = scene.density(scene.guide)
            hill = low + 0.3 * height * density / max(density.max(), 1e-300)
            curves.append(Curve("density of capital", k, hill, "reference", "area"))
        for place, trace in enumerate(traces, start=1):
            nodes = np.asarray(trace.solution.details.get("capital_nodes", []))
            nodes = nodes[(nodes >= scene.k[0]) & (nodes <= scene.k[-1])]
            if 0 < len(nodes) <= _MOST_NODES:
                level = np.full(len(nodes), low + 0.06 * height * place)
                curves.append(Curve("nodes", nodes, level, trace.style, "rug"))
        marks = Landmarks(scene.model.steady_state.k, None, scene.binding)
        title, frame = (
            f"Euler errors at z = {number(round(scene.z, 12), 3)}",
            (low, limits[1] + 0.05 * height),
        )
        section = base.capital_chart(scene, title, LOG_ERROR, curves, y_range=frame, marks=marks)
        caption = (
            "The share of consumption by which a rule misses its optimality condition: −4 is a "
            "dollar in ten thousand."
        )
        if any(np.isnan(surface.values).any() for surface in surfaces):
            caption += " Red marks states where a rule is infeasible."
        return Sheet([*surfaces, section], caption=caption, rows=[len(surfaces), 1])

    def script(self, request: Request, scene: Scene) -> list[str]:
        errors = "print(pd.Series(np.log10(np.abs(gl.euler_errors(solution, k, z)) + 1e-16), k))"
        return [base.states_line(scene), *each_solution(errors)]


def _coarse(scene: Scene) -> Array:
    return scene.k if len(scene.shocks) <= 5 else np.linspace(*scene.k_range, 80)
