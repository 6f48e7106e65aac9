"""Every exhibit by id, and its computation, cached by inputs and version."""

import dataclasses
import time
from pathlib import Path

import numpy as np

from growthlab.figures.sheets import Note
from growthlab.papers import aruoba, cache, christiano_fisher, judd, santos
from growthlab.papers.exhibit import Exhibit, Result, Run
from growthlab.papers.lecture_notes import exhibits as lecture_notes
from growthlab.papers.texts import TEXTS
from growthlab.solvers.cautions import collecting
from growthlab.solvers.errors import InputError, unknown_name
from growthlab.solvers.files.storage import code_version

_MODULES = christiano_fisher, aruoba, judd, santos, lecture_notes


def _order(exhibit: Exhibit) -> tuple[int, str, list[int]]:
    text, kind, number = exhibit.id.split("-")
    return list(TEXTS).index(text), kind, [int(part) for part in number.split(".")]


EXHIBITS: dict[str, Exhibit] = {
    exhibit.id: exhibit
    for exhibit in sorted((each for module in _MODULES for each in module.EXHIBITS), key=_order)
}


def exhibit_named(name: str) -> Exhibit:
    if name.strip().lower() == "cf-table-1":
        raise InputError("cf-table-1 has no numbers to recompute. It is in docs/methods.md.")
    if (found := EXHIBITS.get(name.strip().lower())) is None:
        raise InputError(f"{unknown_name('exhibit', name, EXHIBITS)} `reproduce --list` has all.")
    return found


def cached(exhibit: Exhibit, run: Run) -> Result | None:
    return cache.load(_key(exhibit, run))


def compute(exhibit: Exhibit, run: Run, fresh: bool = False) -> Result:
    if not fresh and (saved := cached(exhibit, run)) is not None:
        return saved
    started = time.perf_counter()
    with np.errstate(all="ignore"), collecting() as doubts:
        result = exhibit.recipe(run)
    notes = [*result.sheet.notes, *(Note("One of the rules", text) for text in doubts)]
    sheet = dataclasses.replace(result.sheet, notes=notes)
    quick = "Quick run. " * (not run.full and bool(result.scope) and "Quick" not in result.scope)
    seconds = time.perf_counter() - started
    result = dataclasses.replace(result, sheet=sheet, scope=quick + result.scope, seconds=seconds)
    cache.save(_key(exhibit, run), result)
    return result


def _key(exhibit: Exhibit, run: Run) -> str:
    version = f"{code_version()}-{code_version(Path(__file__).parent)[-12:]}"
    return f"{exhibit.id}-{'full' if run.full else 'quick'}-{run.seed}-{version}"
