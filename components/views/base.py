"""What all views share, and the routine that solves the chosen methods for a view.

A view turns a snapshot of the state into sheets of plain data, in a worker process.
"""

import dataclasses
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from growthlab.components.controls.form import Control, control_for
from growthlab.components.state.display import Display
from growthlab.components.state.lab import Lab
from growthlab.figures.palette import style_keys
from growthlab.figures.scene import POINTS, Scene, ShockLevels
from growthlab.figures.sheets import Chart, Curve, Note, Sheet, extent, number
from growthlab.solvers.batch.cells import solved
from growthlab.solvers.cautions import caution, collecting
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.solution import Solution


@dataclass(frozen=True)
class Trace:
    """One method's part in a view, and once it is solved, what the view measured."""

    choice: MethodChoice
    style: str
    solution: Any = None
    data: Any = None

    @property
    def label(self) -> str:
        return self.choice.label

    def curve(self, x: Any, y: Any, kind: Any = "line") -> Curve:
        return Curve(self.label, np.asarray(x, float), np.asarray(y, float), self.style, kind)


def _ignore(message: object) -> None:
    """Unlike a lambda, it pickles."""


@dataclass(frozen=True)
class Request:
    """A snapshot of the state. `calibration` is the model, or why the settings make none.

    `report` names the stage of the work. `offer_script` gives the view's script ahead of its
    results, for the visitor whose request turns out too large.
    """

    calibration: Model | str
    settings: Mapping[str, Any]
    pinned: Model | None
    traces: Sequence[Trace]
    display: Mapping[str, Any]
    report: Callable[[str], None] = _ignore
    offer_script: Callable[[Sequence[str]], None] = _ignore

    @classmethod
    def of(cls, lab: Lab) -> "Request":
        try:
            model: Model | str = lab.calibration.model()
        except InputError as error:
            model = str(error)
        styles = style_keys(slot.method.name for slot in lab.slots)
        traces = [Trace(slot.typed, style) for slot, style in zip(lab.slots, styles, strict=True)]
        return cls(model, lab.calibration.settings, lab.pinned, traces, lab.display.param.values())

    @property
    def model(self) -> Model:
        if isinstance(self.calibration, str):
            raise InputError(self.calibration)
        return self.calibration

    @property
    def chosen(self) -> Sequence[Trace]:
        if not self.traces:
            raise InputError("No method is chosen. Add one in the sidebar.")
        return self.traces


@dataclass(frozen=True, eq=False)
class Shown:
    """A view's result. `heading` and `footer` are markup; `script` reproduces the numbers."""

    sheet: Sheet
    script: Sequence[str] = ()
    scene: Scene | ShockLevels | None = None
    heading: str = ""
    footer: str = ""
    frames: tuple[int, int] = (0, 0)  # the one on show, and the last
    library_script: str = ""  # the whole program, if the request was too large to finish here

    def noting(self, doubts: Sequence[str]) -> "Shown":
        said = " ".join(note.text for note in self.sheet.notes)
        notes = [*self.sheet.notes, *(Note("Caution", x) for x in doubts if x not in said)]
        return dataclasses.replace(self, sheet=dataclasses.replace(self.sheet, notes=notes))

    def without_solutions(self) -> "Shown":
        scene = self.scene and ShockLevels(self.scene.shocks, self.scene.row)
        return dataclasses.replace(self, scene=scene)


class View:
    summary: ClassVar[str]
    sortable: ClassVar[bool] = False
    tables_beside: ClassVar[bool] = False

    def controls(self, lab: Lab, shown: Shown) -> list[Control]:
        return []

    def results(self, request: Request) -> Iterator[Shown]:
        """Ever more complete results. Raises `InputError` or `SolveError` if there is none."""
        raise NotImplementedError

    def arranged(self, sheet: Sheet, display: Display) -> Sheet:
        """The sheet after changes that need no computing."""
        return sheet


