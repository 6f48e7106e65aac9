"""The leaderboard, and each method's error against its time as it is refined."""

import dataclasses
import itertools
import math
import time
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from growthlab.components.state.display import Display
from growthlab.components.views import base
from growthlab.components.views.base import Request, Shown, Trace, View
from growthlab.components.views.distribution import statistics
from growthlab.figures.scene import Scene
from growthlab.figures.sheets import Chart, Note, Sheet, Table, Value, extent, log_size
from growthlab.solvers.batch.cells import solved
from growthlab.solvers.batch.monte_carlo import exact_statistics, percent_errors, refinements
from growthlab.solvers.cautions import caution, collecting
from growthlab.solvers.diagnostics.compare import SCORES, accuracy, ranking_notes
from growthlab.solvers.diagnostics.norms import AT_REST
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.methods.solve import solve
from growthlab.solvers.solution import Solution

_COLUMNS = (
    "Method",
    "Seconds",
    "Iterations",
    "Max Euler error",
    "Mean Euler error",
    "From reference",
    "Worst moment, %",
    "Start",
    "Status",
)
_TIMES = (
    "0.1 ms",
    "0.3 ms",
    "1 ms",
    "3 ms",
    "10 ms",
    "30 ms",
    "0.1 s",
    "0.3 s",
    "1 s",
    "3 s",
    "10 s",
    "30 s",
    "100 s",
)
_TICKS = [(place // 2 - 4 + math.log10(3) * (place % 2), text) for place, text in enumerate(_TIMES)]
_ENOUGH = 3.0  # seconds: a method that has taken this long is refined no further
_SCRIPT = ["print(gl.compare(model, methods).to_string())"]


class CompareView(View):
    summary = "A leaderboard, and what accuracy each method buys with its time."
    sortable = True

    def results(self, request: Request) -> Iterator[Shown]:
        request.offer_script(_SCRIPT)
        request.report("Solving the reference")
        scene, traces = Scene(request.model, None), request.chosen
        rows: list[list[Value]] = []
        notes = base.reference_doubts(scene)
        points: list[list[tuple[float, float]]] = [[] for _ in traces]

        def shown() -> Shown:
            table = Table("", _COLUMNS, list(rows), digits=2, styles=[t.style for t in traces])
            caption = (
                "Errors are shares of consumption on the central 95% of capital. Time and "
                "iterations include the start's; the pilot is a rough global solution. Press a "
                "heading to sort, or a method to highlight it in every plot."
            )
            return Shown(Sheet(_chart(traces, points), [table], list(notes), caption), _SCRIPT)

        for trace in traces:
            request.report(trace.label)
            rows.append(_row(scene, trace, notes))
            yield shown()
        notes += _caveats(scene, rows)
        yield shown()
        ladders = [_ladder(trace, row[-1]) for trace, row in zip(traces, rows, strict=True)]
        for rung in itertools.zip_longest(*ladders):
            for choice, found in zip(rung, points, strict=True):
                if choice is None or (found and found[-1][0] > _ENOUGH):
                    continue
                request.report(choice.label)
                try:
                    solution = solved(scene.model, choice)
                except (InputError, SolveError):
                    continue  # too coarse a setting may have no solution; it gets no point
                with collecting():  # its row has said what is doubtful about this method
                    error = accuracy(solution, scene.reference)["max_euler_error"]
                found += [(_best_time(solution), error)] * math.isfinite(error)
                yield shown()

    def arranged(self, sheet: Sheet, display: Display) -> Sheet:
        if not sheet.tables or (name := display.sort.removeprefix("-")) not in _COLUMNS:
            return sheet
        table, column = sheet.tables[0], _COLUMNS.index(name)
        pairs = list(zip(table.rows, table.styles, strict=False))
        ranked = [pair for pair in pairs if pair[0][column] != ""]
        ranked.sort(key=lambda pair: pair[0][column], reverse=name != display.sort)  # type: ignore[arg-type, return-value]
        rows, styles = zip(*ranked, *(pair for pair in pairs if pair[0][column] == ""), strict=True)
        return dataclasses.replace(
            sheet, tables=[dataclasses.replace(table, rows=rows, styles=styles)]
        )


def _best_time(solution: Solution) -> float:
    """One reading of a few milliseconds is mostly noise.

    While the server draws, the clock also counts waiting. The thread's CPU time does not, but it
    is too coarse on Windows, where it may read zero. Nor does it see the start, which is cached.
    """
    readings = [solution.seconds]
    while len(readings) < 5 and len(readings) ** 2 * min(readings) < 1:  # fewer for slow solves
        started = time.thread_time()
        again = solve(solution.model, solution.method, **solution.options)
        cpu = time.thread_time() - started or math.inf
        readings.append(min(again.seconds, cpu + again.details.get("start_seconds", 0)))
    return min(readings)


def _ladder(trace: Trace, status: Value) -> list:
    return [] if status == "does not apply" else refinements(trace.choice)


def _row(scene: Scene, trace: Trace, notes: list[Note]) -> list[Value]:
    try:
        solution = solved(scene.model, trace.choice)
    except (InputError, SolveError) as error:
        notes.append(Note(trace.label, str(error), True))
        return [
            trace.label,
            *[""] * 7,
            "failed" if isinstance(error, SolveError) else "does not apply",
        ]
    with collecting() as doubts:
        caution(*solution.warnings)
        misses = np.abs(percent_errors(statistics(solution), exact_statistics(scene.model)))
        scores = accuracy(solution, scene.reference).values()
    worst = np.where(np.isinf(misses), 100, misses).max()  # undefined: all wrong
    notes += [Note(trace.label, " ".join(doubts))] * bool(doubts)
    return [
        trace.label,
        _best_time(solution),
        solution.iterations,
        *scores,
        worst,
        solution.details.get("start", "–"),
        "warning" if doubts else "ok",
    ]


def _caveats(scene: Scene, rows: list[list[Any]]) -> list[Note]:
    scores = {row[0]: dict(zip(SCORES, row[3:], strict=False)) for row in rows if row[3] != ""}
    notes = [Note(*pair) for pair in ranking_notes(scores, scene.reference).items()]
    return notes + [Note("Worst moment", AT_REST)] * (scene.band[1] < 1.001 * scene.band[0])


def _chart(traces: Sequence[Trace], points: list[list[tuple[float, float]]]) -> list[Chart]:
    curves = [
        trace.curve(log_size(np.array(found)[:, 0]), log_size(np.array(found)[:, 1]), "marked")
        for trace, found in zip(traces, points, strict=True)
        if found
    ]
    frame = extent([*(curve.x for curve in curves), np.array([-3.0, -2.0])])
    title = "Work and precision as each method is refined: lower left is better"
    return [Chart(title, "Time to solve", "log₁₀ max Euler error", curves, frame, x_ticks=_TICKS)]
