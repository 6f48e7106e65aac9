"""One visitor's page: the wiring from state to background work to what is on screen."""

import base64
import dataclasses
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any
from urllib.parse import urlencode

import panel as pn

from growthlab.assets import read_asset
from growthlab.components.controls import form
from growthlab.components.controls.form import Control
from growthlab.components.controls.form_component import Form
from growthlab.components.page import downloads, header, over_budget
from growthlab.components.page.plot_grid import PlotGrid
from growthlab.components.page.sidebar import sidebar
from growthlab.components.page.surface_3d import Surface3D, plotly_parts
from growthlab.components.server import process, tasks
from growthlab.components.server.document_updates import DocumentUpdates
from growthlab.components.server.jobs import BackgroundJobs, Job
from growthlab.components.server.watched_process import OverBudgetError, WorkerError
from growthlab.components.state.display import COSMETIC, Display
from growthlab.components.state.lab import Lab
from growthlab.components.state.lessons import LESSONS
from growthlab.components.state.link import MAX_QUERY, load_query, query_of
from growthlab.components.views.base import Request, Shown, View
from growthlab.components.views.registry import VIEWS
from growthlab.figures import markup
from growthlab.figures.export.script import each_solution, python_script
from growthlab.figures.palette import Look
from growthlab.figures.sheets import Note, Sheet, Surface
from growthlab.solvers.errors import InputError
from growthlab.solvers.files.scenario import Scenario, scenario_text
from growthlab.solvers.files.settings import settings_in_use

_LOOKS = ("dark", "projector", "sidebar")


