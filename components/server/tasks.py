"""What pages ask of worker processes. Only plain data comes back."""

import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any

from growthlab.components.server.worker import Send
from growthlab.components.views.base import Request, Shown
from growthlab.components.views.registry import VIEWS
from growthlab.figures.sheets import Note, Sheet
from growthlab.solvers.cautions import collecting
from growthlab.solvers.errors import InputError, SolveError


def compute_view(request: Request, send: Send) -> None:
    request = dataclasses.replace(
        request, report=partial(send, "stage"), offer_script=partial(send, "script")
    )
    try:
        with collecting() as doubts:  # those that the view has not put beside a method
            for shown in VIEWS[request.display["view"]].results(request):
                send("shown", shown.noting(doubts).without_solutions())
    except (InputError, SolveError) as error:
        subject = "Check the settings" if isinstance(error, InputError) else "No solution"
        send("shown", Shown(Sheet(notes=[Note(subject, str(error), True)])))


def call(function: Callable[[], Any], send: Send) -> Any:
    return function()
