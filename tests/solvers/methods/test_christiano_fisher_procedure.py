"""The paper's own spectral Galerkin, and conventional PEA on the Wright-Williams expectation."""

import pickle

import numpy as np
import pytest
from support import closed_form, data, gap

import growthlab as gl
from growthlab.solvers.methods.expectations.pea_conventional import (
    _Regression,
    _regression_fixed_point,
)
from growthlab.solvers.methods.expectations.pea_sample import Sample
from growthlab.solvers.methods.projection.spectral import Design
from growthlab.solvers.methods.shared.domain import automatic_domain
from growthlab.solvers.methods.shared.first_guess import first_guess
from growthlab.solvers.methods.shared.formulations import WrightWilliamsExpectation
from growthlab.solvers.progress import Budget

CASES = data("irreversible")["cases"]
TRUNCATED = {"form": "truncated", "start": "log-linear"}


@pytest.mark.parametrize(
    ("preset", "terms", "points"), [("cf-1", 8, 30), ("cf-3", 8, 30), ("cf-5", 10, 100)]
)
def test_the_truncated_form_meets_the_papers_accuracy_at_its_sizes(preset, terms, points):
    exact, options = CASES[preset], {"degree": terms - 1, "points": points, **TRUNCATED}
    low, *_, high = exact["capital_quantiles_1e-6_2.5_50_97.5_top1e-6"]
    solution = gl.solve(gl.preset(preset), "spectral-galerkin", k_min=low, k_max=high, **options)
    policy = pickle.loads(pickle.dumps(solution)).policy(exact["policy"]["k"], exact["policy"]["z"])
    assert gap(policy.c, exact["policy"]["c"]) < 0.01
    assert gl.moments(solution)["sd_q"] == pytest.approx(exact["moments"]["sd_q"], rel=0.1)
    assert (policy.i >= 0).all()
    assert (policy.i * (1 - policy.q) == 0).all()


def test_the_truncated_form_verifies_that_the_good_state_is_slack():
    with pytest.raises(gl.SolveError, match="negative in the good state"):
        gl.solve(gl.preset("cf-3"), "spectral-galerkin", k_max=3, **TRUNCATED)


def test_the_truncated_form_fails_in_model_7_as_theirs_does():
    with pytest.raises(gl.SolveError, match="binds at every node"):
        gl.solve(gl.preset("cf-7"), "spectral-galerkin", **TRUNCATED)


@pytest.mark.parametrize("preset", ["cf-normal", "afr-benchmark"])
def test_the_truncated_form_names_what_it_needs(preset):
    with pytest.raises(gl.InputError, match="two states"):
        gl.solve(gl.preset(preset), "spectral-galerkin", **TRUNCATED)


def test_wright_williams_by_simulation_gives_the_closed_form():
    """Here beta m' = alpha beta / ((1 - alpha beta) k') in every draw, so there is no noise."""
    model = gl.GrowthModel(delta=1, gamma=1, shock=gl.TwoState(0.5, 0.1))
    solution = gl.solve(model, "pea-conventional", expectation="wright-williams", periods=2000)
    k = model.steady_state.k * np.array([0.95, 1, 1.05])
    assert gap(solution.policy(k, 0.1).c, closed_form(model, k, 0.1)[0]) < 1e-5
    assert solution.details["monotone"]


def test_its_root_is_the_fixed_point_of_its_regressions():
    options = {"expectation": "wright-williams", "periods": 2000, "degree": 2, "tolerance": 1e-9}
    root, damped = (
        gl.solve(gl.preset("cf-4"), "pea-conventional", solver=solver, **options)
        for solver in ("root", "damping")
    )
    k = np.linspace(0.3, 1.5, 9)
    assert gap(root.policy(k, -0.675).c, damped.policy(k, -0.675).c) < 1e-6


@np.errstate(all="ignore")
def test_its_jacobian_is_the_slope_of_the_normal_equations():
    model = gl.preset("cf-1").replace(irreversible=False)
    space = Design(2, 2, polynomials="legendre").space(model, automatic_domain(model))
    sample = Sample(WrightWilliamsExpectation(model), space, 5000, 0, patient=True)
    regression = _Regression(sample, True, sample.under_guess(first_guess(model)))
    root = _regression_fixed_point(regression, 1e-9, 0.7, Budget(1000)).x
    slopes = regression.normal_equations(root)[1]()
    step = 1e-5 * np.arange(1, 7)
    ahead, behind = (regression.normal_equations(root + x)[0] for x in (step, -step))
    assert (ahead - behind) / 2 == pytest.approx(slopes @ step, abs=1e-3 * np.abs(ahead).max())
