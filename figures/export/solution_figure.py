"""`Solution.plot()`."""

from collections import defaultdict
from typing import Any

import numpy as np

from growthlab.figures.export.pictures import Picture, picture
from growthlab.figures.file_scene import FileScene
from growthlab.figures.quantities import policy_quantities
from growthlab.figures.scene import Scene
from growthlab.figures.sheets import Chart, Curve, Sheet, number
from growthlab.solvers.methods.registry import method_named
from growthlab.solvers.solution import Solution, step_rule


def policy_figure(solution: Solution) -> Picture:
    doubt = (
        " (has warnings)" * bool(solution.warnings) if solution.converged else " (NOT converged)"
    )
    charts = _file_charts(solution) if solution.of_equations else _charts(solution)
    return picture(Sheet(charts), method_named(solution.method).label + doubt)


def _file_charts(solution: Solution) -> list[Chart]:
    rule, display = step_rule(solution), defaultdict[str, Any](str, shock_level=None)
    scene = FileScene(rule.model, display, solution if "max_error" in solution.details else None)
    curves: dict[str, list[Curve]] = {name: [] for name in scene.variables}
    for place, level in enumerate(scene.levels[2::3] if len(scene.levels) > 2 else scene.levels):
        with np.errstate(all="ignore"):
            now = dict(zip(rule.model.variables, rule(*scene.states(scene.x, level)), strict=False))
        label = f"{scene.second} = {number(round(level, 12), 3)}" if scene.second else ""
        for name, found in curves.items():
            found.append(Curve(label, scene.x, now[name], f"spare-{place}"))
    return [Chart(scene.title(x), scene.title(scene.axis), x, found) for x, found in curves.items()]


def _charts(solution: Solution) -> list[Chart]:
    scene = Scene(solution.model, None)
    shocks = scene.few_shocks
    by_shock = [policy_quantities(solution, scene.k, z) for z in shocks]
    return [
        Chart(
            cuts[0].title,
            scene.stock.axis,
            cuts[0].unit,
            [
                Curve(f"z = {number(z, 3)}", scene.k, cut.values, f"spare-{place}")
                for place, (z, cut) in enumerate(zip(shocks.round(12), cuts, strict=True))
            ],
            marks=scene.marks(binding=False),
        )
        for cuts in zip(*by_shock, strict=True)
    ]
