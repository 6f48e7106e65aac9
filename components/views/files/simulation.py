"""A model file's paths, responses and long-run distribution, with shocks common to all methods."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from growthlab.components.controls.form import Control, control_for
from growthlab.components.state.lab import Lab
from growthlab.components.views import base, cycle
from growthlab.components.views.base import Request, Shown, Trace
from growthlab.components.views.files import base as files
from growthlab.components.views.files.experiment import experiment_results
from growthlab.components.views.simulation import (
    CONTROLS,
    PERCENT,
    SimulationView,
    response_line,
    series_control,
)
from growthlab.figures.export.script import each_solution
from growthlab.figures.file_scene import FileScene
from growthlab.figures.sheets import Chart, Fix, Sheet, Table, Value, extent, number
from growthlab.solvers.arrays import Array
from growthlab.solvers.cautions import caution
from growthlab.solvers.diagnostics.equations.paths import response, simulated
from growthlab.solvers.diagnostics.paths import densities
from growthlab.solvers.models.equations.sampling import burn_in
from growthlab.solvers.solution import Solution, step_rule

_SOME_IMPULSE = 0.01  # to a shock that has no size
_KEPT, _PATHS = 120, 400  # for the long run
_COSTLY_VALUES = 1500  # periods times paths, where each takes a solve
_BINS = 45


class FileSimulationView(files.FileView):
    summary = SimulationView.summary

    def controls(self, lab: Lab, shown: Shown) -> list[Control]:
        series, shock, absent = lab.display.series, [], ["experiment"]
        if lab.outline and lab.outline.has_experiment:
            random = any(dial.value for dial in lab.outline.shocks.values())
            absent = [] if random else ["path"]
            series = "experiment" if series in absent else series
        if series == "impulse" and lab.outline and len(lab.outline.shocks) > 1:
            sizes = {name: dial.value for name, dial in lab.outline.shocks.items()}
            options = [
                [name, f"{name}: {dial.words[:30]}" if dial.words else name]
                for name, dial in lab.outline.shocks.items()
            ]
            value = _shock(lab.display.impulse_to, sizes)
            shock = [
                files.select(
                    control_for(lab.display.param.impulse_to), "Impulse to", options, value
                )
            ]
        rest = base.controls_for(lab, *CONTROLS[series])
        return [
            series_control(lab, series, *absent),
            *files.variables_control(lab, shown),
            *shock,
            *rest,
        ]

    def results(self, request: Request) -> Iterator[Shown]:
        model, series = request.model, request.display["series"]
        only = model.system.contents.has_experiment and not model.factor.size
        if series == "experiment" or (series == "path" and only):
            return experiment_results(request)
        return super().results(request)

    def measure(self, request: Request, scene: FileScene, solution: Solution) -> Any:
        display = request.display
        if display["series"] == "cycle":
            return cycle.measure(solution, display["smoothing"])
        if display["series"] == "impulse":
            found = response(solution, *_impulse(request), display["horizon"], None)
            return found | {name: found[name] * x for name, x in _percent(request, scene).items()}
        if display["series"] == "densities":
            return _sample(
                solution,
                display["periods"],
                display["paths"],
                display["seed"],
                display["periods"] // 5,
            )
        return simulated(solution, display["length"], display["seed"], None, _start(scene))

    def draw(self, request: Request, scene: FileScene, traces: Sequence[Trace]) -> Sheet:
        display, kind = request.display, request.display["series"]
        if kind == "cycle":
            return cycle.draw(
                traces, {x: scene.title(x) for x in scene.variables}, display["smoothing"]
            )
        if kind == "densities":
            caption = "All methods share their shocks. The first fifth of each path is dropped."
            return Sheet(_densities(scene, traces), caption=caption)
        charts, percent = [], _percent(request, scene) if kind == "impulse" else {}
        for name in scene.variables:
            curves = [t.curve(np.arange(len(t.data[name])), t.data[name]) for t in traces]
            sane = [curve.y for curve in curves if np.isfinite(curve.y).all()]
            frame, unit = (
                extent(sane or [curve.y for curve in curves]),
                PERCENT if name in percent else name,
            )
            charts.append(Chart(scene.title(name), "Period", unit, curves, y_range=frame))
        if kind == "impulse":
            shock, size = _impulse(request)
            impulse = f"an impulse of {number(size, 3)} to {scene.title(shock)}"
            caption = f"The path after {impulse}, minus the path without it."
            if display["percent"] and len(percent) < len(scene.variables):
                caption += " What rests at or below zero stays in its own units."
            return Sheet(charts, caption=caption, held=impulse)
        caption = (
            "Every method meets the same shocks, so any gap between the lines is the rule's doing."
        )
        if _start(scene):
            caption = f"There are no random shocks. {scene.axis} starts at {number(scene.x[0], 3)}."
        return Sheet(charts, caption=caption)

    def script(self, request: Request, scene: FileScene) -> list[str]:
        display = request.display
        if display["series"] == "cycle":
            return cycle.script(display["smoothing"])
        if display["series"] == "impulse":
            shock, impulse = _impulse(request)
            call = (
                f"gl.impulse_response(solution, {impulse}, {display['horizon']}, shock={shock!r})"
            )
            percent = _percent(request, scene)
            factors = percent and {name: percent.get(name, 1) for name in scene.variables}
            return each_solution(response_line(call, factors))
        size = f"{display['periods']}, paths={display['paths']}"
        size = (
            size
            if display["series"] == "densities"
            else f"{display['length']}, previous={_start(scene)}"
        )
        return each_solution(f"print(gl.simulate(solution, {size}, seed={display['seed']}))")


class FileDistributionView(files.FileView):
    summary = "Where each method's economy spends its time, and the moments that follow."

    def controls(self, lab: Lab, shown: Shown) -> list[Control]:
        return [*files.variables_control(lab, shown), *base.controls_for(lab, "seed")]

    def results(self, request: Request) -> Iterator[Shown]:
        if not request.model.factor.size:
            reason = "Without random shocks the economy comes to rest at one point."
            raise base.RefusalError(
                reason, Fix("Show the path to it", "view=simulation&series=path")
            )
        return super().results(request)

    def measure(self, request: Request, scene: FileScene, solution: Solution) -> Any:
        wait = burn_in(scene.model)
        if scene.model.linear.has_unit_root:
            caution(
                "With a unit root some variables have no long run: their spread grows with time."
            )
        return _sample(solution, wait + _KEPT, _PATHS, request.display["seed"], wait)

    def draw(self, request: Request, scene: FileScene, traces: Sequence[Trace]) -> Sheet:
        rows: list[list[Value]] = [
            [
                f"{word} of {name}",
                *(function(t.data[name]) if t.data[name].size else np.nan for t in traces),
            ]
            for name in scene.variables
            for word, function in (("Mean", np.mean), ("Standard deviation", np.std))
        ]
        table = Table("Moments", ["Statistic", *(trace.label for trace in traces)], rows)
        caption = (
            f"From {_PATHS} simulated economies of {_KEPT} periods each, after a burn-in. All "
            "methods share their shocks, so the gaps between them are less noisy than the levels."
        )
        return Sheet(_densities(scene, traces), [table], caption=caption)

    def script(self, request: Request, scene: FileScene) -> list[str]:
        wait, seed = burn_in(scene.model), request.display["seed"]
        return each_solution(
            f"paths = gl.simulate(solution, {wait + _KEPT}, paths={_PATHS}, seed={seed})",
            f"print(paths.query('period >= {wait}')[{scene.variables!r}].agg(['mean', 'std']))",
        )


def _sample(solution: Solution, periods: int, paths: int, seed: int, wait: int) -> dict[str, Array]:
    """Without the first periods, and without what is not a number."""
    if step_rule(solution).costly and paths * periods > _COSTLY_VALUES:
        paths = max(_COSTLY_VALUES // periods, 1)
        caution(
            f"This method is slow to simulate, so it has only {paths} paths, with other shocks."
        )
    frame = simulated(solution, periods, seed, paths, None)
    kept = frame[frame.index.get_level_values("period") >= wait]
    return {name: values.dropna().to_numpy() for name, values in kept.items()}


def _densities(scene: FileScene, traces: Sequence[Trace]) -> list[Chart]:
    charts = []
    for name in scene.variables:
        x, heights = densities([trace.data[name] for trace in traces], _BINS)
        curves = [trace.curve(x, y) for trace, y in zip(traces, heights, strict=True)]
        charts.append(Chart(scene.title(name), name, "Density", curves))
    return charts


def _shock(wanted: str, sizes: Mapping[str, float]) -> str:
    first = next((name for name, size in sizes.items() if size), next(iter(sizes), ""))
    return wanted if wanted in sizes else first


def _impulse(request: Request) -> tuple[str, float]:
    sizes, given = request.model.shock_sd, request.display["impulse"]
    shock = _shock(request.display["impulse_to"], sizes)
    return shock, (sizes.get(shock) or _SOME_IMPULSE) if given is None else given


def _percent(request: Request, scene: FileScene) -> dict[str, float]:
    rest = {name: scene.model.steady_state[name] for name in scene.variables}
    return {name: 100 / x for name, x in rest.items() if x > 1e-9 and request.display["percent"]}


def _start(scene: FileScene) -> dict[str, float] | None:
    """Without shocks, a start at the steady state would show nothing."""
    if scene.model.factor.size:
        return None
    past, _ = scene.states(scene.x[:1], scene.level)
    return {key: float(x[0]) for key, x in scene.previous(past).items()}
