import numpy as np
import pytest
from support import closed_form, gap, reference

import growthlab as gl

MODEL = gl.preset("santos-deterministic")
K = np.linspace(0.8, 6, 4001)
GRID = {"k_min": 0.5, "k_max": 8, "spacing": "levels"}


def exact_value(k):
    """Follow the closed-form rule and add up utility."""
    total, share = 0, MODEL.consumption_share
    for period in range(900):
        c, l, k = closed_form(MODEL, k, 0)
        total = total + MODEL.beta**period * (share * np.log(c) + (1 - share) * np.log(1 - l))
    return total


def errors(method="vfi", **options):
    solution = gl.solve(MODEL, method, **GRID, **options)
    value = np.abs(solution.value(K) - exact_value(K)).max()
    return value, np.abs(solution.policy(K).k_next - closed_form(MODEL, K, 0)[2]).max(), solution


def test_linear_interpolation_is_second_order_in_value_and_first_in_policy():
    coarse, fine = (errors(interpolation="linear", points=n) for n in (200, 2000))
    assert np.log10(coarse[0] / fine[0]) == pytest.approx(2, abs=0.2)
    assert np.log10(coarse[1] / fine[1]) == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize(("interpolation", "order"), [("schumaker", 3), ("cubic", 4)])
def test_splines_converge_faster(interpolation, order):
    options = {"interpolation": interpolation, "tolerance": 1e-12, "stopping": "santos"}
    coarse, fine = (errors(points=n, **options)[0] for n in (100, 400))
    assert np.log(coarse / fine) / np.log(4) > order - 0.5


def test_santoss_bounds_hold():
    value, policy, solution = errors(interpolation="linear", points=300, stopping="santos")
    assert value < solution.details["value_error_bound"] < 300 * value
    assert policy < solution.details["policy_error_bound"]


@pytest.mark.parametrize("interpolation", ["linear", "discrete"])
def test_every_route_reaches_the_same_fixed_point(interpolation):
    common = {
        "interpolation": interpolation,
        "points": 400,
        "stopping": "santos",
        "tolerance": 1e-10,
    }
    plain = errors(multigrid=False, start="zero", **common)[2]
    for method, options in [
        ("vfi", {}),
        ("vfi", {"maximisation": "two-variable"}),
        ("policy-iteration", {"multigrid": False}),
        ("modified-policy-iteration", {"multigrid": False}),
    ]:
        other = errors(method, **common, **options)[2]
        assert np.abs(other.value(K) - plain.value(K)).max() < 1e-7
        assert method == "vfi" or other.iterations < plain.iterations / 10


def test_discrete_choice_equals_brute_force():
    model = gl.preset("notes-markov")
    options = {"interpolation": "discrete", "points": 120, "stopping": "santos", "tolerance": 1e-11}
    solution = gl.solve(model, "policy-iteration", **options)
    k, chain = solution.details["capital_nodes"], model.shock
    c = (np.exp(chain.states) * k[:, None] ** model.alpha + (1 - model.delta) * k[:, None])[
        ..., None
    ] - k
    utility = np.where(c > 0, (np.abs(c) ** (1 - model.gamma) - 1) / (1 - model.gamma), -np.inf)
    value = np.zeros((len(k), 2))
    for _ in range(600):
        value = (utility + model.beta * chain.matrix @ value.T).max(axis=2)
    assert np.abs(solution.value(k[:, None], chain.states) - value).max() < 1e-8


def test_forty_thousand_points_with_the_imputed_multiplier():
    solution = gl.solve(gl.preset("cf-1"), "vfi", interpolation="discrete", points=40_000)
    k = np.linspace(27, 40, 200)
    ours, exact = solution.policy(k, -0.23), reference("cf-1").policy(k, -0.23)
    assert gap(ours.c, exact.c) < 5e-4
    assert np.abs(ours.multiplier - exact.multiplier).max() < 0.02 * exact.multiplier.max()


def test_other_methods_have_no_value_function():
    with pytest.raises(gl.InputError, match="no value function"):
        reference("cf-1").value(30, 0.23)
