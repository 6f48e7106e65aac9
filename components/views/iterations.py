"""A player that steps through one solver's iterations."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from growthlab.components.controls.form import Control, control_for
from growthlab.components.state.lab import Lab
from growthlab.components.views import base
from growthlab.components.views.base import Request, Shown, Trace, View
from growthlab.figures.export.script import each_solution
from growthlab.figures.scene import Scene
from growthlab.figures.sheets import LOG_ERROR, Chart, Curve, Note, Sheet, extent, log_size
from growthlab.solvers.cautions import caution, collecting
from growthlab.solvers.diagnostics.equations.errors import equation_errors
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.methods.solve import solve
from growthlab.solvers.models.euler import errors_of, fine_quadrature, largest_error
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.progress import Frame, recording
from growthlab.solvers.solution import Solution, check_domain, rule_of

STAGES = (
    "A jump in the error starts a new stage: a finer grid, a higher degree or a larger penalty."
)


@dataclass(frozen=True)
class Recording:
    solution: Solution
    frames: list[Frame]
    noun: str
    measure: str

    def history(self, place: int, style: str) -> Chart:
        counts = np.array([float(each.iteration) for each in self.frames])
        sizes = log_size(np.array([each.error for each in self.frames]))
        here = Curve("", counts[[place]], sizes[[place]], style, "points")
        return Chart(
            self.measure, self.noun, "log₁₀", [Curve("", counts, sizes, "reference"), here]
        )


class IterationsView(View):
    summary = "Watch a solver converge: its rule and its residual, iteration by iteration."

    def controls(self, lab: Lab, shown: Shown) -> list[Control]:
        display, (frame, last) = lab.display, shown.frames
        traces = base.traces_of([slot.typed for slot in lab.slots])
        options = [[str(place), trace.label] for place, trace in enumerate(traces, start=1)]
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
            *self.frame_controls(lab, shown),
            *[Control("play", "player", play, slider.action), slider] * bool(last),
        ]

    def frame_controls(self, lab: Lab, shown: Shown) -> list[Control]:
        return base.shock_control(lab, shown)

    def results(self, request: Request) -> Iterator[Shown]:
        trace = request.chosen[min(request.display["solver"], len(request.chosen)) - 1]
        request.report(trace.label)
        scene = Scene(request.model, request.display["shock_level"])
        recorded, model, k, z = (
            recording_of(request, trace),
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
        floor = np.nanquantile(np.append(residuals[0].y, -3), 0.05) - 0.5
        # The frame holds still once the iterates are close to the solution.
        around = np.array(extent([policies[0].y], padding=0.3))
        charts = [
            base.capital_chart(
                scene, "Investment i", "Goods", policies, y_range=extent([around, policies[1].y])
            ),
            base.capital_chart(scene, "Euler errors", LOG_ERROR, residuals, y_range=(floor, 0.3)),
            recorded.history(place, trace.style),
        ]
        if (last_value := recorded.frames[-1].value) and frame.value:
            values = [
                *base.exact_curve(scene, k, lambda form: form.value and form.value(k, z)),
                Curve(end, k, last_value(k, z), "reference"),
                Curve(name, k, frame.value(k, z), trace.style),
            ]
            charts.insert(
                2, base.capital_chart(scene, "Value function V", "Lifetime utility", values)
            )
        with collecting() as doubts:
            caution(*recorded.solution.warnings)
            check_domain(recorded.solution, k, z)
        notes = [Note(trace.label, " ".join(doubts), not recorded.solution.converged)] * bool(
            doubts
        )
        caption = STAGES
        if frame.value:
            caption += (
                " A solve may stop once V has the right slope, and then sets its level at once."
            )
        script = each_solution("print(solution)")
        yield Shown(
            Sheet(charts, [], notes, caption, [2, len(charts) - 2], held=scene.held),
            script,
            scene.picked,
            frames=(place, last),
        )


def recording_of(request: Request, trace: Trace) -> Recording:
    try:
        return _recorded(request.model, trace.choice)
    except InputError as error:
        note = request.refusal(trace, error)
        assert note.fix is not None
        raise base.RefusalError(f"{trace.label}: {note.text}", note.fix) from None


def _largest_error(solution: Solution) -> float:
    if solution.of_equations:
        with collecting():
            return float(equation_errors(solution, 100)["max"].max())
    with np.errstate(all="ignore"):
        return min(largest_error(solution.model, rule_of(solution), solution.domain, 40), 1)


@lru_cache(maxsize=4)
def _recorded(model: Model, choice: MethodChoice) -> Recording:
    with recording() as frames:
        solution = solve(model, choice.name, strict=False, **choice.options)
    if frames and choice.name not in ("piecewise-linear", "extended-path"):
        error = frames[-1].error
        ending = Frame(
            solution.iterations,
            error,
            np.zeros(0),
            partial(rule_of, solution),
            solution._outcome.value,
        )
        return Recording(
            solution, [*frames, ending], "Iteration", "The solver's own measure of error"
        )
    # A local method does not iterate; it builds its rule one order at a time.
    steps = [solution]
    if "order" in solution.options:
        orders = range(1, solution.options["order"] + 1)
        steps = [solved(model, choice.typed({"order": order})) for order in orders]
    errors = [_largest_error(step) for step in steps]
    frames = [
        Frame(place, error, np.zeros(0), partial(rule_of, step))
        for place, (step, error) in enumerate(zip(steps, errors, strict=True), start=1)
    ]
    return Recording(
        solution, frames, "Order" if "order" in solution.options else "Step", "Largest error"
    )
