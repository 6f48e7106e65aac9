"""Every exhibit at its quick setting, and the numbers that must come out."""

import csv
import dataclasses
import math
from collections import Counter

import pytest
from exhibiting import result
from support import ROOT

from growthlab.figures import elements
from growthlab.figures.export import numbers
from growthlab.figures.palette import Look
from growthlab.figures.sheets import Pair
from growthlab.papers import cache as disk
from growthlab.papers import checks
from growthlab.papers.catalogue import EXHIBITS, compute
from growthlab.papers.exhibit import DIFFERS, PARTLY, Run
from growthlab.papers.report import heading
from growthlab.solvers.files.cache import folder
from growthlab.solvers.files.scenario import model_of
from growthlab.solvers.methods.choice import MethodChoice

every_exhibit = pytest.mark.parametrize(
    "name", [pytest.param(n, marks=pytest.mark.xdist_group(n.split("-")[0])) for n in EXHIBITS]
)


def test_every_figure_and_table_has_an_id():
    counts = {
        "cf-figure-": 7,
        "afr-figure-5.1.": 4,
        "afr-figure-5.2.": 12,
        "afr-figure-5.3.": 2,
        "afr-figure-5.4.": 20,
        "afr-table-4.": 2,
        "afr-table-5.3.": 2,
        "afr-table-5.4.": 2,
        "judd-table-": 2,
        "santos-table-": 23,
        "santos-figure-": 5,
        "notes-table-9.": 5,
        "notes-figure-9.": 3,
    }
    ids = {f"{stem}{n}" for stem, count in counts.items() for n in range(1, count + 1)}
    ids |= {"afr-section-5.5", "judd-section-2", *(f"cf-table-{n}" for n in range(2, 7))}
    assert set(EXHIBITS) >= ids


@every_exhibit
def test_an_exhibit_has_checks_and_settings_and_opens_in_the_lab(name):
    found, setup = result(name), EXHIBITS[name].setup
    assert found.checks
    assert found.settings
    assert len(list(numbers.sheet_rows(found.sheet))) > 1
    model = model_of({"preset": setup.preset, **setup.changes})[1]
    assert not any(MethodChoice.of(method).method.refusal(model) for method in setup.methods)


@every_exhibit
def test_every_published_number_but_a_time_is_checked_once(name):
    shown = [
        (f"{table.title} {column} {row[0]}", cell)
        for table in result(name).sheet.tables
        for row in table.rows
        for column, cell in zip(table.columns, row, strict=True)
        if isinstance(cell, Pair) and not math.isnan(cell.published)
    ]
    unscored = [at for at, cell in shown if not cell.rule and "seconds" not in at.lower()]
    assert unscored == [] or result(name).partial
    checked = Counter(map(id, result(name).cells))
    assert [at for at, cell in shown if cell.rule and checked[id(cell)] != 1] == []


@every_exhibit
@pytest.mark.parametrize("factor", [0, 5, 0.2, -1, math.nan])
def test_a_numeric_check_fails_on_zeros_and_on_wrong_answers(name, factor):
    found = result(name)
    for check in (check for check in found.checks if check.cells and not found.partial):
        wrong = [dataclasses.replace(cell, ours=factor * cell.published) for cell in check.cells]
        assert not checks.numbers("", wrong).holds, check.claim


@every_exhibit
def test_a_quick_verdict_is_the_recorded_one_and_never_better_than_the_full_one(name):
    with (ROOT / "tests" / "data" / "verdicts.csv").open(encoding="utf-8-sig") as file:
        (recorded,) = (row for row in csv.DictReader(file) if row["id"] == name)
    found = result(name)
    assert recorded["quick"] in (recorded["full"], PARTLY, DIFFERS)
    if all(check.holds for check in found.checks if check.timed):  # a busy machine upsets those
        assert found.verdict == recorded["quick"], "Run scripts/scorecard.py if this is intended."


@every_exhibit
def test_an_exhibit_comes_back_whole_from_the_cache_and_can_be_drawn(name):
    disk.save("trial-" + name, result(name))
    saved = disk.load("trial-" + name)
    assert heading(EXHIBITS[name], saved) == heading(EXHIBITS[name], result(name))
    for plot, original in zip(saved.sheet.plots, result(name).sheet.plots, strict=True):
        assert list(map(type, vars(plot).values())) == list(map(type, vars(original).values()))
        assert elements.layers(plot, Look(False, False), "")


def test_the_cache_returns_what_was_computed_and_damage_only_costs_time(tmp_path, monkeypatch):
    monkeypatch.setenv("GROWTHLAB_CACHE", str(tmp_path))
    exhibit = EXHIBITS["judd-section-2"]
    first, again = compute(exhibit, Run()), compute(exhibit, Run())
    assert again.seconds == first.seconds
    assert list(numbers.sheet_rows(again.sheet)) == list(numbers.sheet_rows(first.sheet))
    (saved,) = folder().iterdir()
    saved.write_bytes(saved.read_bytes()[:-20])
    assert compute(exhibit, Run()).checks == first.checks
    monkeypatch.setenv("GROWTHLAB_CACHE", str(saved / "cannot be made"))
    assert compute(exhibit, Run()).checks == first.checks
