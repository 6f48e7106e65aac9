"""One visitor's large request must not hurt the others."""

import base64

import numpy as np
import pytest
from playwright.sync_api import expect

import growthlab as gl
from growthlab.components.page.actions import Actions
from growthlab.components.page.sidebar import sidebar
from growthlab.components.state import lab as state
from growthlab.components.views.base import Request

LARGE = {
    "vfi": "method=vfi:points=160000,maximisation=two-variable,multigrid=false",
    "fem-galerkin": "method=fem-galerkin:points=297,shock_points=101,quadrature=100",
    "egm": "view=iterations&method=egm:points=49000,shock_points=101",
}
SLOW = "?preset=afr-extreme&method=egm&method=vfi:points=20000,interpolation=linear,multigrid=false"


def chain_file(states):
    row = ",".join([repr(1 / states) if states < 500 else "0"] * states)
    return "\n".join(f"{z:.5f},{row}" for z in np.linspace(-0.1, 0.1, states)).encode()


@pytest.mark.browser
@pytest.mark.parametrize("method", LARGE)
def test_a_request_over_the_budget_gets_its_script(visit, method):
    visitor = visit(f"?preset=afr-benchmark&{LARGE[method]}")
    visitor.sees("needs more than the 500 MB")
    visitor.sees("use the library")
    script = visitor.download(lambda: visitor.press("Download the script")).decode()
    assert visitor.page.locator("pre").inner_text().strip() == script.strip()
    setup, _, solving = script.partition("for name, options in methods:")
    exec(setup, names := {})
    assert names["model"] == gl.preset("afr-benchmark")
    [(name, options)] = names["methods"]
    assert name == method
    assert f"points={options['points']}," in LARGE[method]
    assert "gl.solve(model, name, **options)" in solving


@pytest.mark.browser
def test_a_long_solve_shows_its_progress_spares_other_pages_and_can_be_cancelled(visit):
    busy, other = visit(SLOW), visit()
    busy.plot("Consumption", lambda plot: len(plot["ys"]) == 1)
    expect(busy.page.get_by_role("status")).to_contain_text("Value")
    before = other.plot("Consumption", lambda plot: len(plot["ys"]) == 3)["ys"]
    other.type("Risk aversion", "3")
    other.plot("Consumption", lambda plot: plot["ys"] != before)
    assert b"Unfinished" in busy.download(lambda: busy.menu("Export", "This view as HTML"))
    busy.press("Cancel")
    busy.sees("Cancelled")
    busy.settle()


@pytest.mark.browser
def test_a_chain_with_too_many_states_is_refused_under_its_button(visit):
    visitor = visit("?shock=chain")
    visitor.upload("Upload a chain", chain_file(990))
    expect(visitor.page.locator(".upload .problem").first).to_contain_text("201")


def test_the_server_never_parses_a_chain_that_a_worker_has_read(monkeypatch):
    lab = state.Lab()
    lab.calibration.shock = "chain"
    [upload] = [
        c for c in sidebar(Actions(lab, print), True, print).children if c.key == "chain-file"
    ]
    parsed = upload.parse(base64.b64encode(chain_file(201)))
    monkeypatch.setattr(state, "parse_chain", None)
    monkeypatch.setattr("growthlab.solvers.files.settings.parse_chain", None)
    upload.action(parsed)
    lab.calibration.gamma = 3.0
    sidebar(Actions(lab, print), True, print)
    model = Request.of(lab).model
    assert (model.gamma, len(model.shock.values)) == (3.0, 201)
