"""The leaderboard, and each method's error against its time as it is refined."""

import dataclasses
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np

from growthlab.components.state.display import Display
from growthlab.components.views import base
from growthlab.components.views.base import Request, Shown, Trace, View
from growthlab.components.views.distribution import statistics
from growthlab.figures.scene import Scene
from growthlab.figures.sheets import (
    Chart,
    Curve,
    Note,
    Sheet,
    Table,
    Value,
    extent,
    log_size,
    number,
)
from growthlab.solvers.batch.monte_carlo import exact_statistics, percent_errors, refinements
from growthlab.solvers.cautions import caution, collecting
from growthlab.solvers.diagnostics.compare import SCORES, accuracy, ranking_notes
from growthlab.solvers.diagnostics.norms import AT_REST
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.registry import method_named
from growthlab.solvers.methods.remembered import solved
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
_ENOUGH = 3.0  # seconds: a method that has taken this long, or soon would, is refined no further
_NOISY, _WORTH_REPEATING, _MOST_KINDS = 0.004, 1.0, 1000
_timed: set[MethodChoice] = set()
_SCRIPT = ["print(gl.compare(model, methods).to_string())"]


class Point(NamedTuple):
    seconds: float
    error: float
    setting: str


class Leaderboard(View):
    """`scene` is whatever `judge` prepares for scoring."""

    summary = "A leaderboard, and what accuracy each method buys with its time."
    sortable = True
    columns: ClassVar[tuple[str, ...]]
    caption: ClassVar[str]
    error_name: ClassVar[str]

    def judge(self, request: Request) -> tuple[Any, list[Note]]:
        raise NotImplementedError

    def scores(self, scene: Any, solution: Solution) -> list[Value]:
        """The columns between the iterations and the status."""
        raise NotImplementedError

    def error(self, scene: Any, solution: Solution) -> float:
        raise NotImplementedError

    def ladder(self, scene: Any, choice: MethodChoice) -> list[MethodChoice]:
        return refinements(choice)

    def caveats(self, scene: Any, rows: list[list[Any]]) -> list[Note]:
        return []

    def results(self, request: Request) -> Iterator[Shown]:
        request.offer_script(_SCRIPT)
        request.report("Solving the reference")
        traces, (scene, notes) = request.chosen, self.judge(request)
        rows: list[list[Value]] = []
        points: list[list[Point]] = [[] for _ in traces]

        def shown() -> Shown:
            table = Table("", self.columns, list(rows), digits=2, styles=[t.style for t in traces])
            chart = _chart(traces, points, self.error_name)
            return Shown(
                Sheet(
                    [chart] * any(row[1] != "" for row in rows), [table], list(notes), self.caption
                ),
                _SCRIPT,
                sketchy=max(map(len, points)) < 2,
            )

        for trace in traces:
            request.report(trace.label)
            rows.append(self._row(request, scene, trace, notes))
            yield shown()
        notes += self.caveats(scene, rows)
        yield shown()
        ladders = [
            []
            if row[-1] == "does not apply"
            else _with_its_own(self.ladder(scene, trace.choice), trace.choice)
            for trace, row in zip(traces, rows, strict=True)
        ]
        for rung in itertools.zip_longest(*ladders):
            for choice, found in zip(rung, points, strict=True):
                if choice is None or _would_be_slow(found):
                    continue
                request.report(choice.label)
                try:
                    solution = solved(request.model, choice)
                except (InputError, SolveError):
                    continue  # too coarse a setting may have no solution; it gets no point
                with collecting():  # its row has said what is doubtful about this method
                    error = self.error(scene, solution)
                found += [Point(_best_time(solution), error, _setting(solution))] * math.isfinite(
                    error
                )
                yield shown()

    def _row(self, request: Request, scene: Any, trace: Trace, notes: list[Note]) -> list[Value]:
        try:
            solution = solved(request.model, trace.choice)
        except (InputError, SolveError) as error:
            notes.append(request.refusal(trace, error))
            status = "failed" if isinstance(error, SolveError) else "does not apply"
            return [trace.label, *[""] * (len(self.columns) - 2), status]
        with collecting() as doubts:
            caution(*solution.warnings)
            scores = self.scores(scene, solution)
        notes += [Note(trace.label, " ".join(doubts))] * bool(doubts)
        effort = _best_time(solution), solution.iterations
        return [trace.label, *effort, *scores, "warning" if doubts else "ok"]

    def arranged(self, sheet: Sheet, display: Display) -> Sheet:
        if not sheet.tables or (name := display.sort.removeprefix("-")) not in self.columns:
            return sheet
        table, column = sheet.tables[0], self.columns.index(name)
        pairs = list(zip(table.rows, table.styles, strict=False))
        ranked = [pair for pair in pairs if pair[0][column] != ""]
        ranked.sort(key=lambda pair: pair[0][column], reverse=name != display.sort)  # type: ignore[arg-type, return-value]
        rows, styles = zip(*ranked, *(pair for pair in pairs if pair[0][column] == ""), strict=True)
        return dataclasses.replace(
            sheet, tables=[dataclasses.replace(table, rows=rows, styles=styles)]
        )


