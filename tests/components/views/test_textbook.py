"""The textbook's pictures, against closed forms."""

import numpy as np
import pytest
from showing import shown

import growthlab as gl

SAVING = 0.36 * 0.95


def curve(plot, label):
    return next(each for each in plot.curves if each.label.startswith(label))


@pytest.mark.parametrize(
    "model",
    ["preset=brock-mirman", "preset=santos-stochastic", "preset=brock-mirman&shock=two-state"],
)
def test_every_methods_value_is_the_closed_forms(model):
    plot = shown(f"{model}&picture=value&shock_level=0&method=vfi&method=egm")[1].sheet.plots[0]
    exact, own, followed = (each.y for each in plot.curves)
    assert own == pytest.approx(exact, abs=1e-3 * np.ptp(exact))
    assert followed == pytest.approx(exact, abs=1e-3 * np.ptp(exact))


@pytest.mark.parametrize("name", ["cf-1", "afr-benchmark"])
def test_the_value_of_a_good_rule_is_that_of_dynamic_programming(name):
    model = gl.preset(name)
    k, z = model.steady_state.k * np.array([0.8, 1, 1.2]), -0.23 if name == "cf-1" else 0.01
    own, followed = gl.solve(model, "vfi").value(k, z), gl.solve(model).value(k, z, follow=True)
    assert followed == pytest.approx(own, abs=2e-3 * np.ptp(own))


def test_the_players_value_is_a_short_life_at_first_and_the_true_one_at_last():
    query = "preset=brock-mirman&view=iterations&method=vfi:start=zero,multigrid=false&frame="
    first, last = (shown(f"{query}{frame}")[1].sheet.plots[2] for frame in (0, 9999))
    assert curve(first, "Iteration").y == pytest.approx(0, abs=1e-9)
    assert curve(last, "Iteration").y == pytest.approx(curve(last, "Closed form").y, rel=1e-4)


def test_the_staircase_from_far_outside_the_domain_follows_the_closed_form():
    diagram, _ = shown("preset=brock-mirman&picture=dynamics&k0=0.005&method=chebyshev")[
        1
    ].sheet.plots
    steps = curve(diagram, "The path")
    assert (steps.x[0], steps.y[0]) == (0.005, 0.005)
    assert steps.y[1::2] == pytest.approx(SAVING * steps.x[1::2] ** 0.36, rel=1e-4)


def test_responses_are_percentages_of_the_steady_state():
    query = "preset=brock-mirman&view=simulation&series=impulse&method=egm"
    percent, levels = (shown(query + more)[1].sheet.plots[0] for more in ("", "&percent=false"))
    assert (percent.y_label, levels.y_label) == ("% of steady state", "Goods")
    assert percent.curves[0].y[0] == pytest.approx(100 * np.expm1(0.02), rel=1e-6)


def test_the_cycle_table_of_a_constant_saving_rate():
    table = shown("preset=brock-mirman&view=simulation&series=cycle&method=egm")[1].sheet.tables[0]
    assert [row[1] for row in table.rows] == ["Output", "Consumption", "Investment", "Capital"]
    assert np.array([row[4:6] for row in table.rows], float) == pytest.approx(1, abs=1e-6)
    unfiltered = shown("preset=brock-mirman&view=simulation&series=cycle&method=egm&smoothing=0")
    variance = (
        0.02**2 * (1 + 0.36 * 0.9) / (1 - 0.36 * 0.9) / (1 - 0.36**2) / (1 - 0.9**2)
    )  # an AR(2)
    assert unfiltered[1].sheet.tables[0].rows[0][2] == pytest.approx(100 * variance**0.5, rel=1e-3)
    assert table.rows[0][2] < 100 * variance**0.5


def test_burnsides_formula_is_drawn_under_the_global_rule():
    exact, reference, linear = (x.y for x in shown("example=burnside")[1].sheet.plots[0].curves)
    assert reference == pytest.approx(exact, rel=1e-7)
    assert np.abs(linear / exact - 1).min() > 0.01


def test_flat_panels_give_way_and_the_caption_says_so():
    sheet = shown("view=prices&irreversible=false&method=egm")[1].sheet
    assert [plot.title for plot in sheet.plots] == ["Risk-free rate", "Expected return on equity"]
    assert "Tobin's q = 1" in sheet.caption
