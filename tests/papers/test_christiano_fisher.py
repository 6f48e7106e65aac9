"""Christiano and Fisher's exhibits against independent values."""

import dataclasses

import numpy as np
import pytest
from exhibiting import curves, pairs, result

import growthlab as gl
from growthlab.papers.checks import numbers
from growthlab.papers.christiano_fisher import biases
from growthlab.papers.exhibit import Run
from growthlab.solvers.cautions import collecting
from growthlab.solvers.diagnostics.moments import sampling_errors

pytestmark = pytest.mark.xdist_group("cf")


def test_marcets_expectation_has_a_kink_and_wright_williamss_has_none():
    jumps = {name: np.abs(np.diff(c.y)).max() for name, c in curves("cf-figure-7", 2).items()}
    assert jumps["dE/dk"] > 5 * jumps["dV/dk′"]


def test_model_7_gives_the_independent_recomputation():
    """On capital from 1 to 26: Figure 6's largest error, and Table 4's equity bias at N = 3."""
    assert pairs("cf-figure-6")[1, 0, 0] == pytest.approx(0.0114, abs=1e-4)
    assert pairs("cf-table-4")[5, -2, 0] == pytest.approx(-31.2, abs=0.1)


def test_a_few_solves_score_no_bias_and_the_papers_number_scores_them_all(monkeypatch):
    assert len(result("cf-table-3").cells) == 77
    few = {name: column._replace(full=column.quick) for name, column in biases._MODELS.items()}
    monkeypatch.setattr(biases, "_MODELS", few)
    with np.errstate(all="ignore"), collecting():
        checks = biases._table_3(Run(full=True)).checks
    assert sum(len(check.cells) for check in checks) == 4 * 77
    for check in checks:
        zeros = [dataclasses.replace(cell, ours=0.0) for cell in check.cells]
        assert not numbers("", zeros).holds


def test_figure_7s_errors_vanish_at_the_nodes():
    curve, nodes = result("cf-figure-7").sheet.plots[0].curves
    assert np.abs(nodes.y).max() < 0.01 * np.abs(curve.y).max()


def test_the_noise_of_a_sample_is_the_binomial_one_where_every_bad_shock_binds():
    errors = sampling_errors(gl.solve(gl.preset("cf-6")), 100_000)
    assert errors["binding_percent"] == pytest.approx(50 / 100_000**0.5, rel=3 / 120**0.5)
