"""Consumption from the resource constraint, and the expansion about a simulated mean."""

import pickle

import numpy as np
import pytest
from support import data, gap

import growthlab as gl
from growthlab.solvers.methods.local.taylor_policy import linear_about

DYNARE = data("dynare_perturbation")
BALANCED = {"consumption": "resource-constraint"}
MOVED = {"order": 1, "centre": "simulated-mean"}


@pytest.mark.parametrize("order", [1, 2, 5])
def test_consumption_is_what_dynares_labour_and_capital_leave(order):
    model, known = gl.preset("afr-extreme"), DYNARE["cases"]["extreme"]["orders"][str(order)]
    k, z = model.steady_state.k * np.array(DYNARE["k_over_kss"])[:, None], np.array(DYNARE["z"])
    left = np.exp(z) * k**0.4 * np.array(known["l"]) ** 0.6 + 0.9804 * k - known["k_next"]
    policy = gl.solve(model, "perturbation", order=order, **BALANCED).policy(k, z)
    np.testing.assert_allclose(policy.c, left, rtol=0, atol=1e-7)


@pytest.mark.parametrize("pruning", [False, True])
def test_a_balanced_path_wastes_nothing(pruning):
    model = gl.preset("notes-ar1").replace(shock=gl.AR1(0.8, 0.05))
    path = gl.simulate(gl.solve(model, "perturbation", pruning=pruning, **BALANCED), 100)
    spent = (path.c + path.k.shift(-1) - 0.9 * path.k)[:-1]
    assert gap(spent, (np.exp(path.z) * path.k**0.3)[:-1]) < 1e-12


@pytest.mark.parametrize("logs", [False, True])
def test_a_rule_about_another_point_solves_the_conditions_linearised_there(logs):
    def conditions(x):
        k, c, l, k1, c1, l1 = np.exp(x[:6]) if logs else x[:6]
        y, y1 = np.exp(x[6]) * k**0.4 * l**0.6, np.exp(x[7]) * k1**0.4 * l1**0.6
        growth = (c1 / c) ** -1.357 * ((1 - l1) / (1 - l)) ** -0.643
        euler = 0.9896 * growth * (0.4 * y1 / k1 + 0.9804) - 1
        return np.array([euler, c + k1 - y - 0.9804 * k, c * l / y - 0.6 * 0.357 / 0.643 * (1 - l)])

    def point(levels, *shocks):
        return np.array([*(np.log(levels) if logs else levels), *shocks])

    rule = linear_about(gl.preset("afr-benchmark"), logs, (1.35, 0.3, 26.0))
    today = rule(np.array(20.0), np.array(0.03))
    later = rule(today.k_next, np.array(0.95 * 0.03))
    centre = point([26, 1.35, 0.3] * 2, 0, 0)
    step = point([20, today.c, today.l, today.k_next, later.c, later.l], 0.03, 0.0285) - centre
    assert np.abs(conditions(centre)).max() > 1e-3
    change = conditions(centre + 1e-20j * step).imag * 1e20
    assert conditions(centre) + change == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("variables", ["levels", "logs"])
@pytest.mark.parametrize("preset", ["afr-intermediate-3", "notes-markov"])
def test_the_centre_is_the_mean_of_the_rules_own_simulation(preset, variables):
    options = {"variables": variables, "sample_periods": 800, "sample_seed": 3}
    solution = gl.solve(gl.preset(preset), "perturbation", **MOVED, **options)
    centre = pickle.loads(pickle.dumps(solution)).details["central_capital"]
    assert centre == pytest.approx(gl.simulate(solution, 800, 3).k.mean(), rel=1e-8)
    assert gap(centre, solution.model.steady_state.k) > 1e-3


def test_in_a_long_sample_only_logs_move_the_centre():
    model = gl.preset("brock-mirman").replace(shock=gl.AR1(0, 0.1))
    levels, logs = (
        gl.solve(model, "perturbation", variables=name, sample_periods=10**6, **MOVED).details[
            "central_capital"
        ]
        / model.steady_state.k
        for name in ("levels", "logs")
    )
    assert levels == pytest.approx(1, abs=5e-4)
    assert logs == pytest.approx(np.exp(0.1**2 / (1 - 0.36**2) / 2), abs=5e-4)


def test_without_shocks_the_centre_stays():
    model = gl.preset("judd-deterministic")
    moved, plain = (
        gl.solve(model, "perturbation", **MOVED),
        gl.solve(model, "perturbation", order=1),
    )
    assert gap(moved.policy([0.8, 1.2]).c, plain.policy([0.8, 1.2]).c) < 1e-12


@pytest.mark.parametrize("options", [{"order": 2}, {"pruning": True}])
def test_only_the_plain_linear_rule_can_move(options):
    with pytest.raises(gl.InputError, match="order=1"):
        gl.solve(gl.preset("afr-benchmark"), "perturbation", **MOVED | options)


def test_a_sample_with_an_impossible_mean_is_a_failure():
    model = gl.preset("notes-ar1").replace(shock=gl.AR1(0.95, 0.3))
    with pytest.raises(gl.SolveError, match="Lengthen the sample"):
        gl.solve(model, "perturbation", sample_periods=50, sample_seed=5, **MOVED)


@pytest.mark.parametrize("options", [BALANCED, MOVED])
def test_a_model_file_takes_neither(options):
    model = gl.parse_model(gl.preset("notes-ar1").to_mod())
    with pytest.raises(gl.InputError, match="does not apply to a model file"):
        gl.solve(model, "perturbation", **options)
