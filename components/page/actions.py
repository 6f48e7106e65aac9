"""What the visitor can do, beyond setting one parameter."""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any

from growthlab.components.controls.form import Action, assign
from growthlab.components.page.address import Address, parse_state
from growthlab.components.state import teaching
from growthlab.components.state.display import FIRST_FIGURE, with_exhibit
from growthlab.components.state.lab import Lab
from growthlab.components.state.lessons import OWN
from growthlab.components.state.link import Link, brief_query, with_changes
from growthlab.components.state.opening import LessonText, ModelFiles
from growthlab.components.views.base import RESET
from growthlab.figures.sheets import Note
from growthlab.solvers.cautions import collecting
from growthlab.solvers.errors import InputError
from growthlab.solvers.files.scenario import Scenario
from growthlab.solvers.models.equations.contents import Source
from growthlab.solvers.models.equations.gallery import example_source, examples
from growthlab.solvers.models.equations.model import Recipe
from growthlab.solvers.models.growth.presets import PRESETS
from growthlab.solvers.text import known_name

PASTE, EDIT, OPEN = "@paste", "@edit", "@open"  # the browser itself answers OPEN


class Actions:
    """`alerts` are what the last action has to say. `later` runs a function in a worker, and
    then an action on its result."""

    def __init__(self, lab: Lab, later: Callable[[Callable[[], Any], Action], None]) -> None:
        self.lab, self.display, self._later = lab, lab.display, later
        self.alerts: list[Note] = []
        self.welcoming = True
        self.before_lesson: Address | None = None

    def report(self, subject: str, problems: list[str]) -> None:
        self.alerts = [Note(subject, text, True) for text in problems]

    def highlight(self, style: str) -> None:
        assign(self.display.param.highlight, "" if style == self.display.highlight else style)

    def sort(self, column: str) -> None:
        assign(self.display.param.sort, f"-{column}" if column == self.display.sort else column)

    def show_view(self, name: str) -> None:
        self.display.enlarged = 0
        assign(self.display.param.view, name)

    def show_figure(self) -> None:
        self.display.param.update(view="papers", exhibit=FIRST_FIGURE, enlarged=0)

    def fix(self, changes: str) -> None:
        if changes == RESET:
            self.reset()
        else:
            query, kept = brief_query(self.lab)
            self._later(
                partial(parse_state, (with_changes(query, str(changes)), kept)), self.restore
            )

    def restore(self, link: Link) -> None:
        self.report("Left out", link.load(self.lab))

    def reset(self) -> None:
        if self.lab.file:
            self.lab.file = Recipe(self.lab.file.source)
        else:
            self.lab.calibration.restore_preset()

    # Models.

    def choose_model(self, name: str) -> None:
        if name == EDIT:
            self.edit_equations()
        elif name == PASTE:
            self._open_file(Source("model.mod", ""), "model")
        elif name in examples():
            self._open_file(example_source(name))
        elif name:
            self.lab.open_preset(known_name("preset", name, PRESETS))

    def edit_equations(self) -> None:
        if not self.lab.file:
            with collecting() as doubts:
                text = self.lab.calibration.model().to_mod()  # type: ignore[attr-defined]
            self._open_file(Source("growth.mod", text))
            self.alerts = [Note("The shock", doubt, urgent=True) for doubt in doubts]
        self.show_view("model")

    def open(self, found: ModelFiles | Scenario | LessonText) -> None:
        if isinstance(found, Scenario):
            found = dataclasses.replace(found, display=with_exhibit(found.display))
            self.report("Left out of the file", self.lab.load(found))
        elif isinstance(found, LessonText):
            self.start_lesson(OWN, found.text)
        elif found.completes and self.lab.file:
            source = dataclasses.replace(self.lab.file.source, files=found.source.files)
            self.lab.file = self.lab.file._replace(source=source)
        else:
            self._open_file(found.source, "policy" if found.readable else "model")

    def _open_file(self, source: Source, view: str = "") -> None:
        self.lab.open_file(source)
        self.display.param.update(lesson="", step=1, asking=False)
        idle = self.display.view in ("prices", "tests", "interpolation", "papers")
        self.show_view(view or ("policy" if idle else self.display.view))

    # Lessons.

    def start_lesson(self, name: str, text: str = "") -> None:
        if not self.display.lesson:
            self.before_lesson = Address.of(self.lab)
        self.lab.own_lesson = text or self.lab.own_lesson
        self.report("Left out of the step", teaching.go_to(self.lab, name, 1))

    def move(self, steps: Any) -> None:
        if steps not in (-1, 1):
            raise InputError("A lesson moves one step at a time.")
        self.report("Left out of the step", teaching.move(self.lab, steps))

    def close_lesson(self) -> None:
        self.display.param.update(lesson="", step=1, asking=False)

    def undo_lesson(self) -> None:
        if before := self.before_lesson:
            self._later(partial(parse_state, (before.state, before.kept)), self.restore)
