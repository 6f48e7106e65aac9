"""Where each method's economy spends its time, and the moments that follow."""

from collections.abc import Sequence

import numpy as np

from growthlab.components.views import base
from growthlab.components.views.base import MethodsView, Request, Trace
from growthlab.figures.export.script import each_solution
from growthlab.figures.scene import Scene
from growthlab.figures.sheets import PENDING, Flagged, Sheet, Table, Value, extent
from growthlab.solvers.arrays import Array
from growthlab.solvers.batch.monte_carlo import STANDARD, exact_statistics, percent_errors
from growthlab.solvers.diagnostics.moments import STATISTICS, is_simulated, moments
from growthlab.solvers.solution import Solution


class DistributionView(MethodsView):
    summary = "The long-run density of capital, and the moments under it."
    tables_beside = True

    def measure(self, request: Request, scene: Scene, solution: Solution) -> Array:
        return statistics(solution)

    def has_column_per_method(self, request: Request) -> bool:
        return True

    def needs_reference(self, request: Request, scene: Scene) -> bool:
        return scene.model.has_prices

    def judge(self, request: Request, scene: Scene, trace: Trace) -> Array:
        return exact_statistics(scene.model)

    def draw(self, request: Request, scene: Scene, traces: Sequence[Trace]) -> Sheet:
        curves = [trace.curve(*scene.density(trace.solution)) for trace in traces]
        frame = 0, extent([curve.y for curve in curves])[1]
        chart = base.capital_chart(
            scene,
            f"Long-run density of {scene.stock.noun.lower()}",
            "Density",
            curves,
            y_range=frame,
            marks=scene.marks(False),
        )
        if not scene.model.has_prices:
            return Sheet([chart], caption=scene.model.remarks.get("distribution", ""))
        exact = [PENDING] * len(STATISTICS) if traces[0].judged is None else traces[0].judged
        rows = list(zip(STATISTICS.values(), exact, *map(_column, traces), strict=True))
        table = Table("Moments", ["Statistic", "Reference", *(t.label for t in traces)], rows)
        simulated = [t.label for t in traces if is_simulated(t.solution)]
        caption = (
            f"Population values, but simulated for {' and '.join(simulated)}."
            if simulated
            else "Population values, with no simulation noise."
        )
        caption += (
            " They have not been checked against the reference yet."
            if traces[0].judged is None
            else " Bold red misses the reference by more than 10%, the standard of Christiano and "
            "Fisher."
        )
        if len(scene.shocks) == 1:
            caption = "Without shocks the economy comes to rest at one point, so nothing varies."
            caption += " Even a linear rule is exact there, so moments cannot rank the methods."
        return Sheet([chart], [table], caption=caption)

    def script(self, request: Request, scene: Scene) -> list[str]:
        return each_solution("print(pd.Series(gl.moments(solution)))")


def _column(trace: Trace) -> list[Value]:
    if trace.judged is None:
        return list(trace.data)
    misses = np.abs(percent_errors(trace.data, trace.judged)) > STANDARD
    return [Flagged(x) if miss else x for x, miss in zip(trace.data, misses, strict=True)]


def statistics(solution: Solution) -> Array:
    found = moments(solution)
    return np.array([found[name] for name in STATISTICS])
