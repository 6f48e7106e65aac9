"""One visitor's page: the wiring from state to background work to what is on screen."""

import base64
import dataclasses
import re
import threading
from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import urlencode

import panel as pn

from growthlab.assets import read_asset
from growthlab.components.controls import form
from growthlab.components.controls.form import Control
from growthlab.components.controls.form_component import Form
from growthlab.components.page import around_plots, header, over_budget
from growthlab.components.page.actions import Actions
from growthlab.components.page.address import Address, parse_state
from growthlab.components.page.exporting import NO_LINK, SAVE, Exports
from growthlab.components.page.plot_grid import PlotGrid, load_figures
from growthlab.components.page.results import NOTHING, Results
from growthlab.components.page.sidebar import sidebar
from growthlab.components.page.surface_3d import Surface3D, plotly_parts
from growthlab.components.server import process
from growthlab.components.server.document_updates import DocumentUpdates
from growthlab.components.server.jobs import Job
from growthlab.components.state import teaching
from growthlab.components.state.display import COSMETIC, LOOKS, Display
from growthlab.components.state.lab import Lab
from growthlab.components.state.link import load_query
from growthlab.components.state.opening import read_files
from growthlab.components.views.base import Shown, View
from growthlab.components.views.registry import view_named
from growthlab.components.views.wording import in_words
from growthlab.figures import markup
from growthlab.figures.palette import Look
from growthlab.figures.sheets import Sheet, Surface
from growthlab.solvers.errors import InputError
from growthlab.solvers.files.settings import SETTINGS

_MOST_COLUMNS_BESIDE = 5


