"""One visitor's page: the wiring from state to background work to what is on screen."""

import base64
import dataclasses
from functools import partial
from typing import Any
from urllib.parse import urlencode

import panel as pn

from growthlab.assets import read_asset
from growthlab.components import downloads, form, header, markup, process
from growthlab.components.address import MAX_QUERY, load_query, query_of
from growthlab.components.board import Board
from growthlab.components.courier import Courier
from growthlab.components.display import COSMETIC, Display
from growthlab.components.export.script import python_script
from growthlab.components.form import Control, Form
from growthlab.components.jobs import Job, Lane
from growthlab.components.lessons import LESSONS
from growthlab.components.palette import Look
from growthlab.components.sidebar import sidebar
from growthlab.components.solid import Solid
from growthlab.components.state import Lab
from growthlab.components.turns import TURNS
from growthlab.components.views.base import Request, Shown, View
from growthlab.components.views.registry import VIEWS
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.scenario import parse_scenario, scenario_text
from growthlab.solvers.sheets import Note, Sheet, Surface
from growthlab.solvers.text import decoded

_FIRST_RESULT = 0.4  # seconds
_LOOKS = ("dark", "projector", "sidebar")


class Dashboard:
    def __init__(self, query: str = "") -> None:
        self.lab, self.courier = Lab(), Courier()
        self.display = self.lab.display
        self.lane = Lane(self.courier.send, self._set_status, self._crashed, self.courier.abandoned)
        self.exporter = Lane(self.courier.send, lambda text: None, self._crashed)
        self.board = Board(self._pick_shock)
        self.solid = Solid(sizing_mode="stretch_both")
        links: dict[str, form.Action] = {"highlight": self._highlight, "sort": self._sort}
        self.forms = {
            name: Form(self._acted, links) for name in ("header", "sidebar", "above", "below")
        }
        self.shown = Shown(Sheet())
        self._drawn: tuple[Any, ...] = ()
        self._new_alerts: list[Note] = []
        self.status: str | None = None
        self._requested = self._showing = 0
        self._shown_view, self._due = "", False
        self.alerts = [
            Note("Left out of the link", text, True) for text in load_query(self.lab, query)
        ]
        if self.display.lesson and set(self.display.changed) <= {"lesson", "step", *_LOOKS}:
            self._go_to(self.display.lesson, self.display.step)
        self.lab.param.watch(self.refresh, "changed")
        self.display.param.watch(self.refresh, [n for n in Display.names() if n not in COSMETIC])
        self.refresh()
        # A quick first result travels with the page; a slow one follows it.
        self.courier.deliver()
        self.lane.wait(_FIRST_RESULT)
        self.courier.deliver()
        self._render()

    @property
    def view(self) -> View:
        return VIEWS[self.display.view]

    def template(self) -> pn.Template:
        template = pn.Template(read_asset("page.html"))
        for name, root in {
            **self.forms,
            "board": self.board.pane,
            "solid": self.solid,
        }.items():
            template.add_panel(name, root)
        template.add_variable("css", read_asset("theme.css") + read_asset("page.css"))
        template.add_variable("icon", base64.b64encode(read_asset("logo.svg").encode()).decode())
        return template

    def refresh(self, *events: Any) -> None:
        """Recompute the visible view, once, however many changes arrive together."""
        if not self._due:
            self._due = True
            self.courier.send(self._submit)

    def close(self, *context: Any) -> None:
        self.lane.close()
        self.exporter.close()
        process.release_memory_soon()

    # From state to work, and from results to the screen.

    def _submit(self) -> None:
        self._due = False
        self._requested += 1
        self.lane.submit(partial(self._work, self.view, Request.of(self.lab), self._requested))

    def _work(self, view: View, request: Request, number: int, job: Job) -> None:
        show = partial(self._show, request.display["view"], number)
        try:
            for shown in view.results(dataclasses.replace(request, report=job.stage)):
                job.draft(partial(show, shown))
        except (InputError, SolveError) as error:
            subject = "Check the settings" if isinstance(error, InputError) else "No solution"
            job.draft(partial(show, Shown(Sheet(notes=[Note(subject, str(error), True)]))))

    def _show(self, view: str, number: int, shown: Shown) -> None:
        self.shown, self._shown_view, self._showing = shown, view, number
        self._render()

    def _set_status(self, text: str | None) -> None:
        if text != self.status:
            self.status = text
            self._render()

    def _crashed(self, error: Exception) -> None:
        text = f"{type(error).__name__}: {error}. Try milder settings."
        problem = Shown(Sheet(notes=[Note("This could not be computed", text, True)]))
        self._show(self.display.view, self._requested, problem)

    def _render(self) -> None:
        display, view = self.display, self.view
        current = self._shown_view == display.view
        shown = self.shown if current else Shown(Sheet())
        sheet, look = view.arranged(shown.sheet, display), Look(display.dark, display.projector)
        solid = self._solid(sheet)
        if current and self._drawn != (drawn := (shown, look, display.highlight, display.three_d)):
            self._drawn = drawn
            if solid is not None:
                self.solid.display(solid, look)
            elif sheet.plots:
                self.board.show(sheet, look, display.highlight)
        query = query_of(self.lab)
        alerts = list(self.alerts)
        if len(query) > MAX_QUERY:
            query = ""
            alerts.append(Note("No link", "This chain is too large for a URL. Save a scenario."))
        self.forms["header"].display(self._header(sheet, query, solid is not None, current))
        self.forms["sidebar"].display([sidebar(self.lab, self._save, self._load)])
        legend = form.html("legend", markup.legend(sheet, display.highlight))
        controls = view.controls(self.lab, shown)
        above = form.group(
            "above",
            "",
            header.lesson_banner(display, self._go_to),
            form.group("controls", "row", *controls, None if shown.heading else legend),
            form.html("heading", shown.heading),
            dataclasses.replace(legend, key="later-legend") if shown.heading else None,
            form.html("notes", markup.notes([*alerts, *sheet.notes]), "notes"),
        )
        self.forms["above"].display([above])
        tables = markup.tables(
            sheet.tables, display.sort if view.sortable else None, display.highlight
        )
        text = tables + markup.paragraph(sheet.caption, "muted") + shown.footer
        self.forms["below"].display([form.html("below", text, "tight" * view.tables_beside)])

    def _header(self, sheet: Sheet, query: str, solid: bool, current: bool) -> list[Control]:
        display = self.display
        rows, self._files = downloads.offers(sheet, display.view, self.lab.label)
        extras = [
            ["", [[key, text]]]
            for key, text in (("link", "Copy the link"), ("python", "Copy as Python"))
        ]
        exports = form.menu(
            "export",
            "Export",
            "Save plots and tables, or copy a script.",
            extras + rows,
            self._export,
        )
        classes = {
            "dark": display.dark,
            "projector": display.projector,
            "no-sidebar": not display.sidebar,
            "stale": not current or (self.status is not None and self._showing != self._requested),
            "solid": solid,
            "no-plots": current and not sheet.plots,
            "beside": self.view.tables_beside and bool(sheet.plots),
        }
        page = {"query": query, "rows": len(sheet.layout) or 2, "lesson": display.lesson}
        page["classes"] = " ".join(name for name, on in classes.items() if on)
        controls = [
            header.bar(display, self._go_to, exports),
            Control(
                "page", "page", page, lambda move: self._go_to(display.lesson, display.step + move)
            ),
        ]
        if self.status is not None:
            text = form.html(
                "progress", f'<div role="status">{markup.paragraph(f"{self.status} …")}</div>'
            )
            cancel = form.button("cancel", "Cancel", "Stop this computation.", self._cancel)
            controls.append(form.group("status", "status", text, cancel))
        return controls

    def _solid(self, sheet: Sheet) -> Surface | None:
        surfaces = [plot for plot in sheet.plots if isinstance(plot, Surface) and plot.linked]
        if not (self.display.three_d and surfaces):
            return None
        return next((s for s in surfaces if s.style == self.display.highlight), surfaces[0])

    # What the visitor does.

    def _acted(self) -> None:
        TURNS.stir(self.lane)
        self.alerts, self._new_alerts = self._new_alerts, []
        self.courier.send(self._render)

    def _pick_shock(self, level: float) -> None:
        self.display.shock_level = level
        self._acted()

    def _highlight(self, style: str) -> None:
        form.assign(self.display.param.highlight, "" if style == self.display.highlight else style)

    def _sort(self, column: str) -> None:
        form.assign(
            self.display.param.sort, f"-{column}" if column == self.display.sort else column
        )

    def _cancel(self) -> None:
        self.lane.cancel()
        note = Note("Cancelled", "What is missing was not computed. Change any setting to go on.")
        shown = self.shown if self._showing == self._requested else Shown(Sheet())
        sheet = dataclasses.replace(shown.sheet, notes=[note, *shown.sheet.notes])
        show = partial(
            self._show, self.display.view, self._requested, dataclasses.replace(shown, sheet=sheet)
        )
        self.lane.submit(lambda job: job.publish(show))

    def _go_to(self, name: str, step: int) -> None:
        if name in LESSONS and 1 <= step <= len(LESSONS[name].steps):
            kept = {key: getattr(self.display, key) for key in _LOOKS}
            place = urlencode({"lesson": name, "step": step, **kept})
            load_query(self.lab, f"{LESSONS[name].steps[step - 1].query}&{place}")

    def _load(self, data: bytes) -> None:
        problems = self.lab.load(parse_scenario(decoded(data)))
        self._new_alerts = [Note("Left out of the file", text, True) for text in problems]

    def _save(self) -> None:
        self._export("scenario")

    def _export(self, key: str) -> None:
        sender = self.forms["header"]
        try:
            if key == "link":
                sender.offer_text("Link to this view", None)
            elif key == "python":
                sender.offer_text(
                    "Python script", python_script(self.lab.scenario(), self.shown.script)
                )
            elif key == "scenario":
                sender.download("scenario.toml", scenario_text(self.lab.scenario()))
            elif key in self._files:
                name, make = self._files[key]
                self.exporter.submit(
                    lambda job: job.publish(partial(sender.download, name, make()))
                )
        except InputError as error:
            self._new_alerts = [Note("Nothing was saved", str(error), True)]


def serve() -> None:
    """Build the page for the session that is being opened."""
    process.prepare()
    pairs = [(key, value) for key, values in pn.state.session_args.items() for value in values]
    dashboard = Dashboard(urlencode(pairs))
    pn.state.on_session_destroyed(dashboard.close)
    dashboard.template().servable(title="GrowthLab")
