import math

import numpy as np
import pytest
from support import closed_form, gap, reference

import growthlab as gl


def test_euler_error_of_a_linear_rule_by_hand():
    model = gl.preset("judd-deterministic")
    linear = gl.solve(model, "perturbation", order=1)
    today = linear.policy(0.7)
    payoff = 1 + model.alpha * model.tfp * today.k_next ** (model.alpha - 1)
    implied = linear.policy(today.k_next).c * (model.beta * payoff) ** (-1 / model.gamma)
    assert gl.euler_errors(linear, 0.7) == pytest.approx(1 - implied / today.c, rel=1e-9)


def test_euler_error_is_small_where_the_constraint_binds():
    solution = reference("cf-1")
    policy = solution.policy(38, -0.23)
    assert policy.i == 0
    assert policy.multiplier == pytest.approx((1 - policy.q) / policy.c)
    assert policy.multiplier > 0
    assert abs(gl.euler_errors(solution, 38, -0.23)) < 1e-6


def test_returns_in_the_closed_form_case():
    model, k, z = gl.preset("brock-mirman"), 0.2, 0.03
    rho, sigma = model.shock.rho, model.shock.sigma
    k_next = closed_form(model, k, z)[2]
    median = model.alpha * math.exp(rho * z) * k_next ** (model.alpha - 1)
    rates = gl.returns(reference("brock-mirman"), k, z)
    assert rates.risk_free == pytest.approx(100 * (median**4 * math.exp(-2 * sigma**2) - 1))
    assert rates.equity == pytest.approx(100 * (median**4 * math.exp(8 * sigma**2) - 1))


def test_moments_in_the_closed_form_case():
    """Log capital is a Gaussian AR(2), so capital is lognormal."""
    model = gl.preset("brock-mirman")
    a, rho = model.alpha, model.shock.rho
    variance = model.shock.std**2 * (1 + a * rho) / (1 - a * rho) / (1 - a**2)
    mean = model.steady_state.k * math.exp(variance / 2)
    found = gl.moments(reference("brock-mirman"))
    assert found["mean_k"] == pytest.approx(mean, rel=1e-5)
    assert found["sd_k"] == pytest.approx(100 * mean * math.sqrt(math.expm1(variance)), rel=1e-3)
    assert found["corr_y_c"] == pytest.approx(1)
    assert math.isnan(found["corr_y_q"])


def test_simulation_follows_the_policy_and_the_seed():
    solution = reference("cf-1")
    path = gl.simulate(solution, periods=500, seed=3)
    assert gap(path.k[1:], solution.policy(path.k, path.z).k_next[:-1]) < 1e-11
    assert path.equals(gl.simulate(solution, periods=500, seed=3))
    assert not path.z.equals(gl.simulate(solution, periods=500, seed=4).z)
    assert path.z.equals(gl.simulate(gl.solve(solution.model, "egm"), 500, 3).z)


def test_a_long_simulation_agrees_with_the_long_run_moments():
    path, found = gl.simulate(reference("cf-1"), 200_000), gl.moments(reference("cf-1"))
    assert 100 * path.c.std() == pytest.approx(found["sd_c"], rel=0.03)
    assert 100 * (path.i == 0).mean() == pytest.approx(found["binding_percent"], rel=0.05)


def test_compare_scores_and_explains():
    table = gl.compare(gl.preset("cf-1"), ["egm", "egm:points=20", "chebyshev"])
    assert list(table.status) == ["ok", "ok", "does not apply"]
    errors = table.max_consumption_error
    assert 0 < errors["egm"] < errors["egm:points=20"] / 20
    assert "Kuhn-Tucker" in table.notes["chebyshev"]
    assert np.isnan(errors["chebyshev"])
