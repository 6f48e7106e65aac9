"""The den Haan-Marcet test, norms, bounds, panels and impulse responses."""

import numpy as np
import pytest
from scipy import stats
from support import reference

import growthlab as gl
from growthlab.solvers.diagnostics.den_haan_marcet import chi_squared_test
from growthlab.solvers.diagnostics.paths import draw_shocks, follow


def test_the_statistic_of_an_accurate_rule_is_chi_squared():
    test = gl.den_haan_marcet(reference("afr-benchmark"), paths=400, periods=1000)
    assert test.degrees_of_freedom == 5
    assert stats.kstest(test.statistics, stats.chi2(5).cdf).pvalue > 0.01


def test_the_statistic_by_hand():
    model = gl.preset("notes-markov")
    solution = gl.solve(model, "perturbation", order=1)
    path = gl.simulate(solution, 300, seed=5)
    k, z, c, y = (path[name].to_numpy() for name in "kzcy")
    later = model.beta * c**-model.gamma * (model.alpha * y / k + 1 - model.delta)
    errors = later[3:] - c[2:-1] ** -model.gamma
    scores = np.column_stack([np.ones(297), k[2:-1], k[1:-2], k[:-3], z[2:-1]]) * errors[:, None]
    lags = np.abs(np.subtract.outer(range(297), range(297)))
    variance = scores.T @ np.maximum(1 - lags / 4, 0) @ scores
    by_hand = scores.sum(axis=0) @ np.linalg.pinv(variance, 1e-13) @ scores.sum(axis=0)
    assert gl.den_haan_marcet(solution, 1, 300, 5).statistics == pytest.approx([by_hand], rel=1e-4)


def test_it_rejects_a_linear_rule_under_large_risk():
    linear = gl.solve(gl.preset("afr-extreme"), "perturbation", order=1)
    assert gl.den_haan_marcet(linear, paths=300).upper_tail > 15


@pytest.mark.parametrize(
    ("preset", "cause"), [("judd-deterministic", "needs a shock"), ("brock-mirman", "not defined")]
)
def test_it_says_when_there_is_no_forecast_error(preset, cause):
    with pytest.raises(gl.InputError, match=cause):
        gl.den_haan_marcet(reference(preset), 10)


def test_norms_are_ordered_and_a_local_rule_is_better_inside():
    norms = gl.euler_norms(gl.solve(gl.preset("judd-stochastic"), "perturbation"))
    assert norms["max"] > norms["l2"] > norms["l1"] > norms["inner_l1"] + 0.5


def test_the_integrated_error_is_the_mean_along_a_long_path():
    solution = gl.solve(gl.preset("notes-markov"), "perturbation", order=1)
    path = gl.simulate(solution, 200_000)
    mean = np.abs(gl.euler_errors(solution, path.k, path.z)).mean()
    assert gl.integrated_euler_error(solution) == pytest.approx(mean, rel=0.02)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_santoss_bounds_exceed_the_actual_errors(order):
    bounds = gl.santos_bounds(gl.solve(gl.preset("santos-stochastic"), "perturbation", order=order))
    assert 0 < bounds.policy_error < bounds.policy_bound
    assert 0 < bounds.value_error < bounds.value_bound


def test_panels_share_their_shocks():
    one, other = (
        gl.simulate(gl.solve(gl.preset("cf-1"), method), 50, paths=7)
        for method in ("egm", "perturbation")
    )
    assert one.z.equals(other.z)
    assert not one.k.equals(other.k)
    assert one.index.levshape == (7, 50)


def test_the_impulse_response_in_the_closed_form_case():
    model = gl.preset("brock-mirman")
    a, rho, t = model.alpha, model.shock.rho, np.arange(20)
    exact = model.steady_state.k * np.expm1(0.05 * (rho**t - a**t) / (rho - a))
    response = gl.impulse_response(reference("brock-mirman"), 0.05, 20)
    assert response.k.to_numpy() == pytest.approx(exact, abs=1e-12)


def test_a_large_panel_tested_in_blocks_gives_each_path_the_same_statistic():
    solution = gl.solve(gl.preset("afr-benchmark"), "perturbation")
    whole = chi_squared_test([follow(solution, draw_shocks(solution.model, 500, 1100, 0))])
    assert gl.den_haan_marcet(solution, 1100).statistics == pytest.approx(whole.statistics)
