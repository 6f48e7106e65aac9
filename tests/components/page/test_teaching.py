"""Lessons, themes, the keyboard and screen sizes."""

import itertools

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("browser")]


def test_a_lesson_sets_the_controls_step_by_step(visit):
    visitor = visit()
    visitor.menu("Lessons", "Runge and Chebyshev nodes")
    visitor.sees("1 of 4")
    assert visitor.plot("Error with 5 nodes")
    visitor.press("Next")
    assert visitor.plot("Error with 11 nodes")
    visitor.page.keyboard.press("PageDown")
    assert visitor.plot("Error with 21 nodes")
    visitor.press("Close the lesson")
    expect(visitor.page.get_by_text("3 of 4")).to_have_count(0)
    assert visitor.entry("Nodes").input_value() == "21"


def test_the_dark_theme_and_projector_mode(visit):
    visitor = visit()
    ink, body = visitor.plot("Consumption")["ink"], visitor.page.locator("body")
    expect(body).to_have_css("background-color", "rgb(255, 255, 255)")
    visitor.press("Dark theme")
    expect(body).to_have_css("background-color", "rgb(20, 23, 27)")
    assert visitor.plot("Consumption", lambda plot: plot["ink"] != ink)
    expect(visitor.entry("Capital share")).to_have_css("color", "rgb(236, 239, 242)")
    expect(visitor.page.get_by_role("tab").first).to_have_css("color", "rgb(255, 255, 255)")
    visitor.press("Projector mode")
    expect(body).to_have_css("font-size", "20px")


def test_a_refusal_takes_the_dark_themes_light_red(visit):
    visitor = visit("?example=hansen&view=prices&dark=true")
    expect(visitor.page.locator(".note.error")).to_have_css("color", "rgb(255, 138, 128)")


def test_the_keyboard_moves_sliders_and_tabs(visit):
    visitor = visit()
    before = visitor.plot("Consumption")["ys"]
    visitor.page.get_by_role("slider", name="Capital share").press("ArrowRight")
    assert visitor.plot("Consumption", lambda plot: plot["ys"] != before)
    assert visitor.entry("Capital share").input_value() == "0.31"
    visitor.page.get_by_role("tab", name="Policy").press("ArrowRight")
    assert visitor.plot("Risk-free rate")


def test_every_control_has_help(visit):
    visitor = visit()
    visitor.press("Options of PEA collocation")
    visitor.sees("Degree in capital")
    bare = visitor.page.locator("input, select, button").evaluate_all(
        """all => all.filter(el => el.getRootNode().querySelector("[data-help]") && el.offsetWidth
          && !el.closest("[data-help], [title]")).map(el => el.outerHTML)"""
    )
    assert bare == []
    visitor.entry("Depreciation").hover()
    expect(visitor.page.get_by_role("tooltip")).to_contain_text("wears out")


@pytest.mark.parametrize(
    ("size", "query"),
    [
        ((1366, 768), ""),
        ((1366, 768), "?projector=true"),
        ((1920, 1080), "?projector=true"),
        ((820, 1180), ""),
    ],
    ids=["laptop", "small projector", "projector", "tablet"],
)
def test_nothing_is_clipped_and_the_legend_covers_no_plot(visit, size, query):
    visitor = visit(query, size=size)
    visitor.plot("Tobin")
    legend = visitor.page.locator("main .legend").evaluate(
        "e => e.getBoundingClientRect().toJSON()"
    )
    boxes = [legend, *(plot["box"] for plot in visitor.plots().values())]
    for box in boxes:
        assert box["right"] <= size[0]
        assert box["bottom"] <= size[1]
    assert min(box["width"] for box in boxes) > 240
    for a, b in itertools.combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
        assert min(across, down) < 1
    for region in ("header", "aside", "main"):
        assert visitor.page.locator(region).evaluate("e => e.scrollWidth <= e.clientWidth")


def test_the_moments_fit_beside_the_density_on_a_laptop(visit):
    visitor = visit("?view=distribution")
    expect(visitor.page.get_by_role("cell", name="not defined")).to_be_visible()
    visitor.settle()
    box = visitor.page.locator("table").bounding_box()
    assert box["x"] + box["width"] <= 1366
    assert box["y"] + box["height"] <= 768
