"""What a newcomer meets, on a laptop and on a phone."""

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("browser")]


def test_the_front_door_leads_to_a_paper_and_a_lesson(visit):
    visitor = visit()
    visitor.sees("Solve a macro model")
    expect(visitor.page.get_by_role("tab").first).to_have_text("Model")
    visitor.press("See a paper's figure")
    assert visitor.plot("(1) Investment")
    expect(visitor.page.locator("aside")).to_be_hidden()
    visitor.query("view=papers")
    visitor.page.go_back()
    visitor.menu("Take a lesson", "A first model: Brock and Mirman")
    assert "Closed form" in visitor.plot("Next capital k′")["labels"]


def test_a_warning_is_a_chip_that_opens_on_demand(visit):
    visitor = visit()
    visitor.plot("Consumption", lambda plot: len(plot["ys"]) == 3)
    text = visitor.page.get_by_text("ignores the constraint")
    expect(text).to_be_hidden()
    visitor.open_warning("Perturbation")
    expect(text).to_be_visible()
    visitor.page.get_by_text("PEA is the parameterised").click()
    expect(text).to_be_hidden()


def test_the_menu_groups_describes_and_dims_methods(visit):
    visitor = visit()
    visitor.press("Add a method")
    menu = visitor.page.locator(":popover-open")
    expect(menu.get_by_role("heading", name="Dynamic programming")).to_be_visible()
    expect(menu.get_by_role("button", name="Value iteration")).to_contain_text("Bellman")
    reasons = ["with shocks the economy has no such path", "cannot meet the Kuhn-Tucker"]
    expect(menu.locator(".dimmed")).to_have_count(len(reasons))
    expect(menu.locator(".dimmed")).to_contain_text(reasons)


def test_one_refusal_is_said_once_in_words_and_its_button_mends_it(visit):
    visitor = visit("?preset=santos-chaotic")
    reason = visitor.page.get_by_text("steady state repels, and").locator("visible=true")
    expect(reason).to_contain_text("Endogenous grid; Perturbation")
    expect(reason).to_contain_text("Use Value iteration or PEA collocation")
    visitor.press("Use Value iteration instead")
    assert visitor.plot("Next capital", lambda plot: "Value iteration" in plot["labels"])
    expect(reason).to_have_count(0)


def test_copies_and_edits_have_names_of_their_own(visit):
    visitor = visit("?method=egm&method=egm&method=egm&gamma=2")
    assert visitor.plot("Consumption", lambda plot: len(set(plot["labels"])) == 3)
    chosen = visitor.page.get_by_role("combobox", name="Preset").locator("option:checked")
    expect(chosen).to_contain_text("Edited")
    visitor.choose("Preset", "cf-1")
    expect(visitor.entry("Risk aversion")).to_have_value("1")


def test_a_plot_enlarges_on_a_click(visit):
    visitor = visit()
    small = visitor.plot("Investment")
    visitor.page.mouse.click(*visitor.point(small, 0.5, 0.5))
    assert visitor.plot("Investment", lambda p: p["box"]["width"] > 1.9 * small["box"]["width"])
    visitor.page.keyboard.press("Escape")
    assert visitor.plot("Tobin")
    visitor.tab("Accuracy")
    visitor.page.mouse.click(*visitor.point(visitor.plot("Endogenous grid"), 0.5, 0.04))
    assert visitor.until(lambda: len(visitor.plots()) == 1)
    visitor.press("Show all plots")
    assert visitor.plot("Euler errors at")


def test_the_textbook_pictures_and_their_controls(visit):
    visitor = visit("?preset=brock-mirman&method=egm")
    visitor.choose("Show", "levels")
    assert visitor.plot("Consumption", lambda plot: len(plot["ys"]) == 5)
    expect(visitor.page.get_by_role("combobox", name="Shock shown")).to_have_count(0)
    visitor.choose("Show", "dynamics")
    visitor.type("Start", "0.25")
    assert visitor.plot("Capital over time", lambda plot: plot["ys"][0][0] == 0.25)
    visitor.choose("Show", "value")
    assert visitor.plot("Value function")
    visitor.tab("Simulation")
    visitor.choose("Show", "cycle")
    visitor.sees("Hodrick-Prescott filter with weight 1600")


@pytest.mark.parametrize("query", ["", "?example=irreversible&projector=true"])
def test_a_phone_shows_a_plot_at_once_and_reaches_every_control(visit, query):
    visitor = visit(query, size=(390, 800))
    first = min((visitor.plot(x)["box"] for x in ("Consumption", "")), key=lambda box: box["top"])
    assert visitor.page.locator("header").bounding_box()["height"] < 60
    assert (first["width"] > 350, first["bottom"] < 800) == (True, True)
    for region in ("header", "main"):
        assert visitor.page.locator(region).evaluate("e => e.scrollWidth <= e.clientWidth")
    visitor.press("Model and methods")
    visitor.type("Risk aversion", "3")
    visitor.choose("View", "simulation")
    assert "gamma" in visitor.query("view=simulation")


def test_five_methods_and_a_pin_fit_the_distribution_view(visit):
    methods = "&".join(f"method=egm:points={n}" for n in (40, 50, 60, 70, 80))
    visitor = visit(f"?view=distribution&{methods}&pinned=gamma%3D2")
    box = visitor.plot("Long-run density", lambda plot: len(plot["ys"]) == 10)["box"]
    assert box["bottom"] <= 768
    assert visitor.page.locator(".scroll").first.evaluate("e => e.scrollWidth <= e.clientWidth")
