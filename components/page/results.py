"""Asks workers for the visible view, and holds what they have sent."""

import dataclasses
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

from growthlab.components.controls.form import Action
from growthlab.components.page import over_budget
from growthlab.components.server import tasks
from growthlab.components.server.document_updates import DocumentUpdates
from growthlab.components.server.jobs import BackgroundJobs, Job
from growthlab.components.server.watched_process import OverBudgetError, WorkerError
from growthlab.components.state.lab import Lab
from growthlab.components.state.outline import Outline
from growthlab.components.views.base import Request, Shown
from growthlab.figures.export.script import each_solution
from growthlab.figures.sheets import Note, Sheet
from growthlab.solvers.errors import InputError

NOTHING = Shown(Sheet())


class Results:
    """`shown` is the newest result. After bad input it is the last good one, `dimmed`, under the
    notes that say what is wrong. `changed` is called on the event loop, and `prepare` off it, as
    soon as a sheet arrives."""

    def __init__(
        self,
        lab: Lab,
        updates: DocumentUpdates,
        changed: Callable[[], None],
        prepare: Callable[[Sheet], None],
    ) -> None:
        self._lab, self._updates, self._changed, self._prepare = lab, updates, changed, prepare
        self._jobs = self._queue(self._set_status)
        self.side_jobs: dict[str, BackgroundJobs] = defaultdict(lambda: self._queue(lambda _: None))
        self.shown = self._good = NOTHING
        self.status: str | None = None
        self.dimmed = self.failed = self._due = False
        self._requested = self._showing = 0
        self._shown_subject: tuple[Any, ...] = ()

    @property
    def current(self) -> bool:
        """Whether `shown` is of this view and this model, though perhaps of other settings."""
        return self._shown_subject == self._subject()

    @property
    def overdue(self) -> bool:
        return self.status is not None and self._showing != self._requested

    @property
    def unsettled(self) -> bool:
        """Whether `shown` is of older settings."""
        return self._due or self._showing != self._requested

    def refresh(self, *events: Any) -> None:
        """Recompute the visible view, once, however many changes arrive together."""
        if not self._due:
            self._due = True
            self._updates.send(self._submit)

    def in_background(self, queue: str, function: Callable[[], Any], then: Action) -> None:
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

    def cancel(self) -> None:
        self._jobs.cancel()
        text = "What is missing was not computed. Change any setting to go on."
        shown = self.shown if self._showing == self._requested else NOTHING
        notes = [Note("Cancelled", text, urgent=True), *shown.sheet.notes]
        shown = dataclasses.replace(
            shown, sheet=dataclasses.replace(shown.sheet, notes=notes, headline="")
        )
        show = partial(self._show, self._subject(), self._requested, shown)
        self._jobs.submit(lambda job: job.publish(show))

    def close(self) -> None:
        for jobs in (self._jobs, *self.side_jobs.values()):
            jobs.close()

    def _queue(self, on_status: Callable[[str | None], None]) -> BackgroundJobs:
        return BackgroundJobs(self._updates.send, on_status, self._crashed, self._updates.abandoned)

    def _subject(self) -> tuple[Any, ...]:
        return self._lab.display.view, self._lab.file and self._lab.file.source.name

    def _submit(self) -> None:
        self._due = False
        self._requested += 1
        show = partial(self._show, self._subject(), self._requested)
        self._jobs.submit(partial(self._work, Request.of(self._lab), show))

    def _work(self, request: Request, show: Callable[[Shown], None], job: Job) -> None:
        latest: dict[str, Any] = {"shown": NOTHING, "script": each_solution("print(solution)")}

        def receive(kind: str, content: Any) -> None:
            latest[kind] = content
            if kind == "outline":
                job.publish(partial(self._take_outline, request.calibration, content))
            elif kind == "shown":
                latest["script"] = content.script
                self._prepare(content.sheet)
                if not (job.superseded and content.sketchy):
                    job.draft(partial(show, content), content.before_a_wait)

        try:
            job.compute(partial(tasks.compute_view, request), receive)
        except OverBudgetError:
            refusal = over_budget.refusal(request, latest["shown"], latest["script"], job.stage)
            job.draft(partial(show, refusal))

    def _take_outline(self, recipe: Any, outline: Outline) -> None:
        if self._lab.file and self._lab.file.source.name == recipe.source.name:
            self._lab.outline = outline

    def _show(self, subject: tuple[Any, ...], number: int, shown: Shown) -> None:
        good = self._good if subject == self._shown_subject else NOTHING
        self.failed, self._good = shown.failed, good if shown.failed else shown
        self.dimmed = shown.failed and bool(good.sheet.plots or good.sheet.tables or good.footer)
        if self.dimmed:
            sheet = dataclasses.replace(good.sheet, notes=shown.sheet.notes, headline="")
            shown = dataclasses.replace(good, sheet=sheet, place=shown.place)
        self.shown, self._shown_subject, self._showing = shown, subject, number
        self._changed()

    def _set_status(self, text: str | None) -> None:
        if text != self.status:
            self.status = text
            self._changed()

    def _crashed(self, error: Exception) -> None:
        cause = error if isinstance(error, WorkerError) else f"{type(error).__name__}: {error}"
        note = Note("This could not be computed", f"{cause}. Try milder settings.", True)
        self._show(self._subject(), self._requested, Shown(Sheet(notes=[note])))