class MethodsView(View):
    """Measures each chosen method's solution and draws them together."""

    shows_ghost: ClassVar[bool] = True

    def measure(self, request: Request, scene: Scene, solution: Solution) -> Any:
        raise NotImplementedError

    def draw(self, request: Request, scene: Scene, traces: Sequence[Trace]) -> Sheet:
        raise NotImplementedError

    def script(self, request: Request, scene: Scene) -> list[str]:
        raise NotImplementedError

    def results(self, request: Request) -> Iterator[Shown]:
        ghost, model = Sheet(), request.model
        if self.shows_ghost and request.pinned not in (None, model):
            try:
                *_, pinned = self._results(dataclasses.replace(request, calibration=request.pinned))
                ghost = pinned.sheet
            except (InputError, SolveError) as error:
                ghost = Sheet(notes=[Note("Calibration", str(error), True)])
        for shown in self._results(request):
            yield dataclasses.replace(shown, sheet=_with_pinned_curves(shown.sheet, ghost))

    def _results(self, request: Request) -> Iterator[Shown]:
        request.report("Finding where the economy lives")
        scene = Scene(request.model, request.display["shock_level"])
        request.offer_script(self.script(request, scene))
        done: list[Trace] = []
        notes: list[Note] = []
        for trace in request.chosen:
            request.report(trace.label)
            try:
                solution = trace.solution or solved(scene.model, trace.choice)
                with collecting() as doubts:
                    caution(*solution.warnings)
                    data = self.measure(request, scene, solution)
            except (InputError, SolveError) as error:
                notes.insert(0, Note(trace.label, str(error), True))
            else:
                done.append(Trace(trace.choice, trace.style, solution, data))
                notes += [Note(trace.label, " ".join(doubts))] * bool(doubts)
            sheet = self.draw(request, scene, done) if done else Sheet()
            sheet = dataclasses.replace(sheet, notes=[*sheet.notes, *notes])
            yield Shown(sheet, self.script(request, scene), scene)


def capital_chart(
    scene: Scene, title: str, unit: str, curves: Sequence[Curve], **more: Any
) -> Chart:
    return Chart(
        title,
        scene.stock.axis,
        unit,
        curves,
        scene.k_range,
        linked=True,
        **{"marks": scene.marks(), **more},
    )


def controls_for(lab: Lab, *names: str) -> list[Control]:
    return [control_for(lab.display.param[name]) for name in names]


def shock_control(lab: Lab, shown: Shown) -> list[Control]:
    if shown.scene is None or (last := len(shown.scene.shocks) - 1) == 0:
        return []
    shocks = shown.scene.shocks.round(12)
    props = {
        "label": "Shock",
        "name": "Shock shown",
        "help": "The level of log productivity z at which the curves are drawn.",
        "options": [[str(row / last), f"z = {number(z, 3)}"] for row, z in enumerate(shocks)],
        "value": str(shown.scene.row / last),
    }
    return [
        Control("shock_level", "select", props, control_for(lab.display.param.shock_level).action)
    ]


def states_line(scene: Scene) -> str:
    return f"k, z = np.linspace({scene.k_range[0]!r}, {scene.k_range[1]!r}, {POINTS}), {scene.z!r}"


def reference_doubts(scene: Scene) -> list[Note]:
    """A view that measures against the reference must say when that is itself in doubt."""
    doubts = " ".join(scene.reference.warnings)
    return [Note("Reference", doubts)] if doubts else []


def _with_pinned_curves(sheet: Sheet, ghost: Sheet) -> Sheet:
    """The ghost's curves join the charts of the same quantity; its tables follow the others."""

    def quantity(chart: Chart) -> str:
        return chart.title.split(" at z")[0]

    twins = {quantity(plot): plot for plot in ghost.plots if isinstance(plot, Chart)}
    plots, linked = list(sheet.plots), []
    for place, plot in enumerate(plots):
        if isinstance(plot, Chart) and (twin := twins.get(quantity(plot))):
            faint = [dataclasses.replace(c, kind="ghost") for c in twin.curves if c.kind == "line"]
            x, y = (
                extent([np.array([a, b])], padding=0)
                for a, b in zip(plot.frame, twin.frame, strict=True)
            )
            plots[place] = dataclasses.replace(
                plot, curves=[*faint, *plot.curves], x_range=x, y_range=y
            )
            linked += [x] * plot.linked
    plots = [
        dataclasses.replace(p, x_range=linked[0])
        if linked and isinstance(p, Chart) and p.linked
        else p
        for p in plots
    ]
    tables = [dataclasses.replace(t, title=f"Pinned: {t.title.lower()}") for t in ghost.tables]
    notes = [Note(f"{n.subject}, pinned", n.text, n.error) for n in ghost.notes]
    return dataclasses.replace(
        sheet, plots=plots, tables=[*sheet.tables, *tables], notes=[*sheet.notes, *notes]
    )
