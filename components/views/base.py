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
from growthlab.components.views.pinning import with_pinned
from growthlab.components.views.wording import refusal
from growthlab.figures.palette import style_keys
from growthlab.figures.scene import POINTS, Scene, ShockLevels
from growthlab.figures.sheets import PENDING, Chart, Curve, Fix, Note, Sheet, Surface, number
from growthlab.solvers.cautions import caution, collecting
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.models.equations.contents import Place
from growthlab.solvers.models.equations.model import Recipe
from growthlab.solvers.models.protocol import ClosedForm, Model
from growthlab.solvers.solution import Solution

CLOSED_FORM = "Closed form"
RESET = "reset"  # as a fix, it returns to the model's own values


class RefusalError(InputError):
    """A view has nothing to show, but a button would change that."""

    def __init__(self, reason: str, fix: Fix) -> None:
        super().__init__(reason)
        self.fix = fix


@dataclass(frozen=True)
class Trace:
    """One method's part in a view, and once it is solved, what the view measured."""

    choice: MethodChoice
    style: str
    solution: Any = None
    data: Any = None
    copy: int = 1  # among those with the same options
    judged: Any = None  # what was measured against the reference

    @property
    def label(self) -> str:
        return self.choice.label + f", copy {self.copy}" * (self.copy > 1)

    def curve(self, x: Any, y: Any, kind: Any = "line") -> Curve:
        return Curve(self.label, np.asarray(x, float), np.asarray(y, float), self.style, kind)


def traces_of(choices: Sequence[MethodChoice]) -> list[Trace]:
    styles = style_keys(choice.name for choice in choices)
    return [
        Trace(choice, styles[place], copy=choices[: place + 1].count(choice))
        for place, choice in enumerate(choices)
    ]


def _ignore(message: object) -> None:
    """Unlike a lambda, it pickles."""


def in_turn(calls: Sequence[Callable[[], Any]]) -> Iterator[Any]:
    return (call() for call in calls)


@dataclass(frozen=True)
class Request:
    """A snapshot of the state. `calibration` is the model, or why the settings make none.

    `report` names the stage of the work. `offer_script` gives the view's script ahead of its
    results, for the visitor whose request turns out too large. `share` is `in_turn` with the help
    of idle cores.
    """

    calibration: Model | Recipe | str
    settings: Mapping[str, Any]
    pinned: Model | Recipe | None
    traces: Sequence[Trace]
    display: Mapping[str, Any]
    report: Callable[[str], None] = _ignore
    offer_script: Callable[[Sequence[str]], None] = _ignore
    share: Callable[[Sequence[Callable[[], Any]]], Iterator[Any]] = in_turn

    @classmethod
    def of(cls, lab: Lab) -> "Request":
        try:
            model: Model | Recipe | str = lab.model()
        except InputError as error:
            model = str(error)
        traces = traces_of([slot.typed for slot in lab.slots])
        return cls(model, lab.calibration.settings, lab.pinned, traces, lab.display.param.values())

    @property
    def of_file(self) -> bool:
        return isinstance(self.calibration, Recipe)

    @property
    def model(self) -> Any:
        """A `Model`, or an `EquationModel`."""
        if isinstance(self.calibration, str):
            raise InputError(self.calibration)
        return (
            self.calibration.model() if isinstance(self.calibration, Recipe) else self.calibration
        )

    @property
    def chosen(self) -> Sequence[Trace]:
        if not self.traces:
            raise RefusalError("No method is chosen.", Fix("Add the reference", "method=reference"))
        return self.traces

    def refusal(self, trace: Trace, error: Exception) -> Note:
        choices = [each.choice for each in self.traces]
        return refusal(self.model, choices, choices.index(trace.choice), trace.label, str(error))


@dataclass(frozen=True, eq=False)
class Shown:
    """A view's result. `heading` and `footer` are markup; `script` reproduces the numbers."""

    sheet: Sheet
    script: Sequence[str] = ()
    scene: ShockLevels | None = None
    heading: str = ""
    footer: str = ""
    frames: tuple[int, int] = (0, 0)  # the one on show, and the last
    library_script: str = ""  # the whole program, if the request was too large to finish here
    before_a_wait: bool = False  # the next result will be slow, so this one is shown at once
    sketchy: bool = False  # too bare to replace a whole picture while a slider is still moving
    place: Place | None = None  # of a fault in the model file

    @property
    def failed(self) -> bool:
        sheet = self.sheet
        return any(note.error for note in sheet.notes) and not (
            sheet.plots or sheet.tables or self.footer
        )

    def noting(self, doubts: Sequence[str]) -> "Shown":
        said = " ".join(note.text for note in self.sheet.notes)
        notes = [*self.sheet.notes, *(Note("Caution", x) for x in doubts if x not in said)]
        return dataclasses.replace(self, sheet=dataclasses.replace(self.sheet, notes=notes))


class View:
    summary: ClassVar[str]
    sortable: ClassVar[bool] = False
    tables_beside: ClassVar[bool] = False
    uses_model: ClassVar[bool] = True
    shows_ghost: ClassVar[bool] = False
    applies: ClassVar[bool] = True
    is_editor: ClassVar[bool] = False  # it shows its own errors, and is never dimmed

    def controls(self, lab: Lab, shown: Shown) -> list[Control]:
        return []

    def below(self, lab: Lab, text: Control, shown: Shown) -> Control:
        """What stands under the plots, given its tables and text."""
        return text

    def results(self, request: Request) -> Iterator[Shown]:
        """Ever more complete results. Raises `InputError` or `SolveError` if there is none."""
        raise NotImplementedError

    def arranged(self, sheet: Sheet, display: Display) -> Sheet:
        """The sheet after changes that need no computing."""
        return sheet

    def surfaces_3d(self, sheet: Sheet) -> list[Surface]:
        """Those that the 3D switch applies to."""
        return [plot for plot in sheet.plots if isinstance(plot, Surface) and plot.linked]


