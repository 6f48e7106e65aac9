"""A model file's rules along one state, and their errors."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from growthlab.components.controls.form import Control
from growthlab.components.state.lab import Lab
from growthlab.components.views import base
from growthlab.components.views.accuracy import AccuracyView
from growthlab.components.views.base import Request, Shown, Trace
from growthlab.components.views.curves import PolicyView
from growthlab.components.views.files import base as files
from growthlab.figures.export.script import each_solution
from growthlab.figures.file_scene import FileScene
from growthlab.figures.sheets import (
    Curve,
    Sheet,
    Surface,
    Table,
    Value,
    error_limits,
    extent,
    log_size,
)
from growthlab.solvers.arrays import Array
from growthlab.solvers.cautions import caution
from growthlab.solvers.diagnostics.equations.errors import equation_errors
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.models.equations.gallery import exact_values
from growthlab.solvers.models.equations.rules import StepRule, residual_errors
from growthlab.solvers.models.equations.sampling import affordable_points, checking_quadrature
from growthlab.solvers.solution import Solution, check_region, step_rule

LOG_ERROR = "log₁₀ |error|"
_SURFACE_POINTS, _CHECKED_STATES, _EQUATIONS = 25, 200, 6
_EDGES = 0.25  # the share of a line that may lie beyond a global rule's domain without a word


def values_along(rule: StepRule, scene: FileScene) -> dict[str, Array]:
    states = scene.states(scene.x, scene.level)
    with np.errstate(all="ignore"):
        now = rule(*states)
        if rule.outside(*states, now).mean() > _EDGES:
            check_region(rule, *states, now)
    return dict(zip(scene.model.variables, now, strict=False))


def errors_along(rule: StepRule, scene: FileScene, x: Array, level: Any) -> Array:
    """Of the worst equation at each state; NaN where one is undefined."""
    with np.errstate(all="ignore"):
        errors = residual_errors(rule, *scene.states(x, level), checking_quadrature(rule))
    return log_size(errors.max(axis=0))


def section_points(rule: StepRule, scene: FileScene) -> Array:
    return scene.x[:: 6 if rule.costly else 2 if scene.model.constrained else 1]


class FilePolicyView(files.FileView):
    summary = PolicyView.summary.replace("capital", "a state")

    def controls(self, lab: Lab, shown: Shown) -> list[Control]:
        axes = files.axes_controls(lab, shown)
        return [*files.variables_control(lab, shown), *axes, *base.controls_for(lab, "difference")]

    def measure(self, request: Request, scene: FileScene, solution: Solution) -> Any:
        values = values_along(step_rule(solution), scene)
        if not all(np.isfinite(values[name]).all() for name in scene.variables):
            caution("Where its line is missing, the rule has no value.")
        return values

    def draw(self, request: Request, scene: FileScene, traces: Sequence[Trace]) -> Sheet:
        origins, caption = dict.fromkeys(scene.variables, np.zeros(1)), scene.explanation
        if difference := request.display["difference"]:
            try:
                origins = values_along(step_rule(solved(scene.model)), scene)
            except (InputError, SolveError):
                difference, caption = False, f"There is no reference to subtract. {caption}"
        exact, marks, charts = exact_values(scene.model, traces[0].data), scene.marks(), []
        for name in scene.variables:
            curves = [trace.curve(scene.x, trace.data[name] - origins[name]) for trace in traces]
            if name in exact:
                curves.insert(
                    0,
                    Curve(base.CLOSED_FORM, scene.x, exact[name] - origins[name], "exact", "exact"),
                )
            title = f"{name} minus reference" if difference else scene.title(name)
            frame = extent([curve.y for curve in curves], None if difference else curves[0].y)
            charts.append(files.state_chart(scene, title, name, curves, y_range=frame, marks=marks))
        return Sheet(
            charts, caption=f"Today's values, in the file's own units. {caption}", held=scene.held
        )

    def script(self, request: Request, scene: FileScene) -> list[str]:
        table = f"print(pd.DataFrame({{name: now[name] for name in {scene.variables!r}}}, x))"
        return [
            *files.states_lines(scene),
            *each_solution("now = solution.step(previous, shocks)", table),
        ]


class FileAccuracyView(files.FileView):
    summary = AccuracyView.summary.replace("its own optimality condition", "the model's equations")

    def controls(self, lab: Lab, shown: Shown) -> list[Control]:
        axes = files.axes_controls(lab, shown, level=not lab.display.three_d)
        surfaces = any(isinstance(plot, Surface) for plot in shown.sheet.plots)
        return [*axes, *base.controls_for(lab, "three_d") * surfaces]

    def measure(self, request: Request, scene: FileScene, solution: Solution) -> Any:
        rule = step_rule(solution)
        x = section_points(rule, scene)
        across = np.linspace(*scene.x_range, 5 if rule.costly else _SURFACE_POINTS)
        surface = None
        if scene.second:
            surface = errors_along(rule, scene, across[:, None], scene.levels).reshape(
                len(across), -1
            )
        table = equation_errors(solution, affordable_points(rule, _CHECKED_STATES))
        return across, surface, (x, errors_along(rule, scene, x, scene.level)), table

    def draw(self, request: Request, scene: FileScene, traces: Sequence[Trace]) -> Sheet:
        curves = [trace.curve(*trace.data[2]) for trace in traces]
        limits = error_limits([t.data[1] if scene.second else t.data[2][1] for t in traces])
        axes = scene.title(scene.axis, 16), scene.second
        surfaces = [
            Surface(
                t.label,
                t.data[0],
                scene.levels,
                t.data[1],
                limits,
                scene.row,
                True,
                t.style,
                axes,
                LOG_ERROR,
            )
            for t in traces
            if scene.second
        ]
        title = "Error of the worst equation" + f" at {scene.held}" * bool(scene.held)
        frame = limits[0] - 0.3, limits[1] + 0.3
        section = files.state_chart(
            scene, title, LOG_ERROR, curves, y_range=frame, marks=scene.marks()
        )
        caption = (
            "An error is an equation's expected residual over the size of its terms: −4 is one "
            f"part in ten thousand. {scene.explanation}"
        )
        if any(np.isnan(surface.values).any() for surface in surfaces):
            caption += " Red marks states where a rule leaves an equation undefined."
        sheet = Sheet([*surfaces, section], [_by_equation(traces)], caption=caption)
        return dataclasses.replace(sheet, rows=[len(surfaces), 1] if surfaces else [1])

    def script(self, request: Request, scene: FileScene) -> list[str]:
        return each_solution(f"print(gl.equation_errors(solution, {_CHECKED_STATES}))")


def _by_equation(traces: Sequence[Trace]) -> Table:
    means = np.array([trace.data[3]["mean"] for trace in traces])
    first = traces[0].data[3]
    rows: list[list[Value]] = [
        [f"{first.index[row]}, line {first['line'].iloc[row]}", *means[:, row]]
        for row in np.argsort(-means.max(axis=0), kind="stable")[:_EQUATIONS]
    ]
    title = "Mean error where each economy lives, in the equations that are missed most"
    return Table(title, ["Equation", *(trace.label for trace in traces)], rows, digits=2)
