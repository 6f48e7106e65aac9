"""What the views of a model file share: local methods at once, then the global, then the
verdict."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import Any

from growthlab.components.controls.form import Control, control_for
from growthlab.components.state.lab import Lab
from growthlab.components.views import base
from growthlab.components.views.base import MethodsView, Request, Shown, Trace, View
from growthlab.figures.file_scene import LINEAR, MOST_VARIABLES, FileScene
from growthlab.figures.sheets import Chart, Curve, Fix, Note
from growthlab.solvers.cautions import collecting
from growthlab.solvers.diagnostics.equations.verdict import verdict
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.models.equations.model import EquationModel

_WAITS = {"perturbation": 0, "piecewise-linear": 1, "reference": 2, "extended-path": 4}
_GLOBAL_WAIT = 3
_PENDING = "Solving the model globally, to see how far the linear rule is from that …"


class FamilyOnlyView(View):
    applies = False

    def __init__(self, reason: str, instead: str) -> None:
        self.summary = f"Only for the presets. {reason}"  # type: ignore[misc]
        self._fix = Fix(f"Go to {instead.title()}", f"view={instead}")

    def results(self, request: Request) -> Iterator[Shown]:
        raise base.RefusalError(self.summary, self._fix)


class FileView(MethodsView):
    def _results(self, request: Request) -> Iterator[Shown]:
        scene, traces = FileScene(request.model, request.display), request.chosen
        request.offer_script(self.script(request, scene))
        results: dict[int, tuple[Trace, Note | None]] = {}

        def shown(headline: str, *notes: Note) -> Shown:
            found = self._shown(request, scene, [results[place] for place in sorted(results)])
            said = {(note.subject, note.text) for note in found.sheet.notes}
            more = [
                note for note in (*scene.notes, *notes) if (note.subject, note.text) not in said
            ]
            sheet = dataclasses.replace(
                found.sheet, notes=[*found.sheet.notes, *more], headline=headline
            )
            return dataclasses.replace(found, sheet=sheet, before_a_wait=bool(sheet.plots))

        for place in quickest_first(traces):
            request.report((trace := traces[place]).label)
            if scene.guide is None and (guide := _global_solution(scene.model, trace)):
                scene = FileScene(scene.model, request.display, guide)
                results = {n: self._measured(request, scene, traces[n]) for n in results}
            results[place] = self._measured(request, scene, trace)
            if len(results) < len(traces) or not any(each.solution for each in traces):
                yield shown(_PENDING)
        if any(trace.solution for trace in traces):  # from a notebook, which asks for no more
            yield shown("")
            return
        request.report("Solving globally")
        headline, notes = the_verdict(scene.model)
        listed = any(trace.choice.name == "reference" for trace in traces)
        yield shown(headline, *notes * (not listed))


def quickest_first(traces: Sequence[Trace]) -> list[int]:
    waits = [_WAITS.get(trace.choice.name, _GLOBAL_WAIT) for trace in traces]
    return sorted(range(len(traces)), key=waits.__getitem__)


def the_verdict(model: EquationModel) -> tuple[str, list[Note]]:
    """The sentence, and what is doubtful about the reference behind it."""
    try:
        reference = solved(model)
    except (InputError, SolveError) as error:
        return "No global solution was found, so the linear rule cannot be judged.", [
            Note("Reference", str(error))
        ]
    with collecting():
        sentence = verdict(solved(model, LINEAR), reference)
    doubts = [
        text for text in reference.warnings if text not in (*model.doubts, *model.rest.doubts)
    ]
    sentence += " The global solution is itself in doubt." * bool(doubts)
    return sentence, [Note("Reference", " ".join(doubts))] * bool(doubts)


def _global_solution(model: EquationModel, trace: Trace) -> Any:
    try:
        solution = trace.solution or solved(model, trace.choice)
    except (InputError, SolveError):
        return None
    return solution if "max_error" in solution.details else None


def state_chart(
    scene: FileScene, title: str, unit: str, curves: Sequence[Curve], **more: Any
) -> Chart:
    return Chart(
        title, scene.title(scene.axis, 24), unit, curves, scene.x_range, linked=True, **more
    )


def variables_control(lab: Lab, shown: Shown, most: int = MOST_VARIABLES) -> list[Control]:
    if lab.outline is None:
        return []
    control = control_for(lab.display.param.variables)
    picked = shown.scene.picked.get("variables", "") if shown.scene else ""
    names = [x for x in (lab.display.variables or picked).split(",") if x in lab.outline.variables]
    options = list(lab.outline.variables.items())
    props = control.props | {"value": names[:most], "options": options, "most": most}
    return [Control("variables", "choices", props, control.action)]


def axes_controls(lab: Lab, shown: Shown, level: bool = True) -> list[Control]:
    if lab.outline is None or shown.scene is None or "axis" not in (picked := shown.scene.picked):
        return []
    names = [[name, name] for name in lab.outline.coordinates]
    others = [pair for pair in names if pair[0] != picked["axis"]]
    first = control_for(lab.display.param.axis)
    controls = [select(first, "Horizontal axis", names, picked["axis"])]
    if picked["second_axis"]:
        second = control_for(lab.display.param.second_axis)
        controls.append(select(second, "Second state", others, picked["second_axis"]))
    return controls + base.shock_control(lab, shown) * level


def select(text: Control, name: str, options: Sequence[Any], value: str) -> Control:
    """A text parameter, as a choice among the model's own names."""
    props = text.props | {"name": name, "options": options, "value": value}
    return Control(text.key, "select", props, text.action)


def states_lines(scene: FileScene) -> list[str]:
    """They define `x`, and the arguments of `step` along it."""
    past, shocks = scene.states(scene.x[[0, -1]], scene.level)

    def spelt(ends: dict[str, Any]) -> str:
        lines = (
            f"    {k!r}: np.linspace({float(a)!r}, {float(b)!r}, len(x)),\n"
            for k, (a, b) in ends.items()
        )
        return f"{{\n{''.join(lines)}}}"

    return [
        f"x = np.linspace({scene.x_range[0]!r}, {scene.x_range[1]!r}, {len(scene.x)})  # "
        f"{scene.axis}",
        f"previous = {spelt(scene.previous(past))}",
        f"shocks = {spelt(dict(zip(scene.model.shocks, shocks, strict=True)))}",
    ]
