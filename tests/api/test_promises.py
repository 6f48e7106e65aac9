"""Programs, links and files from every release keep working. Never edit a release's record."""

import json

import pytest
from showing import shown
from support import ROOT
from surface import surface

import growthlab as gl
from growthlab.components.state.lab import Lab
from growthlab.components.state.link import load_query

RELEASES = ROOT / "tests" / "data" / "releases"


def broken(old, new, place=""):
    """What `old` offers and `new` does not."""
    if not isinstance(old, dict):
        kept = {"at least": new.__le__, "at most": new.__ge__, "required": new.__le__}
        if kept.get(place.rpartition("/")[2], new.__eq__)(old) is not True and old != new:
            yield f"{place} was {old!r} and is {new!r}"
        return
    for key in old:
        yield from (
            broken(old[key], new[key], f"{place}/{key}") if key in new else [f"{place}/{key}"]
        )
    if place.endswith("arguments"):
        yield from (f"{place}/{key} is new" for key in new.keys() - old if new[key]["required"])


@pytest.mark.parametrize("record", sorted(RELEASES.glob("*.json")), ids=lambda path: path.stem)
def test_all_that_a_release_offered_is_still_there(record):
    assert list(broken(json.loads(record.read_text(encoding="utf-8")), surface())) == []


@pytest.mark.parametrize(
    "new",
    [
        {},
        {"arguments": {"a": {"required": True, "position": 0}}},
        {"arguments": {"a": {"required": False, "position": 1}}},
        {"arguments": {"a": {"required": False, "position": 0}, "b": {"required": True}}},
    ],
)
def test_a_break_is_noticed(new):
    assert list(broken({"arguments": {"a": {"required": False, "position": 0}}}, new))


@pytest.mark.parametrize("record", sorted(RELEASES.glob("*.links")), ids=lambda path: path.stem)
def test_released_links_load_whole(record):
    for query in record.read_text(encoding="utf-8").split():
        assert load_query(Lab(), query) == [], query


def test_a_released_link_means_what_it_meant():
    lab, result = shown("preset=cf-2&gamma=5&method=egm&method=perturbation:order=3&view=prices")
    assert lab.scenario().model == gl.preset("cf-2").replace(gamma=5)
    assert list(map(str, lab.scenario().methods)) == ["egm", "perturbation:order=3"]
    assert "Risk-free rate" in [plot.title for plot in result.sheet.plots]


def test_a_scenario_of_format_1_opens_whole():
    scenario = gl.load_scenario(ROOT / "tests" / "data" / "scenario-format-1.toml")
    chain = gl.MarkovChain([-0.2, 0, 0.2], [[0.5, 0.5, 0], [0.25, 0.5, 0.25], [0, 0.5, 0.5]])
    assert scenario.model == gl.preset("cf-1").replace(gamma=2.5, shock=chain)
    assert scenario.pinned == gl.preset("afr-benchmark")
    assert (scenario.label, scenario.preset) == ("Week 3: γ = 2.5", "cf-1")
    assert [(choice.name, choice.options) for choice in scenario.methods] == [
        ("egm", {"points": 80}),
        ("pea-collocation", {"degree": 4, "expectation": "wright-williams"}),
    ]
    assert scenario.display == {"view": "prices", "difference": True, "shock_level": 0.5}
    assert (lab := Lab()).load(scenario) == []
    assert lab.scenario() == scenario
