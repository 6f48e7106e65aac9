"""The perfect-foresight experiment that a model file describes."""

from collections.abc import Iterator

import numpy as np

from growthlab.components.views.base import Request, Shown
from growthlab.figures.file_scene import FileScene
from growthlab.figures.sheets import Chart, Curve, Sheet
from growthlab.solvers.diagnostics.transition import transition

_CAPTION = (
    "The file's own experiment, from its initval, endval, histval and dated shocks. It is the "
    "nonlinear path, and uses none of the methods in the sidebar."
)
_SETTLED = 1e-3  # of a variable's range


def experiment_results(request: Request) -> Iterator[Shown]:
    request.report("Solving the path")
    path, scene = transition(request.model), FileScene(request.model, request.display)
    values = path[scene.variables].to_numpy()
    moving = (np.abs(values - values[-1]) > _SETTLED * np.ptp(values, axis=0)).any(axis=1)
    shown = values[: int(1.2 * np.flatnonzero(moving).max(initial=0)) + 5]
    periods = np.arange(1.0, len(shown) + 1)
    charts = [
        Chart(scene.title(name), "Period", name, [Curve("Perfect foresight", periods, y, "egm")])
        for name, y in zip(scene.variables, shown.T, strict=True)
    ]
    sheet = Sheet(charts, notes=scene.notes, caption=_CAPTION)
    yield Shown(sheet, ["print(gl.transition(model))"], scene.picked)
