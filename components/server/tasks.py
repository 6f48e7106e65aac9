"""What pages ask of worker processes. Only plain data comes back."""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any

from growthlab.components.server.sharing import shared
from growthlab.components.server.worker import Send
from growthlab.components.state.outline import Outline
from growthlab.components.views.base import RESET, RefusalError, Request, Shown
from growthlab.components.views.registry import view_named
from growthlab.components.views.wording import for_the_page
from growthlab.figures.sheets import Fix, Note, Sheet
from growthlab.solvers.cautions import collecting
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.models.equations.model import Recipe


def compute_view(request: Request, send: Send) -> None:
    request = dataclasses.replace(
        request,
        report=partial(send, "stage"),
        offer_script=partial(send, "script"),
        share=partial(shared, send),
    )
    view, recipe = view_named(request.display["view"], request.of_file), request.calibration

    def publish(shown: Shown) -> None:
        notes = [for_the_page(note, recipe) for note in shown.sheet.notes]
        send(
            "shown", dataclasses.replace(shown, sheet=dataclasses.replace(shown.sheet, notes=notes))
        )

    try:
        if view.uses_model and isinstance(recipe, Recipe) and recipe.source.text.strip():
            send("outline", Outline.of(recipe))
        with collecting() as doubts:  # those that the view has not put beside a method
            for shown in view.results(request):
                publish(shown.noting(doubts))
    except (InputError, SolveError) as error:
        publish(Shown(Sheet(notes=[_failure(request, error)]), place=getattr(error, "place", None)))


def call(function: Callable[[], Any], send: Send) -> Any:
    return function()


def _failure(request: Request, error: Exception) -> Note:
    if isinstance(error, RefusalError):
        return Note("Nothing to show", str(error), True, error.fix)
    fix, model = None, request.calibration
    if isinstance(model, str):
        fix = Fix("Return to the preset", RESET)
    elif isinstance(model, Recipe) and (model.changes or model.sizes):
        fix = Fix("Return to the file's values", RESET)
    elif isinstance(model, Recipe):
        fix = Fix("Open the editor", "view=model")
    subject = "Check the settings" if isinstance(error, InputError) else "No solution"
    return Note(
        "A fault in the file" if hasattr(error, "place") else subject, str(error), True, fix
    )