class MethodsView(View):
    """Measures each chosen method's solution and draws them together."""

    shows_ghost = True

    def has_column_per_method(self, request: Request) -> bool:
        """Then a draft's table keeps room for the methods to come, and does not jump."""
        return False

    def measure(self, request: Request, scene: Any, solution: Solution) -> Any:
        raise NotImplementedError

    def needs_reference(self, request: Request, scene: Any) -> bool:
        return False

    def judge(self, request: Request, scene: Any, trace: Trace) -> Any:
        """What takes the reference. That is slow to solve, so the rest is drawn first."""
        raise NotImplementedError

    def draw(self, request: Request, scene: Any, traces: Sequence[Trace]) -> Sheet:
        raise NotImplementedError

    def script(self, request: Request, scene: Any) -> list[str]:
        raise NotImplementedError

    def results(self, request: Request) -> Iterator[Shown]:
        ghost, pin = Sheet(), request.pinned
        if (
            self.shows_ghost
            and pin is not None
            and pin != request.calibration
            and isinstance(pin, Recipe) == request.of_file
        ):
            try:
                *_, pinned = self._results(dataclasses.replace(request, calibration=pin))
                ghost = pinned.sheet
            except (InputError, SolveError) as error:
                ghost = Sheet(notes=[Note("Calibration", str(error), True)])
        for shown in self._results(request):
            yield dataclasses.replace(shown, sheet=_arranged(with_pinned(shown.sheet, ghost)))

    def _results(self, request: Request) -> Iterator[Shown]:
        request.report("Finding where the economy lives")
        scene = Scene(request.model, request.display["shock_level"])
        request.offer_script(self.script(request, scene))
        results = []
        for trace in request.chosen:
            request.report(trace.label)
            results.append(self._measured(request, scene, trace))
            yield self._shown(request, scene, results)
        if self.needs_reference(request, scene) and any(trace.solution for trace, _ in results):
            request.report("Solving the reference")
            try:
                doubts = reference_doubts(scene)
            except SolveError as error:
                doubts = [Note("Reference", str(error), True)]
            else:
                results = [self._judged(request, scene, *each) for each in results]
            yield self._shown(request, scene, results, doubts)

    def _judged(
        self, request: Request, scene: Any, trace: Trace, note: Note | None
    ) -> tuple[Trace, Note | None]:
        if not trace.solution:
            return trace, note
        request.report(trace.label)
        with collecting() as doubts:
            trace = dataclasses.replace(trace, judged=self.judge(request, scene, trace))
        said = note.text if note else ""
        text = " ".join([said, *(doubt for doubt in doubts if doubt not in said)]).strip()
        return trace, Note(trace.label, text) if text else None

    def _measured(self, request: Request, scene: Any, trace: Trace) -> tuple[Trace, Note | None]:
        """A method that fails has no solution, and a note that says why."""
        try:
            solution = trace.solution or solved(scene.model, trace.choice)
            with collecting() as doubts:
                caution(*solution.warnings)
                data = self.measure(request, scene, solution)
        except (InputError, SolveError) as error:
            return dataclasses.replace(trace, solution=None), request.refusal(trace, error)
        note = Note(trace.label, " ".join(doubts)) if doubts else None
        return dataclasses.replace(trace, solution=solution, data=data), note

    def _shown(
        self,
        request: Request,
        scene: Any,
        results: Sequence[tuple[Trace, Note | None]],
        more: Sequence[Note] = (),
    ) -> Shown:
        done = [trace for trace, _ in results if trace.solution]
        sheet = self.draw(request, scene, done) if done else Sheet()
        if sheet.tables and self.has_column_per_method(request):
            table, later = sheet.tables[0], [x.label for x in request.chosen[len(results) :]]
            rows = [[*row, *[PENDING] * len(later)] for row in table.rows]
            table = dataclasses.replace(table, columns=[*table.columns, *later], rows=rows)
            sheet = dataclasses.replace(sheet, tables=[table])
        notes = sorted((note for _, note in results if note), key=lambda note: not note.error)
        sheet = dataclasses.replace(sheet, notes=[*sheet.notes, *more, *notes])
        return Shown(sheet, self.script(request, scene), scene.picked)


def _arranged(sheet: Sheet) -> Sheet:
    """Three charts side by side would be too narrow for their titles."""
    sheet = sheet.without_flat_charts()
    return dataclasses.replace(sheet, rows=sheet.rows or [2, 1] * (len(sheet.plots) == 3))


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


def exact_curve(scene: Scene, x: Any, values: Callable[[ClosedForm], Any]) -> list[Curve]:
    form = scene.model.closed_form
    with np.errstate(all="ignore"):
        y = None if form is None else values(form)
    return [] if y is None else [Curve(CLOSED_FORM, x, y + 0 * x, "exact", "exact")]


def controls_for(lab: Lab, *names: str) -> list[Control]:
    return [control_for(lab.display.param[name]) for name in names]


def shock_control(lab: Lab, shown: Shown) -> list[Control]:
    if shown.scene is None or (last := len(shown.scene.shocks) - 1) == 0:
        return []
    shocks = shown.scene.shocks.round(12)
    props = {
        "label": "Shock" * (shown.scene.name == "z"),
        "name": "Shock shown",
        "help": "The level at which the curves are drawn.",
        "options": [
            [str(row / last), f"{shown.scene.name} = {number(z, 3)}"]
            for row, z in enumerate(shocks)
        ],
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
