"""The Export menu and the Save button."""

import dataclasses
from collections.abc import Callable
from functools import partial

from growthlab.components.controls.form import Control, menu
from growthlab.components.controls.form_component import Form
from growthlab.components.page import downloads
from growthlab.components.page.actions import Actions
from growthlab.components.page.address import Address
from growthlab.components.page.results import Results
from growthlab.figures.export.script import python_script
from growthlab.figures.export.stamp import Stamp
from growthlab.figures.sheets import Fix, Note, Sheet
from growthlab.solvers.errors import InputError
from growthlab.solvers.files.scenario import scenario_text

SAVE = "save"
NO_LINK = Note(
    "No link",
    "This model is too large for a web address. To share it, save a scenario.",
    fix=Fix("Save a scenario", SAVE),
)
_COPIES = [["", [["link", "Copy the link"]]], ["", [["python", "Copy as Python"]]]]

_UNFINISHED = Note("Unfinished", "It was exported while more was being computed.", urgent=True)


class Exports:
    """`waiting` counts the files that workers are still making."""

    def __init__(
        self, actions: Actions, results: Results, sender: Form, changed: Callable[[], None]
    ) -> None:
        self._actions, self._lab, self._results = actions, actions.lab, results
        self._sender, self._changed = sender, changed
        self.waiting: set[str] = set()

    def menu(self, sheet: Sheet, uses_model: bool) -> Control:
        rows = downloads.offers(sheet, self._lab.display.view, "", Stamp(""))[0]
        help = "Save plots and tables, or copy the link or a script."
        return menu(
            "export", "Export", help, _COPIES + rows, partial(self._export, sheet, uses_model)
        )

    def save(self) -> None:
        self._export(Sheet(), True, SAVE)

    def _export(self, sheet: Sheet, uses_model: bool, key: str) -> None:
        lab, query = self._lab, Address.of(self._lab).query
        link = "" if query is None else f"{self._sender.home}?{query}".removesuffix("?")
        try:
            if key == "link" and query is None:
                self._actions.alerts = [Note(NO_LINK.subject, NO_LINK.text, True, NO_LINK.fix)]
            elif key == "link":
                self._sender.offer_text("Link to this view", link)
            elif key == "python":
                script = python_script(lab.scenario(), self._results.shown.script)
                self._sender.offer_text("Python script", script)
            elif key == SAVE:
                self._download("scenario.toml", partial(scenario_text, lab.scenario()))
            elif self._results.unsettled:
                raise InputError("The plots are about to change. Export them once they have.")
            else:
                if self._results.status is not None:
                    sheet = dataclasses.replace(sheet, notes=[_UNFINISHED, *sheet.notes])
                stamp = Stamp(lab.model() if uses_model else downloads.subject(lab.display), link)
                if file := downloads.offers(sheet, lab.display.view, lab.label, stamp)[1].get(key):
                    self._download(*file)
        except InputError as error:
            self._actions.report("Nothing was saved", [str(error)])

    def _download(self, name: str, make: Callable[[], str | bytes]) -> None:
        def send(content: str | bytes | InputError) -> None:
            self.waiting.discard(name)
            if isinstance(content, InputError):
                self._actions.report("Nothing was saved", [str(content)])
            else:
                self._sender.download(name, content)
            self._changed()

        self.waiting.add(name)
        self._results.in_background(
            name, make, send
        )  # in its own queue, so that no other file cancels it
