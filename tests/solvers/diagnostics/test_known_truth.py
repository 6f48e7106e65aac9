"""Each diagnostic where the answer is known: the reference passes, and worse rules score worse."""

import warnings

import numpy as np
import pytest
from support import reference

import growthlab as gl
from growthlab.solvers.batch.monte_carlo import exact_statistics, percent_errors
from growthlab.solvers.diagnostics.compare import SCORES, ranking_notes
from growthlab.solvers.diagnostics.moments import STATISTICS

every_preset = pytest.mark.parametrize("preset", gl.presets())
NO_FORECAST_ERRORS = ("deterministic", "chaotic", "santos-stochastic", "brock-mirman")


def crude(preset):
    if preset == "santos-chaotic":
        return gl.solve(gl.preset(preset), "vfi", points=20, interpolation="linear")
    return gl.solve(gl.preset(preset), "perturbation", order=1)


def with_warnings(function, *arguments):
    with warnings.catch_warnings(record=True, action="always") as caught:
        return function(*arguments), " ".join(str(warning.message) for warning in caught)


@every_preset
def test_the_reference_beats_a_crude_rule_or_a_note_says_why(preset):
    exact, rough = reference(preset), crude(preset)
    ours, said = with_warnings(gl.euler_norms, exact)
    assert not said
    assert ours["inner_max"] <= np.log10(exact.details["accuracy"])
    theirs, _ = with_warnings(gl.euler_norms, rough)
    assert all(ours[name] < theirs[name] for name in ours)
    ours, _ = with_warnings(gl.integrated_euler_error, exact)
    theirs, said = with_warnings(gl.integrated_euler_error, rough, exact)
    assert ours <= exact.details["accuracy"]
    assert "cannot rank" in said if "deterministic" in preset else ours < theirs
    assert with_warnings(gl.moments, exact)[1] == ""
    if not exact.model.constrained:
        bounds, _ = with_warnings(gl.santos_bounds, rough, exact)
        assert 0 < bounds.policy_error < bounds.policy_bound
        assert 0 < bounds.value_error < bounds.value_bound


@pytest.mark.parametrize("preset", [p for p in gl.presets() if not p.endswith(NO_FORECAST_ERRORS)])
def test_an_accurate_rule_passes_the_den_haan_marcet_test(preset):
    accurate = gl.solve(gl.preset(preset), "egm")
    test, said = with_warnings(gl.den_haan_marcet, accurate, 100)
    assert test.distance < 19  # Kolmogorov and Smirnov's 5% point for two samples of 100
    assert test.distance <= with_warnings(gl.den_haan_marcet, crude(preset), 100)[0].distance + 1
    assert ("χ² does not hold" in said) == (preset in ("cf-5", "cf-7"))


def test_the_linear_rule_loses_where_chi_squared_prefers_it():
    with pytest.warns(UserWarning, match="χ² does not hold"):
        exact, linear = (gl.den_haan_marcet(s, 300) for s in (reference("cf-5"), crude("cf-5")))
    assert linear.upper_tail < exact.upper_tail
    assert exact.distance == 0
    assert linear.distance > 11  # the same 5% point, for samples of 300


def test_a_model_without_forecast_errors_cannot_rank_rules():
    with pytest.warns(UserWarning, match="cannot rank"):
        assert np.isnan(gl.den_haan_marcet(crude("brock-mirman"), 20).distance)


@pytest.mark.parametrize("method", ["reference", "vfi"])
def test_the_logistic_map_has_the_arcsine_density(method):
    solution = gl.solve(gl.preset("santos-chaotic"), method)
    k = np.linspace(0, 1, 201)
    exact = 2 / np.pi * np.arcsin(np.sqrt(k))
    # Mass is placed to within a few of a thousand cells.
    assert gl.stationary_distribution(solution).cdf(k) == pytest.approx(exact, abs=5e-3)
    found = gl.moments(solution)
    assert (found["mean_k"], found["sd_k"]) == pytest.approx((0.5, 100 / 8**0.5), rel=5e-3)


def test_a_rule_with_a_false_resting_point_is_named():
    solution = gl.solve(gl.preset("santos-chaotic"), "pea-collocation")
    assert gl.simulate(solution, 5, k0=1e-7).k.iloc[-1] == 0  # the logistic map would leave
    with pytest.warns(UserWarning, match="trapped"):
        gl.moments(solution)


@pytest.mark.parametrize(
    "preset", ["judd-deterministic", "santos-deterministic", "notes-irreversible"]
)
@pytest.mark.parametrize("method", ["pea-collocation", "fem-galerkin", "vfi"])
def test_accurate_moments_are_not_divided_by_rounding_noise(preset, method):
    found = gl.moments(gl.solve(model := gl.preset(preset), method))
    errors = percent_errors(np.array([found[name] for name in STATISTICS]), exact_statistics(model))
    assert np.abs(errors).max() < 10  # the standard of Christiano and Fisher


def test_a_statistic_that_should_be_zero_can_still_miss():
    exact = exact_statistics(gl.preset("notes-irreversible"))
    assert percent_errors(np.append(exact[:-1], 15), exact)[-1] == 15


def test_scores_that_disagree_get_a_note():
    scores = {"smooth": (1e-5, 1e-5, 1e-3), "jagged": (1e-4, 1e-5, 1e-4), "poor": (1, 1, 1)}
    named = {name: dict(zip(SCORES, row, strict=True)) for name, row in scores.items()}
    notes = ranking_notes(named, reference("cf-1"))
    assert list(notes) == ["smooth"]
    assert "smaller Euler errors than jagged" in notes["smooth"]


@pytest.mark.parametrize("judge", [gl.santos_bounds, gl.integrated_euler_error])
def test_another_models_solution_is_no_yardstick(judge):
    with pytest.raises(gl.InputError, match="different models"):
        judge(reference("judd-stochastic"), reference("afr-benchmark"))


def test_a_response_that_a_grid_cannot_resolve_says_so():
    model = gl.GrowthModel(beta=0.96, gamma=3, alpha=0.3, delta=0.04, shock=gl.AR1(0.85, 0.003))
    with pytest.warns(UserWarning, match="too rough"):
        gl.impulse_response(gl.solve(model, "policy-iteration", points=100), size=0.001)
    with warnings.catch_warnings(action="error"):
        gl.impulse_response(gl.solve(model, "chebyshev"), size=0.001)
