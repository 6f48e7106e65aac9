import numpy as np
import pytest
from support import gap

import growthlab as gl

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
        ("Interpolation", "Largest error as"),
    ]:
        visitor.tab(tab)
        assert all(np.isfinite(y).all() and np.ptp(y) > 0 for y in visitor.plot(title)["ys"])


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
    visitor.page.get_by_label("Irreversible investment").first.click()
    assert visitor.plot("Consumption", lambda plot: len(plot["labels"]) == 4)


def test_presets_options_and_differences(visit):
    visitor = visit()
    visitor.choose("cf-1", "afr-benchmark")
    assert 0.25 < visitor.plot("Labour")["ys"][0][0] < 0.4
    visitor.page.get_by_label("Minus reference").first.click()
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
