"""What must not go wrong in front of a class."""

import sys

import psutil
import pytest
from browsing import Visitor
from playwright.sync_api import expect
from serving import free_port, served
from support import ROOT

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("browser")]

LESSON = """
title = "Mine <b>"
[[steps]]
text = "Patient."
query = "http://localhost:5006/app?preset=cf-1&method=egm"
[[steps]]
ask = "And now?"
text = "Impatient."
query = "beta=0.9&method=egm"
"""


def test_a_lost_server_shows_and_the_page_comes_back_with_its_state(browser, tmp_path):
    command, port = [sys.executable, "-m", "panel", "serve", "app.py"], free_port()
    with served(command, ROOT, tmp_path / "first", port=port) as (address, server):
        visitor = Visitor(browser, address, "?view=prices")
        banner = visitor.page.get_by_text("Connection lost")
        visitor.type("Risk aversion", "3")
        visitor.query("gamma=3")
        # A frozen server closes nothing, like a network that has gone.
        psutil.Process(server.pid).suspend()
        try:
            visitor.switch("Minus reference")
            expect(visitor.page.locator("body.waiting")).to_have_count(1)
            expect(banner).to_be_visible()
        finally:
            psutil.Process(server.pid).resume()
        expect(banner).to_be_hidden()
        before = visitor.plot("Risk-free rate minus", lambda plot: len(plot["ys"]) == 3)
        visitor.query("difference")
        server.kill()
        expect(banner).to_be_visible()
        assert visitor.page.locator("aside").evaluate("e => e.inert")
    with served(command, ROOT, tmp_path / "second", port=port):
        expect(banner).to_be_hidden()
        visitor.wait_for_page()
        assert visitor.plot("Risk-free rate minus", lambda plot: plot["ys"] == before["ys"])
        visitor.page.go_back()
        expect(visitor.page.get_by_role("checkbox", name="Minus reference")).not_to_be_checked()
        visitor.context.close()


def test_back_and_forward_undo_and_redo_and_a_drag_is_one_step(visit):
    visitor = visit()
    opening = visitor.plot("Consumption", lambda plot: len(plot["ys"]) == 3)["ys"]
    visitor.page.get_by_role("slider", name="Risk aversion").evaluate(
        """async slider => {
          for (slider.value of [2, 3, 4]) {
            slider.dispatchEvent(new Event("input"))
            await new Promise(resolve => setTimeout(resolve, 250))
          }
        }"""
    )
    visitor.query("gamma=4")
    visitor.tab("Prices")
    visitor.query("prices")
    visitor.page.go_back()
    assert visitor.plot("Consumption", lambda plot: plot["ys"] != opening)
    visitor.page.go_back()
    assert visitor.plot("Consumption", lambda plot: plot["ys"] == opening)
    visitor.page.go_forward()
    expect(visitor.entry("Risk aversion")).to_have_value("4")
    visitor.page.go_forward()
    assert visitor.plot("Risk-free rate")


def test_bad_input_marks_its_field_and_keeps_the_plots_dimmed(visit):
    visitor = visit()
    before = visitor.plot("Consumption", lambda plot: len(plot["ys"]) == 3)["ys"]
    visitor.type("Discount factor", "1.2")
    visitor.type("Risk aversion", "2")
    expect(visitor.page.locator("#body")).to_have_css("opacity", "0.25")
    expect(visitor.page.locator("[aria-invalid=true]")).to_have_value("1.2")
    assert visitor.plot("Consumption")["ys"] == before
    visitor.press("Return to the preset")
    expect(visitor.page.locator("#body")).to_have_css("opacity", "1")
    expect(visitor.page.locator("[aria-invalid=true]")).to_have_count(0)


def test_a_lecturers_own_lesson_asks_reveals_travels_and_can_be_undone(visit):
    visitor = visit("?gamma=7")
    visitor.open_files("Lessons", "Open a lesson file", {"mine.toml": LESSON.encode()})
    visitor.sees("Mine <b>, 1 of 2")
    visitor.press("Next")
    visitor.sees("And now?")
    expect(visitor.entry("Discount factor")).to_have_value("0.992638")
    student = visit(visitor.query("asking=true"))
    student.press("Reveal")
    student.sees("Impatient.")
    expect(student.entry("Discount factor")).to_have_value("0.9")
    visitor.press("Return to my settings")
    expect(visitor.entry("Risk aversion")).to_have_value("7")


def test_a_crowded_lesson_step_leaves_the_plots_room_on_a_projector(visit):
    visitor = visit("?lesson=tails&step=3&projector=true")
    assert visitor.plot("Consumption", lambda plot: len(plot["ys"]) == 3)["box"]["height"] > 200
