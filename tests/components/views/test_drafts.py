"""What a view shows before it has finished."""

import pytest
from showing import shown

from growthlab.components.views.base import Request
from growthlab.components.views.registry import view_named
from growthlab.figures.scene import Scene
from growthlab.figures.sheets import PENDING
from growthlab.solvers.errors import SolveError


def has_no_solution(scene):
    raise SolveError("It has stalled.")


@pytest.mark.parametrize("view", ["distribution", "tests"])
def test_without_a_reference_the_methods_are_still_drawn_and_the_lack_is_said(view, monkeypatch):
    lab, whole = shown(f"preset=cf-1&view={view}")
    monkeypatch.setattr(Scene, "reference", property(has_no_solution))
    first, *_, last = view_named(view, False).results(Request.of(lab))
    assert first.sheet.plots[0].curves
    assert [note.text for note in last.sheet.notes if note.error] == ["It has stalled."]
    assert last.sheet.plots[0].curves[-1].y == pytest.approx(whole.sheet.plots[0].curves[-1].y)
    assert not any(note.error for note in whole.sheet.notes)
    assert last.sheet.tables != whole.sheet.tables


@pytest.mark.parametrize("preset", ["cf-1", "notes-markov"])
@pytest.mark.parametrize("view", ["distribution", "tests"])
def test_a_draft_has_the_rows_and_columns_of_the_finished_table(preset, view):
    lab, whole = shown(f"preset={preset}&view={view}")
    (finished,) = whole.sheet.tables
    for draft in view_named(view, False).results(Request.of(lab)):
        (table,) = draft.sheet.tables
        assert list(table.columns) == list(finished.columns)
        assert [row[0] for row in table.rows] == [row[0] for row in finished.rows]
        pending = any(PENDING in row for row in table.rows)
        assert not (pending and "Bold red" in draft.sheet.caption)
    assert not pending


def test_a_sweep_draws_its_whole_range_first():
    lab, whole = shown("preset=cf-1&view=sweep&values=5")
    first, second, third, *_ = view_named("sweep", False).results(Request.of(lab))
    curve, outline = (each.sheet.plots[0].curves[0] for each in (whole, third))
    assert (list(outline.x), list(outline.y)) == (list(curve.x[::2]), list(curve.y[::2]))
    assert [each.sketchy for each in (first, second, third)] == [True, True, False]