class Dashboard:
    def __init__(self, query: str = "") -> None:
        self.lab, self.updates = Lab(), DocumentUpdates()
        self.display = display = self.lab.display
        self.grid = PlotGrid(self._tapped)
        self.results = Results(self.lab, self.updates, self._render, self.grid.prepare)
        self.actions = Actions(self.lab, self._later)
        self.surface_3d = Surface3D(sizing_mode="stretch_both")
        links: dict[str, form.Action] = {
            "highlight": self.actions.highlight,
            "sort": self.actions.sort,
            "fix": self._fix,
            "exhibit": partial(form.assign, display.param.exhibit),
        }
        self.forms = {
            name: Form(self._acting, self._acted, partial(self.results.in_background, name), links)
            for name in ("header", "sidebar", "above", "below")
        }
        self.exports = Exports(self.actions, self.results, self.forms["header"], self._render)
        self._drawn: tuple[Any, ...] = ()
        self._heard, self._last_edit, self._culprit = 0, "", ""
        self._kept: set[str] = set()
        problems = load_query(self.lab, query)
        if display.lesson and set(display.changed) <= {"lesson", "step", "asking", *LOOKS}:
            problems += teaching.go_to(self.lab, display.lesson, display.step, display.asking)
        self.actions.report("Left out of the link", [*map(in_words, problems)])
        self.lab.param.watch(self.results.refresh, "changed")
        display.param.watch(self.results.refresh, [n for n in Display.names() if n not in COSMETIC])
        self.results.refresh()
        self.updates.deliver()  # the work starts now, and its results follow the page
        self._render()

    @property
    def view(self) -> View:
        return view_named(self.display.view, bool(self.lab.file))

    def template(self) -> pn.Template:
        template = pn.Template(read_asset("page.html"))
        roots = {**self.forms, "grid": self.grid.pane, "surface_3d": self.surface_3d}
        for name, root in roots.items():
            template.add_panel(name, root)
        template.add_variable("css", read_asset("theme.css") + read_asset("page.css"))
        template.add_variable("connection", read_asset("connection.js"))
        template.add_variable("icon", base64.b64encode(read_asset("logo.svg").encode()).decode())
        return template

    def close(self, *context: Any) -> None:
        self.results.close()
        process.release_memory_soon()

    def _render(self) -> None:
        display, view, results = self.display, self.view, self.results
        shown = results.shown if (current := results.current) else NOTHING
        whole = view.arranged(shown.sheet, display)
        surface_3d = around_plots.surface_in_3d(view, whole, display)
        sheet = (
            dataclasses.replace(whole, tables=())
            if surface_3d
            else around_plots.enlarged(whole, display)
        )
        if current and not self.grid.can_show(sheet):
            results.side_jobs["figures"].submit(partial(self._build_figures, sheet))
            current, shown, sheet = False, NOTHING, NOTHING.sheet
        if current:
            self._draw(shown, sheet, surface_3d)
        address, sender, blamed = Address.of(self.lab), self.forms["header"], self._blamed()
        for name in address.kept.keys() - self._kept:
            self._kept.add(name)
            self.updates.send(partial(sender.keep, name, address.kept[name]))
        classes = {
            "dark": display.dark,
            "projector": display.projector,
            "no-sidebar": not (display.sidebar and view.uses_model),
            "stale": not current or results.overdue,
            "following": current,
            "dimmed": current and results.dimmed,
            "editing": view.is_editor,
            "working": bool(self.exports.waiting),
            "surface_3d": surface_3d is not None,
            "no-plots": (current and not sheet.plots) or view.is_editor,
            "beside": view.tables_beside
            and bool(sheet.plots)
            and len(sheet.tables) == 1
            and len(sheet.tables[0].columns) <= _MOST_COLUMNS_BESIDE,
            "tables-below": bool(sheet.plots and sheet.tables),
        }
        exports = self.exports.menu(NOTHING.sheet if results.dimmed else whole, view.uses_model)
        sender.display(
            [header.bar(self.actions, view, exports), *self._page(sheet, address, classes)]
        )
        self.forms["sidebar"].display(
            [sidebar(self.actions, view.shows_ghost, self.exports.save)], blamed
        )
        notes = [*self.actions.alerts, *[NO_LINK] * (address.query is None)]
        above = form.group(
            "above",
            "",
            header.front_door(self.actions),
            header.lesson_banner(self.actions),
            *around_plots.above(self.lab, view, shown, sheet, notes, surface_3d),
            over_budget.script_buttons(shown.library_script, sender.offer_text, sender.download),
        )
        self.forms["above"].display([above], blamed)
        text = around_plots.below(display, view, shown, sheet, surface_3d)
        self.forms["below"].display([view.below(self.lab, text, shown)])

    def _draw(self, shown: Shown, sheet: Sheet, surface_3d: Surface | None) -> None:
        display = self.display
        look = Look(display.dark, display.projector)
        drawn = shown, look, display.highlight, display.three_d, display.enlarged
        if self._drawn != drawn:
            self._drawn = drawn
            if surface_3d is not None:
                self.results.side_jobs["3D"].submit(partial(self._build_3d, surface_3d, look))
            elif sheet.plots:
                self.grid.show(sheet, look, display.highlight)

    def _build_figures(self, sheet: Sheet, job: Job) -> None:
        self.grid.prepare(sheet)
        job.publish(self._render)

    def _build_3d(self, surface: Surface, look: Look, job: Job) -> None:
        job.publish(partial(self.surface_3d.param.update, plotly_parts(surface, look)))

    def _page(self, sheet: Sheet, address: Address, classes: dict[str, bool]) -> list[Control]:
        """What belongs to the whole page: its look and history, dropped files, and progress."""
        page = {
            "query": address.query or "",
            "state": address.state,
            "heard": self._heard,
            "rows": len(sheet.layout) or 2,
            "plots": len(sheet.plots) or 2,
            "lesson": self.display.lesson,
            "enlarged": bool(self.display.enlarged),
            "classes": " ".join(name for name, on in classes.items() if on),
        }
        source = self.lab.file and self.lab.file.source
        controls = [
            Control("page", "page", page, self.actions.move),
            Control("restore", "hidden", {}, self.actions.restore, parse=parse_state),
            Control("files", "hidden", {}, self.actions.open, parse=partial(read_files, source)),
            Control("shrink", "hidden", {}, lambda _: setattr(self.display, "enlarged", 0)),
        ]
        if (status := self.results.status) is not None:
            text = form.html(
                "progress", f'<div role="status">{markup.paragraph(f"{status} …")}</div>'
            )
            cancel = form.button("cancel", "Cancel", "Stop this computation.", self.results.cancel)
            controls.append(form.group("status", "status", text, cancel))
        return controls

    def _blamed(self) -> dict[str, str]:
        """The field that is at fault: one that the error names, or else the edit that caused it."""
        failed = self.results.failed and self.results.current
        self._culprit = (self._culprit or self._last_edit) if failed else ""
        try:
            self.lab.model()
        except InputError as error:
            named = (word for word in re.findall(r"\w+", str(error)) if word in SETTINGS)
            return {next(named, self._last_edit): in_words(str(error))}
        return (
            {self._culprit: "With this value there is no result."}
            if failed and not self.results.unsettled
            else {}
        )

    # What the visitor does.

    def _acting(self, key: str) -> None:
        self.actions.alerts, self._last_edit = [], key

    def _acted(self, number: int = 0, problem: str = "") -> None:
        """`problem` is that of a control with no place of its own to show it."""
        self._heard = max(self._heard, number)
        if problem:
            self.actions.report("That did not work", [problem])
        self.updates.send(self._render)

    def _later(self, function: Callable[[], Any], then: form.Action) -> None:
        def done(result: Any) -> None:
            if not isinstance(result, InputError):
                then(result)
            self._acted(problem=str(result) if isinstance(result, InputError) else "")

        self.results.in_background("header", function, done)

    def _fix(self, changes: str) -> None:
        self.exports.save() if changes == SAVE else self.actions.fix(changes)

    def _tapped(self, place: int, level: float | None) -> None:
        self._acting("")
        if level is not None:
            self.display.shock_level = level
        elif len(self.results.shown.sheet.plots) > 1:
            self.display.enlarged = 0 if self.display.enlarged else place + 1
        self._acted()


def serve() -> None:
    """Build the page for the session that is being opened."""
    process.prepare()
    pn.extension()  # or the page would load the scripts of every widget that Panel has imported
    pairs = [(key, value) for key, values in pn.state.session_args.items() for value in values]
    dashboard = Dashboard(urlencode(pairs))
    pn.state.on_session_destroyed(dashboard.close)
    dashboard.template().servable(title="GrowthLab")
    threading.Thread(target=load_figures, daemon=True).start()  # while the browser loads the page
    if config := getattr(pn.state.curdoc, "config", None):  # the page looks after its connection
        config.update(reconnect_session=False, notify_connection_status=False)
