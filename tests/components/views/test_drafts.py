"""A view's first picture does not wait for the reference."""

import pytest
from showing import shown

from growthlab.components.views.base import Request
from growthlab.components.views.registry import view_named
from growthlab.figures.scene import Scene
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