class CompareView(Leaderboard):
    columns, error_name = _COLUMNS, "Euler error"
    caption = (
        "Errors are shares of consumption on the central 95% of capital. Time and iterations "
        "include the start's; the pilot is a rough global solution."
    )

    def judge(self, request: Request) -> tuple[Scene, list[Note]]:
        scene = Scene(request.model, None)
        return scene, base.reference_doubts(scene)

    def scores(self, scene: Scene, solution: Solution) -> list[Value]:
        misses = np.abs(percent_errors(statistics(solution), exact_statistics(scene.model)))
        worst = np.where(np.isinf(misses), 100, misses).max()  # undefined: all wrong
        start = solution.details.get("start", "–")
        return [*accuracy(solution, scene.reference).values(), worst, start]

    def error(self, scene: Scene, solution: Solution) -> float:
        return accuracy(solution, scene.reference)["max_euler_error"]

    def caveats(self, scene: Scene, rows: list[list[Any]]) -> list[Note]:
        scores = {row[0]: dict(zip(SCORES, row[3:], strict=False)) for row in rows if row[3] != ""}
        notes = [Note(*pair) for pair in ranking_notes(scores, scene.reference).items()]
        return notes + [Note("Worst moment", AT_REST)] * (scene.band[1] < 1.001 * scene.band[0])


def _best_time(solution: Solution) -> float:
    """Without the waiting while the server draws. A solve is repeated if it is so short that one
    reading is mostly noise, or is the first of its kind, which builds tables that are kept."""
    seconds, kind = solution._busy_seconds, MethodChoice.behind(solution)
    if seconds < _NOISY or (seconds < _WORTH_REPEATING and kind not in _timed):
        again = solve(solution.model, solution.method, **solution.options)
        seconds = min(seconds, again._busy_seconds)
    if len(_timed) > _MOST_KINDS:
        _timed.clear()
    _timed.add(kind)
    return seconds


def _with_its_own(ladder: list[MethodChoice], choice: MethodChoice) -> list[MethodChoice]:
    """The table's setting gets a point too, if it was typed."""
    differing = {k for x in ladder for k, value in x.changed if value != ladder[0].options.get(k)}
    if choice in ladder or len(differing) != 1 or (option := differing.pop()) not in choice.options:
        return ladder
    default = choice.method.option(option).default
    return sorted([*ladder, choice], key=lambda x: x.options.get(option, default))


def _would_be_slow(found: list[Point]) -> bool:
    last, before = ([0.0, 0.0] + [point.seconds for point in found])[:-3:-1]
    return last > _ENOUGH or (last > 0.2 and last**2 > 2 * _ENOUGH * before > 0)


def _setting(solution: Solution) -> str:
    method = method_named(solution.method)
    name = method.refinement[0] if method.refinement else ""
    name = (
        name
        if name in solution.options and (name != "periods" or not solution.of_equations)
        else "degree"
    )
    value = solution.options.get(name)
    return "" if value is None else f"{name} {number(value, 6)}"


def _chart(traces: Sequence[Trace], points: list[list[Point]], error_name: str) -> Chart:
    """A line joins the settings that no other of its method beats on both counts."""
    curves = []
    for trace, found in zip(traces, points, strict=True):
        if not found:
            continue
        x, y = log_size(np.array([point[:2] for point in found])).T
        order = np.argsort(x)
        best = order[y[order] <= np.minimum.accumulate(y[order])]
        texts = {n: f" {point.setting}" for n, point in enumerate(found) if point.setting}
        curves += [
            trace.curve(x[best], y[best]),
            Curve(trace.label, x, y, trace.style, "points", texts),
        ]
    low, high = extent([*(curve.x for curve in curves), np.array([-3.0, -2.0])])
    return Chart(
        "Work and precision: lower left is better",
        "Seconds to solve",
        f"log₁₀ max {error_name}",
        curves,
        (low, high + 0.05 * (high - low)),
        extent([curve.y for curve in curves], padding=0.17),
        x_ticks=_TICKS[:: 2 if high - low > 2.6 else 1],
        x_log=True,
    )
