"""No key of a scenario file is dropped in silence."""

import warnings

import pytest
from support import ROOT

import growthlab as gl
from growthlab.components.state.display import Display
from growthlab.solvers.files.scenario import DISPLAY_KEYS, parse_scenario

SAVED = (ROOT / "tests" / "data" / "scenario-format-1.toml").read_text(encoding="utf-8")


@pytest.fixture
def load(tmp_path):
    def loaded(text):
        (tmp_path / "scenario.toml").write_text(text, encoding="utf-8")
        return gl.load_scenario(tmp_path / "scenario.toml")

    return loaded


def test_the_library_knows_the_dashboards_controls():
    assert sorted(DISPLAY_KEYS) == sorted(Display.names())


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('methods = ["vfi"]', r"'methods' has no effect under \[display\]. Move it above"),
        ("γ = 3", r"'γ' has no effect under \[display\]. Move it under \[model\]"),
        ("projecter = true", "'projecter'. Did you mean 'projector'"),
    ],
)
def test_a_line_appended_to_a_saved_file_is_reported(line, message, load):
    with pytest.warns(UserWarning, match=message) as caught:
        scenario = load(f"{SAVED}{line}\n")
    assert len(caught) == 1
    assert scenario.model == parse_scenario(SAVED).model


def test_a_saved_file_gives_no_warning_and_an_upload_is_told_once(load):
    with warnings.catch_warnings(action="error"):
        load(SAVED)
        uploaded = parse_scenario(f'{SAVED}methods = ["vfi"]')
    (problem,) = Display().load(uploaded.display)
    assert "'methods'" in problem


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[pinned]\ngama = 2", r"Under \[pinned\]: Unknown setting 'gama'"),
        ("[pinned]\nview = 'prices'", r"'view' has no effect under \[pinned\]"),
        ("[model]\nmethods = ['vfi']", r"'methods' has no effect under \[model\]"),
        ("[model]\ngamma = 2\ngamma = 3\nbeta = 0.9", "'gamma' twice"),
        ("methods = ['egm']\nmethods = [\n'vfi',\n]", "'methods' twice"),
        ("[model]\n[model]", "model.* twice"),
        ("preset = 'cf-1'\n[model]\npreset = 'cf-2'", "preset twice"),
        ("[display]\nview = 'prices'\nView = 'policy'", "'View' twice"),
        ("methods = ['egm:points=50,points=60']", "'points' twice"),
        ("[[methods]]\nname = 'egm'\npoints = 50\nPoints = 60", "'Points' twice"),
        ("x = [" + "1," * 500_000 + "]", "far more entries"),
        ("a." * 20_000 + "a = 1", "too many dots"),
    ],
    ids=lambda text: text[:20],
)
def test_other_unused_keys_are_errors(text, cause, load):
    with pytest.raises(gl.InputError, match=cause):
        load(text)


def test_the_largest_chains_survive_saving(tmp_path):
    chain = gl.AR1(0.5, 0.01).discretize(201, "tauchen")
    model = gl.GrowthModel(shock=gl.MarkovChain(chain.values, chain.transition))
    gl.Scenario(model, pinned=model).save(tmp_path / "large.toml")
    loaded = gl.load_scenario(tmp_path / "large.toml")
    assert loaded.model == loaded.pinned == model


def test_an_array_has_no_row_numbers(load):
    assert load("chain = [[0, 0.9, 0.1], [1, 0.2, 0.8]]").model.shock.values == (0, 1)
