"""Bringing a model file, in the browser."""

import base64

import numpy as np
import pytest
from model_files import RBC, edited
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("browser")]


def saves(visitor, share):
    """Whether the global rule for capital comes to be the closed form with this saving rate."""

    def matches(plot):
        exact = share * np.array(plot["xs"][-2]) ** 0.3
        return np.allclose(plot["ys"][-2], exact, rtol=1e-7)

    return visitor.plot("k", lambda plot: len(plot["ys"]) > 1 and matches(plot))


def test_a_dropped_file_is_solved_judged_moved_pinned_and_shared(visit):
    visitor = visit()
    text = edited("beta = 0.95;", '@#include "beta.inc"')
    visitor.drop({"beta.inc": "beta = 0.95;", "mine.mod": text})
    assert saves(visitor, 0.3 * 0.95)
    visitor.sees("The linear rule is furthest from the global one in")
    visitor.press("Pin")
    visitor.type("beta", "0,9")
    assert len(saves(visitor, 0.3 * 0.9)["ys"]) == 4
    assert len(saves(visit(visitor.query("beta")), 0.3 * 0.9)["ys"]) == 4
    other = visit()
    other.upload("Load a scenario", visitor.download(lambda: visitor.press("Save")))
    assert saves(other, 0.3 * 0.9)


def test_a_faulty_upload_opens_in_the_editor_at_its_line_and_can_be_mended(visit):
    visitor = visit()
    faulty = edited("c + k", "c + kk").encode("utf-16")
    visitor.open_files("Bring your model", "Open a Dynare file", {"mine.mod": faulty})
    visitor.sees("mine.mod, line 9")
    mark = visitor.page.locator(".under mark")
    assert mark.evaluate("e => Math.round(e.offsetTop / e.offsetHeight)") == 8
    visitor.entry("Model file").fill(RBC + "forecast;")
    expect(visitor.page.locator(".formulas svg")).to_have_count(3)
    expect(mark).to_be_hidden()
    expect(visitor.page.get_by_role("row", name="k 0.166421")).to_be_visible()
    visitor.sees("Skipped")
    visitor.page.wait_for_timeout(1200)  # edits in quicker succession are one step of the history
    mended = visitor.query("view=model")
    visitor.entry("Model file").fill(edited("rho = 0.9", "rho = 1.1"))
    visitor.sees("Blanchard")
    visitor.until(lambda: visitor.query("view=model") != mended)
    visitor.page.go_back()
    expect(visitor.entry("Model file")).to_have_value(RBC + "forecast;")


def test_a_pasted_model(visit):
    visitor = visit()
    visitor.menu("Bring your model", "Paste a model")
    visitor.entry("Model file").fill(RBC)
    visitor.tab("Policy")
    assert saves(visitor, 0.3 * 0.95)


def test_a_preset_becomes_equations_and_a_preset_again(visit):
    visitor = visit("?preset=brock-mirman&alpha=0.3")
    visitor.press("Edit the equations")
    visitor.sees("Euler equation, line")
    visitor.tab("Policy")
    rule = visitor.plot("Capital at", lambda plot: len(plot["ys"]) == 2)
    assert rule["ys"][0] == pytest.approx(0.285 * np.array(rule["xs"][0]) ** 0.3, rel=1e-7)
    visitor.choose("Preset", "cf-1")
    assert visitor.plot("Tobin", lambda plot: len(plot["ys"]) == 3)


def test_a_gallery_model_opens_local_then_global_with_its_binding_region(visit):
    visitor = visit()
    visitor.menu("Bring your model", "Saving with a borrowing limit")
    assert "Reference" not in visitor.plot("Consumption (c)")["labels"]
    visitor.sees("Solving the model globally")
    assert visitor.plot("Consumption (c)", lambda p: "Reference" in p["labels"])["hatched"] == 1
    visitor.sees("a constraint binds")


def test_variables_axes_and_sliders_are_chosen_by_name(visit):
    visitor = visit("?example=nk-small&method=perturbation:order=1")
    visitor.press("Variables")
    visitor.page.get_by_role("checkbox", name="Gross inflation").click()
    visitor.page.keyboard.press("Escape")
    visitor.choose("Horizontal axis", "d(-1)")
    before = visitor.plot("Gross inflation", lambda plot: plot["axis"].endswith("d(-1)"))
    visitor.page.get_by_role("searchbox", name="Find a parameter").fill("persistence")
    expect(visitor.page.locator("aside").get_by_role("slider")).to_have_count(1)
    visitor.drag("rho", 0.3)
    assert visitor.plot("Gross inflation", lambda plot: plot["ys"] != before["ys"])


def test_every_view_of_a_file_draws(visit):
    visitor = visit("?example=hansen&values=3")
    for tab, title in [
        ("Accuracy", "Error of the worst equation at"),
        ("Distribution", "Output"),
        ("Compare", "Work and precision"),
        ("Simulation", "Consumption"),
        ("Iterations", "The solver's own"),
        ("Sweep", "Investment"),
    ]:
        visitor.tab(tab)
        visitor.settle()
        assert visitor.plot(
            title, lambda p: np.isfinite(p["ys"][-1]).all() and np.ptp(p["ys"][-1]) > 0
        )
    visitor.tab("Prices")
    visitor.press("Go to Policy")
    visitor.query("example=hansen&method")
    assert visitor.plot("Output", lambda plot: plot["axis"].endswith("k(-1)"))


def test_a_value_without_a_solution_marks_its_field(visit):
    visitor = visit("?example=hansen")
    visitor.sees("The linear rule is furthest")
    visitor.type("rho", "1.2")
    expect(visitor.entry("rho")).to_have_attribute("aria-invalid", "true")
    expect(visitor.page.locator("html.dimmed")).to_have_count(1)
    visitor.press("Return to the file's values")
    expect(visitor.page.locator("html.dimmed")).to_have_count(0)


def test_huge_shocks_offer_their_fix(visit):
    visitor = visit()
    visitor.drop({"mine.mod": edited("stderr 0.02", "stderr 1")})
    visitor.open_warning("Perturbation")
    visitor.page.locator("details[open]").get_by_role(
        "button", name="Divide the shocks by 100"
    ).click()
    expect(visitor.entry("Size of e")).to_have_value("0.01")


def test_a_model_too_long_for_a_link_says_so_and_survives_a_reload(visit):
    visitor = visit()
    noise = base64.b64encode(np.random.default_rng(0).bytes(40_000)).decode()
    visitor.drop({"long.mod": f"// {noise}\n{RBC}"})
    assert saves(visitor, 0.3 * 0.95)
    visitor.type("beta", "0.9")
    visitor.menu("Export", "Copy the link")
    visitor.sees("too large for a web address")
    visitor.page.wait_for_function("history.state.growthlab.includes('beta')")
    visitor.page.reload()
    visitor.wait_for_page()
    assert saves(visitor, 0.3 * 0.9)


def test_a_files_names_stay_text(visit):
    visitor, name = visit(), "<b id=mine>$$x$$</b>"
    text = edited(
        "var c", f"var c (long_name='{name}')", "alpha beta", f"alpha (long_name='{name}') beta"
    )
    visitor.drop({"<i id=mine>.mod": text})
    assert "$$" not in visitor.plot("<b id=mine>")["title"]
    visitor.tab("Model")
    expect(visitor.page.get_by_role("cell", name=name)).to_be_visible()
    expect(visitor.page.locator("#mine")).to_have_count(0)
