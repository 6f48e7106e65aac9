"""One statistic against one parameter, for every chosen method."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from growthlab.components.controls.form import Control, control_for
from growthlab.components.state.display import MEASURES
from growthlab.components.state.lab import Lab
from growthlab.components.views import base
from growthlab.components.views.base import Request, Shown, Trace, View
from growthlab.figures.sheets import Chart, Note, Sheet, extent, log_size, number
from growthlab.solvers.arrays import Array
from growthlab.solvers.batch.cells import Cell, Row, run_cell, value_of
from growthlab.solvers.diagnostics.compare import SCORES
from growthlab.solvers.errors import InputError
from growthlab.solvers.files.settings import SETTINGS, changed, relevant_settings, slider_range

Troubles = dict[tuple[int, bool], list[tuple[float, str]]]
"""By a method's place and whether it failed: the values, each with what was said there."""
_CHANGES = {
    "rho": "model.replace(shock=shock(x, sigma))",
    "sigma": "model.replace(shock=shock(rho, x))",
}


class SweepView(View):
    summary = "Any statistic as one parameter varies."

    def controls(self, lab: Lab, shown: Shown) -> list[Control]:
        names = {*relevant_settings(lab.calibration.shock), lab.display.parameter}
        vary = lab.display.param.parameter
        options = [[name, text] for text, name in vary.get_range().items() if name in names]
        rest = base.controls_for(lab, "start", "end", "values")
        return [*base.controls_for(lab, "statistic"), control_for(vary, options=options), *rest]

    def results(self, request: Request) -> Iterator[Shown]:
        name, statistic = request.display["parameter"], request.display["statistic"]
        values, label, traces = _values(request), SETTINGS[name].label, request.chosen
        models = [changed(request.model, {name: value}) for value in values.tolist()]
        found = np.full((len(traces), len(values)), np.nan)
        troubles: Troubles = {}
        scored = statistic in SCORES
        script = [
            *_shock_lines(request.settings) * (name in _CHANGES),
            f"values = {values.tolist()!r}",
            f"models = {{x: {_CHANGES.get(name, f'model.replace({name}=x)')} for x in values}}",
            f'print(gl.sweep(models, methods)[["model", "method", {statistic!r}]].to_string())',
        ]
        request.offer_script(script)
        order = _outline_first(len(values))
        calls = [
            partial(run_cell, Cell(models[n], t.choice, scored)) for n in order for t in traces
        ]
        rows = rows_of(request, calls, statistic)
        for count, column in enumerate(order, start=1):
            value, done = values[column], sorted(order[:count])
            for place, trace in enumerate(traces):
                request.report(f"Value {count} of {len(order)}: {trace.label}")
                row = next(rows)
                found[place, column] = value_of(row, statistic)
                if row["notes"]:
                    troubles.setdefault((place, "seconds" not in row), []).append(
                        (value, row["notes"])
                    )
            notes = trouble_notes(traces, troubles)
            heights = np.where(np.isfinite(found), log_size(found) if scored else found, np.nan)
            curves = [
                trace.curve(values[done], y[done], "marked")
                for trace, y in zip(traces, heights, strict=True)
            ]
            chart = Chart(
                MEASURES[statistic],
                label,
                "log₁₀ of the error" if scored else MEASURES[statistic],
                curves,
                extent([values], padding=0.03),
            )
            caption = "Each point is a new solve, with the other parameters as in the sidebar."
            if np.isnan(found).all():
                text = "It has no value at any of these settings."
                yield Shown(
                    Sheet(notes=[Note(f"{MEASURES[statistic]} is not defined", text), *notes]),
                    script,
                )
            else:
                sheet = Sheet([chart], notes=notes, caption=caption)
                yield Shown(sheet, script, sketchy=count < 3)


def _outline_first(count: int) -> list[int]:
    """The two ends, and then always the middle of the widest gap."""
    order = [0, count - 1][:count]
    while len(order) < count:
        low, high = max(pairwise(sorted(order)), key=lambda gap: gap[1] - gap[0])
        order.append((low + high) // 2)
    return order


def rows_of(request: Request, calls: Sequence[Callable[[], Row]], statistic: str) -> Iterator[Row]:
    """Times are taken one after another, or the solves would slow each other down."""
    return (base.in_turn if statistic == "seconds" else request.share)(calls)


def trouble_notes(traces: Sequence[Trace], troubles: Troubles) -> list[Note]:
    return [
        Note(
            f"{traces[place].label}, at {len(met)} of the values, first {number(min(met)[0], 3)}",
            min(met)[1],
            failed,
        )
        for (place, failed), met in troubles.items()
    ]


def _values(request: Request) -> Array:
    display, name = request.display, request.display["parameter"]
    low, high, _ = slider_range(name, request.settings["shock"])
    return values_around(display, request.settings[name], low, high)


def values_around(display: Mapping[str, Any], here: float, low: float, high: float) -> Array:
    """`low` and `high` are the ends of the parameter's slider."""
    reach = (high - low) / 10
    start = max(here - reach, min(low, here)) if display["start"] is None else display["start"]
    end = min(here + reach, max(high, here)) if display["end"] is None else display["end"]
    if not start < end:
        raise InputError(f"From ({start:g}) must be below To ({end:g}).")
    return np.linspace(start, end, display["values"])


def _shock_lines(settings: Mapping[str, Any]) -> list[str]:
    kind = "TwoState" if settings["shock"] == "two-state" else "AR1"
    chain = f".discretize({settings['chain_states']}, {settings['chain_method']!r})"
    return [
        f"rho, sigma = {settings['rho']!r}, {settings['sigma']!r}",
        f"shock = lambda rho, sigma: gl.{kind}(rho, sigma)"
        + chain * (settings["shock"] == "discretized"),
    ]
