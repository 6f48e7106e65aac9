import dataclasses

import numpy as np
import pytest
from playwright.sync_api import expect
from support import gap

import growthlab as gl
from growthlab.components.page.actions import Actions
from growthlab.components.state.lab import Lab

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("browser")]


def test_opens_solved_with_the_kink_in_sight(visit):
    visitor = visit()
    investment = visitor.plot("Investment")
    assert len(investment["labels"]) == 3
    share_at_zero = np.mean(np.array(investment["ys"][0]) == 0)
    assert 0.2 < share_at_zero < 0.8
    plots = visitor.plots().values()
    assert len({(*plot["x_range"], *plot["colours"]) for plot in plots}) == 1


def test_every_view_draws(visit):
    visitor = visit()
    for tab, title in [
        ("Prices", "Risk-free rate"),
        ("Accuracy", "Euler errors at"),
        ("Distribution", "Long-run density"),
        ("Simulation", "Output"),
        ("Tests", "Den Haan-Marcet"),
        ("Compare", "Work and precision"),
        ("Sweep", "Equity premium"),
        ("Iterations", "Euler errors"),
        ("Interpolation", "Largest error as"),
    ]:
        visitor.tab(tab)
        assert visitor.plot(title, lambda p: all(np.isfinite(y).all() for y in p["ys"]))
        assert visitor.plot(title, lambda p: np.ptp(p["ys"][0]) > 0)
    visitor.tab("Papers")
    visitor.page.get_by_role("button", name="Figure 2").first.click()
    assert visitor.plot("(1) Investment", lambda p: np.ptp(p["ys"][0]) > 0)


def test_a_slider_changes_the_plotted_data_to_the_librarys_numbers(visit):
    visitor = visit()
    before = visitor.plot("Consumption")["ys"]
    visitor.drag("Risk aversion", 0.12)
    after = visitor.plot("Consumption", lambda plot: plot["ys"][0] != before[0])
    gamma = float(visitor.entry("Risk aversion").input_value())
    exact = gl.solve(gl.preset("cf-1").replace(gamma=gamma)).policy(after["xs"][0], -0.23)
    assert gamma > 3
    assert gap(after["ys"][0], exact.c) < 1e-4


def test_a_bad_typed_value_is_explained_and_can_be_mended(visit):
    visitor = visit()
    visitor.type("Discount factor", "1.5")
    visitor.sees("beta must lie in (0, 1)")
    visitor.type("Discount factor", "high")
    visitor.sees("must be a number")
    visitor.type("Discount factor", "0.9")
    assert visitor.plot("Consumption", lambda plot: plot["x_range"][1] < 15)


def test_a_method_that_does_not_apply_says_why_while_the_others_draw(visit):
    visitor = visit()
    visitor.menu("Add a method", "Chebyshev projection")
    visitor.sees("cannot meet the Kuhn-Tucker")
    assert len(visitor.plot("Consumption")["labels"]) == 3
    visitor.switch("Irreversible investment")
    assert visitor.plot("Consumption", lambda plot: len(plot["labels"]) == 4)


def test_presets_options_and_differences(visit):
    visitor = visit()
    visitor.choose("Preset", "afr-benchmark")
    assert 0.25 < visitor.plot("Labour")["ys"][0][0] < 0.4
    visitor.switch("Minus reference")
    rough = visitor.plot("Consumption c minus")["ys"][1]
    visitor.press("Options of PEA collocation")
    visitor.type("Degree in capital", "9")
    fine = visitor.plot("Consumption c minus", lambda plot: "degree 9" in plot["labels"][1])["ys"][
        1
    ]
    assert np.abs(fine).max() < 1e-8 < np.abs(rough).max()


def test_interpolation_follows_its_slider(visit):
    visitor = visit()
    visitor.tab("Interpolation")
    assert visitor.plot("Uniform nodes: largest error 1.9")
    visitor.type("Nodes", "21")
    assert visitor.plot("Uniform nodes: largest error 60")
    assert visitor.plot("Chebyshev nodes: largest error 0.015")


def test_a_failing_method_shows_its_reason_and_the_controls_keep_their_values(visit):
    visitor = visit("?gamma=3&method=egm:max_iterations=2&method=pea-collocation")
    visitor.sees("“Iteration limit” = 2")
    assert visitor.plot("Consumption")["labels"] == ["PEA collocation"]
    assert visitor.entry("Risk aversion").input_value() == "3"


def test_the_chaotic_model_has_its_own_plots(visit):
    plot = visit("?preset=santos-chaotic&method=vfi&method=pea-collocation").plot(
        "Next capital", lambda plot: len(plot["ys"]) == 3
    )
    k = np.array(plot["xs"][0])
    assert np.abs(np.array(plot["ys"]) - 4 * k * (1 - k)).max() < 1e-3


def test_the_equations_follow_the_model_and_every_method_has_a_card(visit):
    visitor = visit("?view=model")
    visitor.sees("Kuhn-Tucker")
    expect(visitor.page.locator(".card")).to_have_count(len(gl.methods()))
    expect(visitor.page.locator(".equations svg")).to_have_count(6)
    visitor.switch("Irreversible investment")
    expect(visitor.page.locator(".equations svg")).to_have_count(5)


def test_explosive_paths_are_counted_on_screen(visit):
    visitor = visit(
        "?preset=afr-extreme&method=perturbation:order=5&view=simulation&series=densities"
    )
    visitor.open_warning("Perturbation")
    visitor.sees("of 200 simulated paths explode")


def test_an_exhibit_shows_the_published_numbers_and_opens_in_the_lab(visit):
    visitor = visit("?view=papers")
    visitor.sees("Journal of Economic Dynamics and Control")
    visitor.page.get_by_role("button", name="Table 9.1").click()
    visitor.sees("Coefficients: 10 of 10 match to the printed digits")
    visitor.sees("Stated in the text")
    visitor.press("Open in the lab")
    assert "Chebyshev" in visitor.plot("Consumption")["labels"][0]
    assert visitor.entry("Risk aversion").input_value() == "1.5"


def test_a_papers_surface_turns_in_3d(visit):
    visitor = visit("?view=papers&exhibit=afr-figure-5.4.1")
    visitor.switch("3D")
    expect(visitor.page.locator(".js-plotly-plot canvas").first).to_be_visible()
    visitor.press("Overview")
    visitor.sees("Five texts, recomputed")


def test_a_saved_papers_view_opens_on_what_it_showed():
    lab = Lab()
    actions = Actions(lab, None)
    lab.display.view = "papers"
    saved = lab.scenario()
    actions.open(dataclasses.replace(saved, display={"view": "papers"}))  # as format 1 was written
    assert lab.display.exhibit == "cf-figure-2"
    actions.open(saved)
    assert lab.display.exhibit == "overview"


def test_a_full_size_exhibit_shows_progress_and_can_be_cancelled(visit):
    visitor = visit("?view=papers&exhibit=cf-table-3&full=true")
    expect(visitor.page.get_by_role("status")).to_contain_text("of 500")
    visitor.press("Cancel")
    visitor.sees("Cancelled")
    visitor.settle()
