"""Simulated paths with shocks common to all methods: series, densities and impulse responses."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from growthlab.components.controls.form import Control, control_for
from growthlab.components.state.lab import Lab
from growthlab.components.views import base, cycle
from growthlab.components.views.base import MethodsView, Request, Shown, Trace
from growthlab.figures.export.script import each_solution
from growthlab.figures.scene import Scene
from growthlab.figures.sheets import Chart, Fix, Sheet, extent, number
from growthlab.solvers.cautions import caution
from growthlab.solvers.diagnostics.paths import densities, draw_shocks, follow
from growthlab.solvers.diagnostics.simulation import responses
from growthlab.solvers.solution import Solution

PERCENT = "% of steady state"
CONTROLS = {
    "path": ("length", "seed"),
    "densities": ("paths", "periods", "seed"),
    "impulse": ("impulse", "horizon", "percent"),
    "experiment": (),
    "cycle": ("smoothing",),
}


class SimulationView(MethodsView):
    summary = "Time series, densities, impulse responses and the business-cycle table."

    def controls(self, lab: Lab, shown: Shown) -> list[Control]:
        calm = shown.scene is not None and len(shown.scene.shocks) == 1
        names = (x for x in CONTROLS[lab.display.series] if not (calm and x in ("seed", "paths")))
        return [
            series_control(lab, lab.display.series, "experiment"),
            *base.controls_for(lab, *names),
        ]

    def results(self, request: Request) -> Iterator[Shown]:
        if request.display["series"] == "experiment":
            reason = "Only a model file has an experiment of its own."
            raise base.RefusalError(reason, Fix("Show a time series", "series=path"))
        return super().results(request)

    def measure(self, request: Request, scene: Scene, solution: Solution) -> Any:
        display, names = request.display, scene.model.variables
        if display["series"] == "cycle":
            return cycle.measure(solution, display["smoothing"])
        if display["series"] == "impulse":
            found = responses(solution, display["impulse"], display["horizon"])
            return found | {name: found[name] * x for name, x in _percent(request, scene).items()}
        many = display["series"] == "densities"
        periods, paths = (display["periods"], display["paths"]) if many else (display["length"], 1)
        z = draw_shocks(scene.model, periods, paths, display["seed"])
        panel = follow(solution, z, _start(scene))
        caution(panel.warning())
        if many:
            return {name: panel.pooled(name, len(z) // 5) for name in names}
        return {name: panel.series(name)[:, 0] for name in names}

    def draw(self, request: Request, scene: Scene, traces: Sequence[Trace]) -> Sheet:
        kind, charts = request.display["series"], []
        if kind == "cycle":
            shown = [
                name
                for name in "ycilk"
                if name in traces[0].data.index and traces[0].data.loc[name, "std"] > 0
            ]
            if not shown:
                raise base.RefusalError(
                    "Without shocks there is no cycle.", Fix("Add a shock", "shock=ar1")
                )
            return cycle.draw(
                traces,
                {name: scene.model.labels[name].noun for name in shown},
                request.display["smoothing"],
            )
        for name in scene.model.variables:
            (noun, _, unit), series = (
                scene.model.labels[name],
                [trace.data[name] for trace in traces],
            )
            if kind == "densities":
                x, heights = densities(series)
                curves = [t.curve(x, y) for t, y in zip(traces, heights, strict=True)]
                axis = f"{noun} ({unit.lower()})"
                charts.append(Chart(f"Density of {noun.lower()}", axis, "Density", curves))
                continue
            curves = [t.curve(np.arange(len(y)), y) for t, y in zip(traces, series, strict=True)]
            sane = [curve.y for curve in curves if np.isfinite(curve.y).all()]
            title = f"Response of {noun.lower()}" if kind == "impulse" else noun
            if kind == "impulse" and name in _percent(request, scene):
                unit = PERCENT
            charts.append(Chart(title, "Period", unit, curves, y_range=extent(sane or series)))
        caption = {
            "path": (
                "Every method meets the same shocks, so any gap between the lines is the rule's "
                "doing."
            ),
            "densities": "All methods share their shocks. The first fifth of each path is dropped.",
            "impulse": "The path after a jump in z, minus the path without it.",
        }[kind]
        if kind == "impulse":
            caption += f" The jump is {number(traces[0].data['z'][0], 3)}."
        elif len(scene.shocks) == 1:
            start = number(_start(scene) or 0, 3)
            caption = f"There are no shocks. {scene.stock.noun} starts at {start}."
        remark = scene.model.remarks.get("simulation", "")
        return Sheet(charts, caption=f"{caption} {remark}".strip())

    def script(self, request: Request, scene: Scene) -> list[str]:
        display = request.display
        if display["series"] == "impulse":
            response = f"gl.impulse_response(solution, {display['impulse']}, {display['horizon']})"
            return each_solution(response_line(response, _percent(request, scene)))
        if display["series"] == "cycle":
            return cycle.script(display["smoothing"])
        size = f"{display['periods']}, paths={display['paths']}"
        size = size if display["series"] == "densities" else display["length"]
        rest = f"seed={display['seed']}, k0={_start(scene)}"
        return each_solution(f"print(gl.simulate(solution, {size}, {rest}))")


def series_control(lab: Lab, value: str, *absent: str) -> Control:
    series = lab.display.param.series
    options = [[name, text] for text, name in series.get_range().items() if name not in absent]
    return control_for(series, options=options, value=value)


def response_line(response: str, factors: dict[str, float]) -> str:
    scaled = f"[{list(factors)!r}] * {list(factors.values())!r})  # in percent"
    return f"print({response}{scaled if factors else ')'}"


def _percent(request: Request, scene: Scene) -> dict[str, float]:
    """The factors that turn responses into percentages."""
    rest = {name: getattr(scene.model.steady_state, name) for name in scene.model.variables}
    return {name: 100 / x for name, x in rest.items() if x > 0 and request.display["percent"]}


def _start(scene: Scene) -> float | None:
    """Without shocks, a start at the steady state would show nothing."""
    if bounds := scene.model.capital_bounds:
        return bounds[0] + (bounds[1] - bounds[0]) / 5
    return float(scene.k[0]) if len(scene.shocks) == 1 else None
