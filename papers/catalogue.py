"""Every exhibit by id, and its computation, cached by inputs and version."""

import dataclasses
import time
from pathlib import Path

import numpy as np

from growthlab.figures.sheets import Note
from growthlab.papers import cache
from growthlab.papers.aruoba import comparisons, errors, surfaces
from growthlab.papers.christiano_fisher import figures, tables
from growthlab.papers.exhibit import SOURCES, Exhibit, Result, Run
from growthlab.papers.judd import exhibits as judd
from growthlab.papers.lecture_notes import exhibits as lecture_notes
from growthlab.papers.santos import approximation, grids
from growthlab.solvers.cautions import collecting
from growthlab.solvers.errors import unknown_name
from growthlab.solvers.files.storage import code_version

_MODULES = figures, tables, comparisons, errors, surfaces, judd, approximation, grids, lecture_notes


def _order(exhibit: Exhibit) -> tuple[int, str, list[int]]:
    text, kind, number = exhibit.id.split("-")
    return list(SOURCES).index(text), kind, [int(part) for part in number.split(".")]


EXHIBITS: dict[str, Exhibit] = {
    exhibit.id: exhibit
    for exhibit in sorted((each for module in _MODULES for each in module.EXHIBITS), key=_order)
}


def exhibit_named(name: str) -> Exhibit:
    if (found := EXHIBITS.get(name.strip().lower())) is None:
        raise unknown_name("exhibit", name, EXHIBITS)
    return found


def compute(exhibit: Exhibit, run: Run, fresh: bool = False) -> Result:
    size = "full" if run.full else "quick"
    key = f"{exhibit.id}-{size}-{code_version()}-{code_version(Path(__file__).parent)[-12:]}"
    if not fresh and (saved := cache.load(key)) is not None:
        return saved
    started = time.perf_counter()
    with np.errstate(all="ignore"), collecting() as doubts:
        result = exhibit.recipe(run)
    notes = [*result.sheet.notes, *(Note("One of the rules", text) for text in doubts)]
    sheet = dataclasses.replace(result.sheet, notes=notes)
    result = dataclasses.replace(result, sheet=sheet, seconds=time.perf_counter() - started)
    cache.save(key, result)
    return result
