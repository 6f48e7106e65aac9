"""The player, for a model file."""

from collections.abc import Iterator

import numpy as np

from growthlab.components.controls.form import Control
from growthlab.components.state.lab import Lab
from growthlab.components.views.base import Request, Shown
from growthlab.components.views.files import base as files
from growthlab.components.views.files.rules import (
    LOG_ERROR,
    errors_along,
    section_points,
    values_along,
)
from growthlab.components.views.iterations import IterationsView, recording_of
from growthlab.figures.export.script import each_solution
from growthlab.figures.file_scene import FileScene
from growthlab.figures.sheets import Curve, Note, Sheet, extent
from growthlab.solvers.cautions import collecting
from growthlab.solvers.solution import step_rule


class FileIterationsView(IterationsView):
    def frame_controls(self, lab: Lab, shown: Shown) -> list[Control]:
        return [*files.variables_control(lab, shown, most=1), *files.axes_controls(lab, shown)]

    def results(self, request: Request) -> Iterator[Shown]:
        trace = request.chosen[min(request.display["solver"], len(request.chosen)) - 1]
        request.report(trace.label)
        recorded = recording_of(request, trace)
        solution, last = recorded.solution, len(recorded.frames) - 1
        guide = solution if "max_error" in solution.details else None
        scene = FileScene(request.model, request.display, guide)
        place, name = min(request.display["frame"], last), scene.variables[0]
        frame, style = recorded.frames[place], "egm" if trace.style == "reference" else trace.style
        end = "Solution" if solution.converged else "Last iterate, not a solution"
        rules, errors = [], []
        with collecting():  # an early iterate has a rough domain, and may fail anywhere
            for label, rule, look in (
                (end, step_rule(solution), "reference"),
                (f"{recorded.noun} {frame.iteration:,}", frame.rule(), style),
            ):
                rules.append(Curve(label, scene.x, values_along(rule, scene)[name], look))
                x = section_points(rule, scene)
                errors.append(Curve(label, x, errors_along(rule, scene, x, scene.level), look))
        floor = float(np.nanquantile(np.append(errors[0].y, -3), 0.05)) - 0.5
        around = extent([np.array(extent([rules[0].y], padding=0.3)), rules[1].y])
        charts = [
            files.state_chart(scene, scene.title(name), name, rules, y_range=around),
            files.state_chart(
                scene, "Error of the worst equation", LOG_ERROR, errors, y_range=(floor, 0.3)
            ),
            recorded.history(place, style),
        ]
        doubts = " ".join(solution.warnings)
        notes = [*scene.notes, *[Note(trace.label, doubts, not solution.converged)] * bool(doubts)]
        caption = "A jump in the error starts a new stage: a new domain or a higher degree." * bool(
            guide
        )
        sheet = Sheet(charts, [], notes, caption, [2, 1], held=scene.held)
        yield Shown(sheet, each_solution("print(solution)"), scene.picked, frames=(place, last))
