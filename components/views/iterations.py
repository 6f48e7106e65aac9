"""A player that steps through one solver's iterations."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from growthlab.components.controls.form import Control, control_for
from growthlab.components.state.lab import Lab
from growthlab.components.views import base
from growthlab.components.views.base import Request, Shown, View
from growthlab.figures.export.script import each_solution
from growthlab.figures.scene import Scene
from growthlab.figures.sheets import LOG_ERROR, Chart, Curve, Note, Sheet, extent, log_size
from growthlab.solvers.batch.cells import solved
from growthlab.solvers.cautions import caution, collecting
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.solve import solve
from growthlab.solvers.models.euler import errors_of, fine_quadrature, largest_error
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.progress import Frame, recording
from growthlab.solvers.solution import Solution, check_domain, rule_of


@dataclass(frozen=True)
class _Recording:
    solution: Solution
    frames: list[Frame]
    noun: str
    measure: str


class IterationsView(View):
    summary = "Watch a solver converge: its rule and its residual, iteration by iteration."

    def controls(self, lab: Lab, shown: Shown) -> list[Control]:
        display, (frame, last) = lab.display, shown.frames
        options = [[str(place), slot.typed.label] for place, slot in enumerate(lab.slots, start=1)]
        which = control_for(display.param.solver)
        props = {
            "options": options,
            "name": "Method",
            "value": str(min(display.solver, len(options))),
        }
        slider = control_for(display.param.frame, slider=[0, last, 1], value=frame, text=str(frame))
        play = {"value": frame, "last": last, "help": "Run through the iterations."}
        return [
            Control("solver", "select", which.props | props, which.action),
            *base.shock_control(lab, shown),
            Control("play", "player", play, slider.action),
            slider,
        ]

    def results(self, request: Request) -> Iterator[Shown]:
        trace = request.chosen[min(request.display["solver"], len(request.chosen)) - 1]
        request.report(trace.label)
        scene = Scene(request.model, request.display["shock_level"])
        recorded, model, k, z = (
            _recorded(scene.model, trace.choice),
            scene.model,
            scene.k,
            np.array(scene.z),
        )
        last = len(recorded.frames) - 1
        place = min(request.display["frame"], last)
        frame, final = recorded.frames[place], rule_of(recorded.solution)
        name = f"{recorded.noun} {frame.iteration:,}"
        end = "Solution" if recorded.solution.converged else "Last iterate, not a solution"
        policies, residuals = [], []
        with np.errstate(all="ignore"):
            for label, rule, style in (
                (end, final, "reference"),
                (name, frame.rule(), trace.style),
            ):
                policies.append(Curve(label, k, rule(k, z).i + 0 * k, style))
                errors = log_size(errors_of(model, rule, k, z, fine_quadrature(model)))
                residuals.append(Curve(label, k, errors, style))
        counts = np.array([float(each.iteration) for each in recorded.frames])
        sizes = log_size(np.array([each.error for each in recorded.frames]))
        history = [
            Curve("", counts, sizes, "reference"),
            Curve("", counts[[place]], sizes[[place]], trace.style, "points"),
        ]
        floor = np.nanquantile(np.append(residuals[0].y, -3), 0.05) - 0.5
        # The frame holds still once the iterates are close to the solution.
        around = np.array(extent([policies[0].y], padding=0.3))
        charts = [
            base.capital_chart(
                scene, "Investment i", "Goods", policies, y_range=extent([around, policies[1].y])
            ),
            base.capital_chart(scene, "Euler errors", LOG_ERROR, residuals, y_range=(floor, 0.3)),
            Chart(recorded.measure, recorded.noun, "log₁₀", history),
        ]
        with collecting() as doubts:
            caution(*recorded.solution.warnings)
            check_domain(recorded.solution, k, z)
        notes = [Note(trace.label, " ".join(doubts), not recorded.solution.converged)] * bool(
            doubts
        )
        caption = (
            "A jump in the lower plot is the start of a new stage: a finer grid, a higher degree "
            "or a larger penalty."
        )
        script = each_solution("print(solution)")
        yield Shown(Sheet(charts, [], notes, caption, [2, 1]), script, scene, frames=(place, last))


@lru_cache(maxsize=4)
def _recorded(model: Model, choice: MethodChoice) -> _Recording:
    with recording() as frames:
        solution = solve(model, choice.name, strict=False, **choice.options)
    if frames:
        error = frames[-1].error
        ending = Frame(solution.iterations, error, np.zeros(0), partial(rule_of, solution))
        return _Recording(
            solution, [*frames, ending], "Iteration", "The solver's own measure of error"
        )
    # A local method does not iterate; it builds its rule one order at a time.
    steps = [solution]
    if "order" in solution.options:
        orders = range(1, solution.options["order"] + 1)
        steps = [solved(model, choice.typed({"order": order})) for order in orders]
    with np.errstate(all="ignore"):
        errors = [min(largest_error(model, rule_of(step), step.domain, 40), 1) for step in steps]
    frames = [
        Frame(place, error, np.zeros(0), partial(rule_of, step))
        for place, (step, error) in enumerate(zip(steps, errors, strict=True), start=1)
    ]
    return _Recording(
        solution, frames, "Order" if "order" in solution.options else "Step", "Largest Euler error"
    )
