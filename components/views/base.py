"""What all views share, and the routine that solves the chosen methods for a view."""

import dataclasses
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, ClassVar

import panel as pn
import panel_material_ui as pmui
import param

from growthlab.components import markup, plots
from growthlab.components.jobs import Job
from growthlab.components.palette import Style, styles
from growthlab.components.scene import Scene, Trace, solved
from growthlab.components.state import Lab, Slot
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.solution import Solution

Work = Callable[[Job], None]
_PARTIAL_AFTER = 0.4  # seconds after which the methods solved so far are drawn


class View(pn.viewable.Viewer):
    """One tab. Its own Param parameters are its controls; changing one recomputes the view."""

    title: ClassVar[str]

    def __init__(self, lab: Lab, easel: plots.Easel) -> None:
        super().__init__()
        self.lab, self.easel = lab, easel
        self.legend = markup.text_pane(css_classes=["lab-legend"])
        self.notes = markup.text_pane(css_classes=["lab-notes"])
        self.caption = markup.text_pane()
        self.body = self.build()
        controls = pn.Row(*self.controls(), self.legend, sizing_mode="stretch_width", min_height=56)
        self.legend.align = "center"
        self.layout = pn.Column(
            controls, self.notes, self.body, self.caption, sizing_mode="stretch_both"
        )

    def __panel__(self) -> pn.Column:
        return self.layout

    @classmethod
    def setting_names(cls) -> list[str]:
        return [name for name in cls.param if name != "name"]

    def build(self) -> Any:
        """Make the plots, empty."""
        raise NotImplementedError

    def controls(self) -> list[Any]:
        return []

    def prepare(self) -> Work:
        """Read the state, on the event loop, and return the work that a thread is to do."""
        raise NotImplementedError

    def show_problem(self, subject: str, text: str) -> None:
        """Say why there is no result, and fade what is left of the last one."""
        self.notes.object = markup.note(subject, text, error=True)
        self.body.styles = {"opacity": "0.2"}


class MethodsView(View):
    """A view that measures each chosen method's solution and draws them together."""

    uses_shock_level: ClassVar[bool] = True

    def measure(self, scene: Scene, solution: Solution, settings: dict[str, Any]) -> Any:
        """One method's numbers, on a worker thread."""
        raise NotImplementedError

    def backdrop(self, scene: Scene, settings: dict[str, Any]) -> Any:
        """Numbers that belong to no method, on a worker thread."""
        return None

    def draw(self, scene: Scene, backdrop: Any, traces: Sequence[Trace]) -> None:
        """Feed the plots, on the event loop. All `traces` have data."""
        raise NotImplementedError

    def doubts(self, solution: Solution) -> tuple[str, ...]:
        return solution.warnings

    def landmarks(self, scene: Scene) -> list[str]:
        """Legend entries for what is drawn behind the lines."""
        keys = [markup.key(markup.UPRIGHT, "steady state", "muted")]
        if len(scene.shocks) > 1:
            keys.append(markup.key(markup.BAND, "95% of the time", "muted"))
        if scene.binding and self.uses_shock_level:
            keys.append(markup.key(markup.BINDING, "i ≥ 0 binds", "muted"))
        return keys

    def controls(self) -> list[Any]:
        if not self.uses_shock_level:
            return []
        self._shock = pmui.Select(
            label="Shock shown",
            description="The level of log productivity z at which the curves are drawn.",
            size="small",
            width=150,
            align="center",
        )
        self._shock.param.watch(self._pick_shock, "value")
        self._showing_shock = False
        return [self._shock]

    def prepare(self) -> Work:
        model = self.lab.calibration.model()
        slots = self.lab.slots
        looks = styles(slot.method.name for slot in slots)
        requests = [_request(slot, style) for slot, style in zip(slots, looks, strict=True)]
        settings = {name: getattr(self, name) for name in self.setting_names()}
        return partial(self._work, model, self.lab.shock_level, requests, settings)

    def _work(
        self,
        model: Model,
        shock_level: float | None,
        requests: list[tuple[MethodChoice | None, Trace]],
        settings: dict[str, Any],
        job: Job,
    ) -> None:
        job.stage("Finding where the economy lives")
        try:
            scene = Scene(model, shock_level)
            job.stage("Solving the reference")
            backdrop = self.backdrop(scene, settings)
        except SolveError as error:
            job.publish(
                partial(self.show_problem, "This calibration could not be solved", str(error))
            )
            return
        traces = [trace for _, trace in requests]
        for place, (choice, trace) in enumerate(requests):
            if choice is None:
                continue
            if place and job.age > _PARTIAL_AFTER:
                job.publish(partial(self._show, scene, backdrop, list(traces)))
            job.stage(trace.label)
            try:
                solution = solved(model, choice)
                data = self.measure(scene, solution, settings)
            except (InputError, SolveError) as error:
                traces[place] = dataclasses.replace(trace, failure=str(error))
            else:
                traces[place] = Trace(
                    trace.label, trace.style, data, solution, self.doubts(solution)
                )
        job.publish(partial(self._show, scene, backdrop, traces))

    def _show(self, scene: Scene, backdrop: Any, traces: list[Trace]) -> None:
        self.body.styles = {}
        plots.set_range(self.easel.capital_axis, float(scene.k[0]), float(scene.k[-1]))
        self.draw(scene, backdrop, [trace for trace in traces if trace.solution is not None])
        keys = [
            markup.key(
                markup.swatch(t.style),
                t.label,
                "off" if t.failure else "" if t.solution else "muted",
            )
            for t in traces
        ]
        self.legend.object = markup.legend(keys + self.landmarks(scene))
        notes = [markup.note(t.label, t.failure, error=True) for t in traces if t.failure]
        notes += [markup.note(t.label, " ".join(t.warnings)) for t in traces if t.warnings]
        if not traces:
            notes = [markup.note("No method is chosen", "Add one in the sidebar.")]
        self.notes.object = "".join(notes)
        if self.uses_shock_level:
            self._offer_shocks(scene)

    def _offer_shocks(self, scene: Scene) -> None:
        last = max(len(scene.shocks) - 1, 1)
        options = {
            f"z = {markup.number(z, 3)}": row / last for row, z in enumerate(scene.shocks.round(12))
        }
        self._showing_shock = True
        self._shock.param.update(options=options, value=scene.row / last, disabled=len(options) < 2)
        self._showing_shock = False

    def _pick_shock(self, event: param.parameterized.Event) -> None:
        if not self._showing_shock:
            self.lab.shock_level = event.new


def _request(slot: Slot, style: Style) -> tuple[MethodChoice | None, Trace]:
    try:
        choice = slot.choice()
    except InputError as error:
        return None, Trace(slot.method.label, style, failure=str(error))
    return choice, Trace(choice.label, style)
