"""The interactions that set methods and calibrations side by side."""

import numpy as np
import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("browser")]


def test_the_leaderboard_sorts_and_a_click_highlights_the_method_everywhere(visit):
    visitor = visit("?view=compare")
    expect(visitor.rows).to_have_count(3)
    plot = visitor.plot("Work and precision", lambda plot: len(plot["ys"][0]) >= 4)
    assert (np.diff(plot["xs"][0]) > 0).all()
    assert plot["ys"][0][-1] < plot["ys"][0][0] - 1
    visitor.settle()
    visitor.press("From reference")
    visitor.query("sort=From")
    best_first = visitor.column(0)
    distances = [float(text.replace("−", "-")) for text in visitor.column(5)]
    assert distances == sorted(distances)
    visitor.press("From reference")
    visitor.until(lambda: visitor.column(0) == best_first[::-1])
    visitor.rows.filter(has_text="PEA").locator("td").nth(3).click()
    visitor.tab("Policy")
    for title in ("Consumption", "Tobin"):
        assert visitor.plot(title, lambda p: p["alphas"][1] == 1 > p["alphas"][0] == p["alphas"][2])


def test_one_method_twice_with_different_options(visit):
    visitor = visit("?method=pea-collocation:degree=2")
    visitor.menu("Add a method", "PEA collocation")
    plot = visitor.plot("Consumption", lambda plot: len(plot["ys"]) == 2)
    assert len(set(plot["labels"])) == len(set(plot["colours"])) == 2
    assert plot["ys"][0] != plot["ys"][1]
    visitor.press("Remove PEA collocation")
    assert visitor.plot("Consumption", lambda p: p["labels"] == ["PEA collocation"])


def test_a_pinned_calibration_stays_as_a_ghost(visit):
    visitor = visit("?method=egm")
    (before,) = visitor.plot("Consumption")["ys"]
    visitor.press("Pin")
    visitor.type("Risk aversion", "4")
    plot = visitor.plot("Consumption", lambda plot: len(plot["ys"]) == 2)
    assert plot["ys"][0] == before != plot["ys"][1]
    assert plot["labels"][0].endswith("pinned")
    visitor.press("Unpin")
    assert visitor.plot("Consumption", lambda plot: len(plot["ys"]) == 1)


def test_a_sweep_plots_any_statistic_against_a_parameter(visit):
    visitor = visit("?view=sweep&method=egm&values=4")
    visitor.choose("Vary", "delta")
    visitor.choose("Plot", "mean_k")
    plot = visitor.plot("Mean capital", lambda plot: len(plot["xs"][0]) == 4)
    assert (np.diff(plot["ys"][0]) < 0).all()


def test_one_crosshair_runs_through_all_capital_plots(visit):
    visitor = visit()
    plot = visitor.plot("Consumption")
    visitor.page.mouse.move(*visitor.point(plot, 0.5, 0.5))
    visitor.page.mouse.move(*visitor.point(plot, 0.6, 0.5))
    assert visitor.plot("Tobin", lambda plot: plot["crosshair"])
    assert len({plot["crosshair"] for plot in visitor.plots().values()}) == 1


def test_a_tap_on_a_surface_picks_the_shock_everywhere(visit):
    visitor = visit("?view=accuracy")
    section = visitor.plot("Euler errors at z = −0.23", lambda plot: len(plot["ys"]) == 3)
    assert section["area"] > 10  # the density of capital
    assert section["points"] >= 1  # the nodes
    surfaces = [plot for plot in visitor.plots().values() if not plot["labels"]]
    assert len(surfaces) == 3
    assert len({tuple(plot["scale"]) for plot in surfaces}) == 1
    visitor.page.mouse.click(*visitor.point(surfaces[1], 0.6, 0.25))
    assert visitor.plot("Euler errors at z = 0.23")
    visitor.tab("Policy")
    assert min(visitor.plot("Investment")["ys"][0]) > 0


def test_the_surface_in_three_dimensions_rotates(visit):
    visitor = visit("?view=accuracy&preset=afr-benchmark&method=perturbation")
    visitor.switch("3D")
    solid = visitor.page.locator(".js-plotly-plot")
    expect(solid.locator("canvas").first).to_be_visible()
    visitor.sees("Drag to rotate")
    expect(visitor.page.get_by_text("density of capital")).to_have_count(0)
    eye = "plot => plot._fullLayout.scene._scene.getCamera().eye.x"
    before, box = solid.evaluate(eye), solid.bounding_box()
    mouse, (x, y) = visitor.page.mouse, (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    mouse.move(x, y)
    mouse.down()
    mouse.move(x + 150, y, steps=4)
    mouse.up()
    assert visitor.until(lambda: abs(solid.evaluate(eye) - before) > 0.1)


def test_the_player_steps_through_policy_and_residual_together(visit):
    visitor = visit("?view=iterations&method=pea-collocation:degree=4")
    final, first = visitor.plot("Investment")["ys"]
    residuals = visitor.plot("Euler errors")["ys"][1]
    assert first != final
    visitor.press("Play")
    assert visitor.plot("Investment", lambda plot: plot["ys"][1] == final)
    assert max(visitor.plot("Euler errors")["ys"][1]) < max(residuals) - 0.5
    expect(visitor.page.get_by_role("button", name="Play")).to_be_visible()
