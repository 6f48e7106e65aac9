"""`gl.plot`: a view of solutions that the user already has."""

import dataclasses
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

import holoviews as hv

from growthlab.components.state.display import Display
from growthlab.components.views.base import Request, traces_of
from growthlab.components.views.registry import view_named
from growthlab.figures import elements
from growthlab.figures.palette import Look
from growthlab.solvers.cautions import caution
from growthlab.solvers.errors import InputError, shortened
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.solution import Solution
from growthlab.solvers.text import known_name

_VIEWS = ("policy", "prices", "accuracy", "distribution", "simulation")


def layout_of(given: Any, name: str, settings: Mapping[str, Any]) -> hv.Layout:
    solutions = list(given) if isinstance(given, Iterable) else [given]
    if not solutions or not all(isinstance(each, Solution) for each in solutions):
        raise InputError(f"Expected a solution or a list of them, not {shortened(given)}.")
    if len({solution.model for solution in solutions}) > 1:
        raise InputError("The solutions are of different models. Plot each model, and add them.")
    display, view = (
        Display(),
        view_named(known_name("view", name, _VIEWS), solutions[0].of_equations),
    )
    if problems := display.load({key: x for key, x in settings.items() if x is not None}):
        raise InputError(" ".join(problems))
    bare = traces_of([MethodChoice.behind(solution) for solution in solutions])
    traces = [dataclasses.replace(x, solution=s) for x, s in zip(bare, solutions, strict=True)]
    model = getattr(solutions[0].model, "recipe", solutions[0].model)
    *_, shown = view.results(Request(model, {}, None, traces, display.param.values()))
    notes = [f"{note.subject}: {note.text}" for note in shown.sheet.notes]
    if not shown.sheet.plots:
        raise InputError(" ".join(notes))
    caution(*notes)
    backend = "plotly" if display.three_d and name == "accuracy" else "bokeh"
    _load(backend)
    hv.Store.set_current_backend(backend)
    return elements.layout(shown.sheet, Look(), display.highlight, display.three_d)


@cache
def _load(backend: str) -> None:
    """In a notebook this also sends the library's JavaScript."""
    hv.extension(backend, logo=False)