class Dashboard:
    def __init__(self, query: str = "") -> None:
        self.lab, self.updates = Lab(), DocumentUpdates()
        self.display = self.lab.display
        self.jobs = BackgroundJobs(
            self.updates.send, self._set_status, self._crashed, self.updates.abandoned
        )
        self.side_jobs: dict[str, BackgroundJobs] = defaultdict(
            lambda: BackgroundJobs(
                self.updates.send, lambda text: None, self._crashed, self.updates.abandoned
            )
        )
        self.grid = PlotGrid(self._pick_shock)
        self.surface_3d = Surface3D(sizing_mode="stretch_both")
        links: dict[str, form.Action] = {"highlight": self._highlight, "sort": self._sort}
        self.forms = {
            name: Form(self._acted, partial(self._in_background, name), links)
            for name in ("header", "sidebar", "above", "below")
        }
        self.shown = Shown(Sheet())
        self._drawn: tuple[Any, ...] = ()
        self._pinned_size: tuple[object, int] = None, 0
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
        self.updates.deliver()  # the work starts now, and its results follow the page
        self._render()

    @property
    def view(self) -> View:
        return VIEWS[self.display.view]

    def template(self) -> pn.Template:
        template = pn.Template(read_asset("page.html"))
        for name, root in {
            **self.forms,
            "grid": self.grid.pane,
            "surface_3d": self.surface_3d,
        }.items():
            template.add_panel(name, root)
        template.add_variable("css", read_asset("theme.css") + read_asset("page.css"))
        template.add_variable("icon", base64.b64encode(read_asset("logo.svg").encode()).decode())
        return template

    def refresh(self, *events: Any) -> None:
        """Recompute the visible view, once, however many changes arrive together."""
        if not self._due:
            self._due = True
            self.updates.send(self._submit)

    def close(self, *context: Any) -> None:
        self.jobs.close()
        for jobs in self.side_jobs.values():
            jobs.close()
        process.release_memory_soon()

    # From state to work, and from results to the screen.

    def _submit(self) -> None:
        self._due = False
        self._requested += 1
        self.jobs.submit(partial(self._work, Request.of(self.lab), self._requested))

    def _work(self, request: Request, number: int, job: Job) -> None:
        show = partial(self._show, request.display["view"], number)
        latest: dict[str, Any] = {
            "shown": Shown(Sheet()),
            "script": each_solution("print(solution)"),
        }

        def receive(kind: str, content: Any) -> None:
            latest[kind] = content
            if kind == "shown":
                latest["script"] = content.script
                job.draft(partial(show, content))

        try:
            job.compute(partial(tasks.compute_view, request), receive)
        except OverBudgetError:
            refusal = over_budget.refusal(request, latest["shown"], latest["script"], job.stage)
            job.draft(partial(show, refusal))

    def _in_background(self, queue: str, function: Callable[[], Any], then: form.Action) -> None:
        """Read or write a file in a worker. `then` gets the result, or an `InputError`."""

        def work(job: Job) -> None:
            try:
                result = job.compute(partial(tasks.call, function))
            except OverBudgetError:
                result = InputError(f"This file {over_budget.TOO_LARGE}. Use the library.")
            except (InputError, WorkerError) as error:
                result = InputError(str(error))
            job.publish(partial(then, result))

        self.side_jobs[queue].submit(work)

    def _show(self, view: str, number: int, shown: Shown) -> None:
        self.shown, self._shown_view, self._showing = shown, view, number
        self._render()

    def _set_status(self, text: str | None) -> None:
        if text != self.status:
            self.status = text
            self._render()

    def _crashed(self, error: Exception) -> None:
        cause = error if isinstance(error, WorkerError) else f"{type(error).__name__}: {error}"
        text = f"{cause}. Try milder settings."
        problem = Shown(Sheet(notes=[Note("This could not be computed", text, True)]))
        self._show(self.display.view, self._requested, problem)

    def _render(self) -> None:
        display, view = self.display, self.view
        current = self._shown_view == display.view
        if current and not self.grid.can_show(self.shown.sheet):
            current = False
            self.side_jobs["figures"].submit(partial(self._build_figures, self.shown.sheet))
        shown = self.shown if current else Shown(Sheet())
        sheet, look = view.arranged(shown.sheet, display), Look(display.dark, display.projector)
        surface_3d = self._shown_in_3d(sheet)
        if current and self._drawn != (drawn := (shown, look, display.highlight, display.three_d)):
            self._drawn = drawn
            if surface_3d is not None:
                self.side_jobs["3D"].submit(partial(self._build_3d, surface_3d, look))
            elif sheet.plots:
                self.grid.show(sheet, look, display.highlight)
        query = self._link_query()
        alerts = list(self.alerts)
        if query is None:
            query = ""
            alerts.append(Note("No link", "This chain is too large for a URL. Save a scenario."))
        self.forms["header"].display(self._header(sheet, query, surface_3d is not None, current))
        self.forms["sidebar"].display([sidebar(self.lab, self._save, self._load)])
        legend = form.html("legend", markup.legend(sheet, display.highlight))
        controls, sender = view.controls(self.lab, shown), self.forms["header"]
        above = form.group(
            "above",
            "",
            header.lesson_banner(display, self._go_to),
            form.group("controls", "row", *controls, None if shown.heading else legend),
            form.html("heading", shown.heading),
            dataclasses.replace(legend, key="later-legend") if shown.heading else None,
            form.html("notes", markup.notes([*alerts, *sheet.notes]), "notes"),
            over_budget.script_buttons(shown.library_script, sender.offer_text, sender.download),
        )
        self.forms["above"].display([above])
        tables = markup.tables(
            sheet.tables, display.sort if view.sortable else None, display.highlight
        )
        text = tables + markup.paragraph(sheet.caption, "muted") + shown.footer
        self.forms["below"].display([form.html("below", text, "tight" * view.tables_beside)])

    def _build_figures(self, sheet: Sheet, job: Job) -> None:
        self.grid.prepare(sheet)
        job.publish(self._render)

    def _build_3d(self, surface: Surface, look: Look, job: Job) -> None:
        job.publish(partial(self.surface_3d.param.update, plotly_parts(surface, look)))

    def _link_query(self) -> str | None:
        """None if it is too long. A large chain is slow to spell out, so that is remembered."""
        lab, calibration = self.lab, self.lab.calibration
        own = calibration.adjustable and calibration.shock == "chain"
        if own and len(calibration.chain) > MAX_QUERY:
            return None
        if lab.pinned is not self._pinned_size[0]:
            chain = settings_in_use(lab.pinned).get("chain", "") if lab.pinned else ""
            self._pinned_size = lab.pinned, len(chain)
        if self._pinned_size[1] > MAX_QUERY:
            return None
        query = query_of(lab)
        return query if len(query) <= MAX_QUERY else None

    def _header(self, sheet: Sheet, query: str, surface_3d: bool, current: bool) -> list[Control]:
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
            "surface_3d": surface_3d,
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

    def _shown_in_3d(self, sheet: Sheet) -> Surface | None:
        surfaces = [plot for plot in sheet.plots if isinstance(plot, Surface) and plot.linked]
        if not (self.display.three_d and surfaces):
            return None
        return next((s for s in surfaces if s.style == self.display.highlight), surfaces[0])

    # What the visitor does.

    def _acted(self) -> None:
        self.alerts, self._new_alerts = self._new_alerts, []
        self.updates.send(self._render)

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
        self.jobs.cancel()
        note = Note("Cancelled", "What is missing was not computed. Change any setting to go on.")
        shown = self.shown if self._showing == self._requested else Shown(Sheet())
        sheet = dataclasses.replace(shown.sheet, notes=[note, *shown.sheet.notes])
        show = partial(
            self._show, self.display.view, self._requested, dataclasses.replace(shown, sheet=sheet)
        )
        self.jobs.submit(lambda job: job.publish(show))

    def _go_to(self, name: str, step: int) -> None:
        if name in LESSONS and 1 <= step <= len(LESSONS[name].steps):
            kept = {key: getattr(self.display, key) for key in _LOOKS}
            place = urlencode({"lesson": name, "step": step, **kept})
            load_query(self.lab, f"{LESSONS[name].steps[step - 1].query}&{place}")

    def _load(self, scenario: Scenario) -> None:
        problems = self.lab.load(scenario)
        self._new_alerts = [Note("Left out of the file", text, True) for text in problems]

    def _save(self) -> None:
        self._export("scenario")

    def _export(self, key: str) -> None:
        sender = self.forms["header"]
        try:
            if key == "link":
                sender.offer_text("Link to this view", None)
            elif key == "python":
                script = python_script(self.lab.scenario(), self.shown.script)
                sender.offer_text("Python script", script)
            elif key == "scenario":
                self._download("scenario.toml", partial(scenario_text, self.lab.scenario()))
            elif key in self._files:
                self._download(*self._files[key])
        except InputError as error:
            self._new_alerts = [Note("Nothing was saved", str(error), True)]

    def _download(self, name: str, make: Callable[[], str | bytes]) -> None:
        def send(content: str | bytes | InputError) -> None:
            if isinstance(content, InputError):
                self.alerts = [Note("Nothing was saved", str(content), True)]
                self._render()
            else:
                self.forms["header"].download(name, content)

        self._in_background(name, make, send)  # in its own queue, so that no other file cancels it


def serve() -> None:
    """Build the page for the session that is being opened."""
    process.prepare()
    pairs = [(key, value) for key, values in pn.state.session_args.items() for value in values]
    dashboard = Dashboard(urlencode(pairs))
    pn.state.on_session_destroyed(dashboard.close)
    dashboard.template().servable(title="GrowthLab")
