import pickle

import numpy as np
import pytest
from support import closed_form, gap, reference

import growthlab as gl
from growthlab.solvers.methods.dynamic_programming.maximisation import (
    ContinuousChoice,
    DiscreteChoice,
)
from growthlab.solvers.numerics.splines import Linear

MODEL = gl.preset("santos-deterministic")
K = np.linspace(0.8, 6, 4001)
PROGRAMS = ["vfi", "policy-iteration", "modified-policy-iteration"]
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


@pytest.mark.parametrize("kind", [ContinuousChoice, DiscreteChoice])
@pytest.mark.parametrize(("points", "noise"), [(100, 1e-2), (100, 1e-4), (500, 1e-2), (500, None)])
@pytest.mark.parametrize("irreversible", [False, True])
def test_the_improvement_step_is_the_maximum_on_a_non_concave_value(
    kind, points, noise, irreversible
):
    model = MODEL.replace(delta=0.5, irreversible=True) if irreversible else MODEL
    grid, z = np.linspace(0.1, 10, points), np.array([-0.1, 0.1])
    if noise is None:  # one cliff, which the concave hull bridges over most of the grid
        values = 0.02 * grid[:, None] + 0.3 * (grid[:, None] > [6, 7])
    else:
        values = 0.15 * np.log(grid)[:, None] + np.random.default_rng(0).normal(
            0, noise, (points, 2)
        )
    continuation = Linear(grid, values)
    chooser = kind(model, model.from_next_capital, grid, z, grid, exact=True)
    k_next, reward = chooser.best(continuation)
    ours = reward + continuation.value(chooser.chosen_cells, chooser.column, k_next)

    tried = (
        grid
        if kind is DiscreteChoice
        else np.linspace(0.1, 10, 400 // points * (points - 1) + points)
    )
    for column, shock in enumerate(z):
        k, shock = grid[:, None], np.array(shock)
        low, high = model.next_capital_range(k, shock)
        x = np.clip(tried, model.capital_floor(k) * (1 - 1e-12) if irreversible else low, high)
        totals = model.reward(model.from_next_capital(k, shock, x))
        totals += np.interp(x, grid, values[:, column])
        shortfall = np.where(x == tried, totals, -np.inf).max(axis=1) - ours[column::2]
        assert shortfall.max() < 1e-10
        assert kind is ContinuousChoice or shortfall.min() > -1e-10


@pytest.mark.parametrize("method", ["vfi", "modified-policy-iteration"])
def test_a_cubic_spline_that_swings_gives_way_to_one_that_keeps_the_shape(method):
    model = gl.GrowthModel(beta=0.96, gamma=1, alpha=0.4, delta=1, shock=gl.AR1(0, 0.1))
    grid = {"k_min": 1e-5, "k_max": 4, "points": 120, "spacing": "levels"}
    solution = gl.solve(model, method, max_iterations=1000, **grid)
    policy = solution.policy(np.linspace(0.15, 4, 50), 0)
    assert policy.c / policy.y == pytest.approx(1 - 0.4 * 0.96, rel=0.01)
    assert any("cubic spline swings" in warning for warning in solution.warnings)


@pytest.mark.parametrize("method", PROGRAMS)
def test_the_automatic_grid_can_be_kept_up_under_the_worst_shock(method):
    model = gl.GrowthModel(
        beta=0.96, gamma=1, delta=1, alpha=0.7, tfp=1 / (0.96 * 0.7), shock=gl.AR1(0, 0.5)
    )
    solution = pickle.loads(pickle.dumps(gl.solve(model, method)))
    k, z = np.geomspace(0.05, 20, 30)[:, None], np.linspace(-2, 2, 7)
    assert gap(solution.policy(k, z).k_next, np.exp(z) * k**0.7) < 1e-3
    assert not solution.warnings


@pytest.mark.parametrize("method", PROGRAMS)
def test_a_tolerance_below_rounding_stops_early_and_says_so(method):
    options = {"points": 90, "tolerance": 1e-15, "max_iterations": 3000}
    with pytest.raises(gl.SolveError, match="only by rounding") as failure:
        gl.solve(gl.preset("notes-markov"), method, **options)
    assert "max_iterations" not in str(failure.value)


def test_a_slope_that_is_lost_in_rounding_is_named():
    risky = {"gamma": 33.7, "shock": gl.AR1(0.97, 0.11), "irreversible": True}
    model = gl.GrowthModel(beta=0.998, alpha=0.08, delta=0.875, tfp=19.9, **risky)
    with pytest.raises(gl.SolveError, match="slope is lost in rounding"):
        gl.solve(model, "modified-policy-iteration", max_iterations=200)
