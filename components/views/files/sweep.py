"""A statistic of a model file against one of its parameters or shock sizes."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from growthlab.components.controls.form import Control, control_for
from growthlab.components.state.display import FILE_MEASURES
from growthlab.components.state.lab import Lab
from growthlab.components.state.outline import Dial, Outline
from growthlab.components.views import base
from growthlab.components.views.base import Request, Shown, View
from growthlab.components.views.files import base as files
from growthlab.components.views.sweep import (
    SweepView,
    Troubles,
    rows_of,
    trouble_notes,
    values_around,
)
from growthlab.figures.file_scene import FileScene
from growthlab.figures.sheets import Chart, Sheet, extent, log_size, number
from growthlab.solvers.batch.cells import Cell, Row, run_cell, value_of
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.models.equations.model import EquationModel

_BY_VARIABLE = ("std", "mean")


class FileSweepView(View):
    summary = SweepView.summary

    def controls(self, lab: Lab, shown: Shown) -> list[Control]:
        if lab.outline is None or not (dials := _dials(lab.outline)):
            return []
        options = [[name, _label(lab.outline, name)[:36]] for name in dials]
        chosen = _varied(lab.outline, lab.display.vary)
        vary = files.select(control_for(lab.display.param.vary), "Vary", options, chosen)
        variables = files.variables_control(lab, shown) * (lab.display.moment in _BY_VARIABLE)
        rest = base.controls_for(lab, "start", "end", "values")
        return [*base.controls_for(lab, "moment"), *variables, vary, *rest]

    def results(self, request: Request) -> Iterator[Shown]:
        model, traces, moment = request.model, request.chosen, request.display["moment"]
        outline, scene = Outline.of(model.recipe), FileScene(model, request.display)
        if not _dials(outline):
            raise InputError("This model has no parameter or shock to vary.")
        name = _varied(outline, request.display["vary"])
        dial, is_shock = _dials(outline)[name], name in outline.shocks
        values = values_around(request.display, dial.value, *dial.slider[:2])
        titles = {f"{moment}_{x}": scene.title(x) for x in scene.variables}
        titles = titles if moment in _BY_VARIABLE else {moment: FILE_MEASURES[moment]}
        scored = moment not in (*_BY_VARIABLE, "seconds")
        change = f"shock_sd={{{name!r}: x}}" if is_shock else f"**{{{name!r}: x}}"
        script = [
            f"models = {{x: model.replace({change}) for x in {values.tolist()!r}}}",
            f"print(gl.sweep(models, methods)[{['model', 'method', *titles]!r}].to_string())",
        ]
        request.offer_script(script)
        found = np.full((len(titles), len(traces), len(values)), np.nan)
        troubles: Troubles = {}
        order = files.quickest_first(traces)
        calls = [
            partial(_row, model, name, value, traces[place].choice, scored)
            for place in order
            for value in values.tolist()
        ]
        rows = rows_of(request, calls, moment)
        for place in order:
            for column, value in enumerate(values.tolist()):
                request.report(f"{traces[place].label} at {number(value, 3)}")
                row = next(rows)
                found[:, place, column] = [value_of(row, key) for key in titles]
                if row["notes"]:
                    troubles.setdefault((place, "seconds" not in row), []).append(
                        (value, row["notes"])
                    )
                heights = np.where(np.isfinite(found), log_size(found) if scored else found, np.nan)
                charts = [
                    Chart(
                        title,
                        _label(outline, name),
                        "log₁₀" if scored else FILE_MEASURES[moment],
                        [
                            trace.curve(values, y, "marked")
                            for trace, y in zip(traces, lines, strict=True)
                        ],
                        extent([values], padding=0.03),
                    )
                    for title, lines in zip(titles.values(), heights, strict=True)
                ]
                caption = (
                    "Each point is a new solve, with the other parameters as in the sidebar. "
                    "Perturbation of order 1 or 2 has theoretical moments; the others are "
                    "simulated."
                )
                notes = [*scene.notes, *trouble_notes(traces, troubles)]
                yield Shown(Sheet(charts, notes=notes, caption=caption), script, scene.picked)


def _row(model: EquationModel, name: str, value: float, choice: MethodChoice, scored: bool) -> Row:
    change: dict[str, Any] = {name: value}
    try:
        varied = model.replace(change) if name in model.shocks else model.replace(**change)
    except InputError as error:
        return {"notes": str(error)}
    return run_cell(Cell(varied, choice, scored))


def _dials(outline: Outline) -> Mapping[str, Dial]:
    return {**outline.shocks, **outline.parameters}


def _varied(outline: Outline, wanted: str) -> str:
    """By default the size of a shock, which is what drives local and global rules apart."""
    dials = _dials(outline)
    return (
        wanted if wanted in dials else next((x for x in dials if dials[x].value), next(iter(dials)))
    )


def _label(outline: Outline, name: str) -> str:
    words = _dials(outline)[name].words
    return f"Size of {name}" if name in outline.shocks else name + f" ({words[:40]})" * bool(words)
