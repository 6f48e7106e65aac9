"""Where each method's economy spends its time, and the moments that follow."""

from collections.abc import Sequence

import numpy as np

from growthlab.components.views import base
from growthlab.components.views.base import MethodsView, Request, Trace
from growthlab.figures.export.script import each_solution
from growthlab.figures.scene import Scene
from growthlab.figures.sheets import Flagged, Sheet, Table, Value, extent
from growthlab.solvers.arrays import Array
from growthlab.solvers.batch.monte_carlo import STANDARD, exact_statistics, percent_errors
from growthlab.solvers.diagnostics.moments import STATISTICS, is_simulated, moments
from growthlab.solvers.solution import Solution


class DistributionView(MethodsView):
    summary = "The long-run density of capital, and the moments under it."
    tables_beside = True

    def measure(self, request: Request, scene: Scene, solution: Solution) -> Array:
        return statistics(solution)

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
        exact = exact_statistics(scene.model)
        rows: list[list[Value]] = [
            [name, x] for name, x in zip(STATISTICS.values(), exact, strict=True)
        ]
        for trace in traces:
            for row, value, error in zip(
                rows, trace.data, percent_errors(trace.data, exact), strict=True
            ):
                row.append(Flagged(value) if abs(error) > STANDARD else value)
        table = Table("Moments", ["Statistic", "Reference", *(t.label for t in traces)], rows)
        simulated = [t.label for t in traces if is_simulated(t.solution)]
        caption = (
            f"Population values, but simulated for {' and '.join(simulated)}."
            if simulated
            else "Population values, with no simulation noise."
        )
        caption += " Bold red misses the reference by more than 10%, the standard of Christiano"
        caption += " and Fisher."
        if len(scene.shocks) == 1:
            caption = "Without shocks the economy comes to rest at one point, so nothing varies."
            caption += " Even a linear rule is exact there, so moments cannot rank the methods."
        return Sheet([chart], [table], base.reference_doubts(scene), caption)

    def script(self, request: Request, scene: Scene) -> list[str]:
        return each_solution("print(pd.Series(gl.moments(solution)))")


def statistics(solution: Solution) -> Array:
    found = moments(solution)
    return np.array([found[name] for name in STATISTICS])
