"""Links, files and scripts, and visitors who share a server."""

import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from growthlab.cli import main

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("browser")]


def test_the_link_reproduces_the_view(visit):
    first = visit()
    first.type("Risk aversion", "2,5")
    first.menu("Add a method", "PEA Galerkin")
    first.tab("Prices")
    first.switch("Minus reference")
    first.press("Dark theme")
    query = first.query("dark=true")
    assert first.copied("Copy the link").endswith(query)
    seen, again = (
        visitor.plot("Risk-free rate minus", lambda plot: len(plot["ys"]) == 4)
        for visitor in (first, visit(query))
    )
    assert [seen[key] for key in ("ys", "labels", "ink")] == [
        again[key] for key in ("ys", "labels", "ink")
    ]


def test_a_bad_link_value_is_reported_and_the_rest_load(visit):
    visitor = visit("?beta=2&gama=5&alpha=0.4&view=prices&theme=purple")
    visitor.sees("beta must lie in")
    visitor.sees("Did you mean 'gamma'")
    assert visitor.entry("Capital share").input_value() == "0.4"
    assert visitor.plot("Risk-free rate")


def test_a_saved_scenario_opens_in_another_page_and_on_the_command_line(visit, tmp_path, capsys):
    first = visit("?preset=afr-benchmark&gamma=5&method=perturbation:order=3&view=prices")
    saved = first.download(lambda: first.press("Save"))
    second = visit()
    second.upload("Load a scenario", b"[model]\ngama = 2")
    second.sees("Did you mean 'gamma'")
    second.upload("Load a scenario", saved)
    assert second.plot("Risk-free rate")["ys"] == first.plot("Risk-free rate")["ys"]
    (tmp_path / "saved.toml").write_bytes(saved)
    assert main(["solve", str(tmp_path / "saved.toml")]) == 0
    assert capsys.readouterr().out.startswith("perturbation: converged")


def test_a_chain_can_be_pasted_or_uploaded(visit):
    visitor = visit("?method=egm")
    visitor.choose("Shock", "chain")
    shown = visitor.page.get_by_role("combobox", name="Shock shown").locator("option")
    visitor.entry("Markov chain").fill("-0,2\t0,5\t0,5\n0,3\t0,5\t0,5")
    visitor.entry("Markov chain").blur()
    expect(shown).to_have_text(["z = −0.2", "z = 0.3"])
    rows = "".join(f"{z};0,333;0,333;0,333\r\n" for z in ("-0,1", "0", "0,1"))
    visitor.upload("Upload a chain", f"z;low;mid;high\r\n\r\n{rows}".encode("utf-16"))
    expect(shown).to_have_text(["z = −0.1", "z = 0", "z = 0.1"])
    visitor.upload("Upload a chain", b"0" * 3_000_000)
    visitor.sees("larger than the limit")
    expect(shown).to_have_count(3)


def test_plots_and_tables_export(visit):
    visitor = visit("?view=distribution")
    plot = visitor.plot("Long-run density", lambda plot: len(plot["ys"]) == 3)
    visitor.settle()

    def export(item):
        return visitor.download(lambda: visitor.menu("Export", item))

    assert export("Long-run density of capital as PNG").startswith(b"\x89PNG")
    assert b"Long-run density of capital</text>" in export("Long-run density of capital as SVG")
    data = pd.read_csv(io.BytesIO(export("Long-run density of capital as CSV")))
    assert np.allclose(
        data["Long-run density of capital (Density)"], np.ravel(plot["ys"]), rtol=1e-12
    )
    assert "γ = 1," in data["calibration"][0]
    assert data["link"][0] == visitor.page.url
    assert len(pd.read_csv(io.BytesIO(export("Moments as CSV")))) == 11
    assert rb"Mean return on equity (\%)" in export("Moments as LaTeX")


def test_the_copied_script_prints_the_plotted_numbers(visit):
    visitor = visit("?gamma=3&method=egm:points=50")
    plot = visitor.plot("Consumption")
    script = visitor.copied("Copy as Python")
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert f"{plot['xs'][0][0]:.6f}  {plot['ys'][0][0]:.6f}" in printed


def test_a_label_stays_text(visit):
    visitor, label = visit(), "<b id=mine>A & B</b>"
    visitor.type("Name", label)
    again = visit(visitor.query("label="))
    assert again.entry("Name").input_value() == label
    other = visit("?method=<b id=mine>x</b>")
    other.sees("<b id=mine>")
    expect(other.page.locator("#mine")).to_have_count(0)


def test_pages_keep_their_own_state_and_a_long_solve_holds_up_no_other(visit):
    slow = "vfi:points=20000,interpolation=linear,multigrid=false"
    busy, other = visit(f"?preset=afr-extreme&method={slow}"), visit()
    before = other.plot("Consumption")["ys"]
    other.type("Risk aversion", "3")
    assert other.plot("Consumption", lambda plot: plot["ys"] != before)
    expect(busy.page.get_by_role("status")).to_be_visible()
    assert busy.entry("Risk aversion").input_value() == "50"
