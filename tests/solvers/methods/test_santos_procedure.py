"""The options of dynamic programming that follow Santos (1999), section 7."""

import math

import numpy as np
import pytest
from support import closed_form, gap

import growthlab as gl
from growthlab.solvers.diagnostics.bounds import bellman_residual
from growthlab.solvers.numerics.brent import brent_peak

MODEL, RANDOM = gl.preset("santos-deterministic"), gl.preset("santos-stochastic")
HIS = {"k_min": 0.1, "k_max": 10, "spacing": "levels", "start": "zero", "stopping": "santos"}
LINEAR = HIS | {"interpolation": "linear"}
SHOCK = {"z_max": 0.32, "discretization": "quadrature"}


def test_brent_finds_smooth_peaks_kinks_and_ends_and_avoids_nan():
    peaks, calls = np.array([0.3, 1.7, 2.0, 3.0, 0.5]), []

    def function(which, x):
        calls.append(which)
        off = x - peaks[which]
        smooth = np.where((which == 4) & (x > 1.6), np.nan, off - np.exp(off))
        return np.where(which == 1, -np.abs(off), smooth)

    found = brent_peak(function, np.zeros(5), np.full(5, 3.0), 1e-8)
    assert found == pytest.approx(peaks, abs=2e-7)
    golden_sections = math.log(1e-8) / math.log(0.618)
    assert sum(2 in which for which in calls) < golden_sections / 2


@pytest.mark.parametrize(
    ("model", "options"),
    [
        (MODEL, {}),
        (MODEL, {"maximisation": "two-variable", "interpolation": "schumaker"}),
        (gl.preset("notes-irreversible"), {}),
        (gl.preset("notes-irreversible").replace(consumption_share=0.4, gamma=5), {}),
        (gl.preset("santos-chaotic"), {"interpolation": "cubic"}),
    ],
)
def test_both_searches_find_the_same_maximum_of_a_concave_value(model, options):
    common = {"points": 40, "interpolation": "linear", "stopping": "santos", "tolerance": 1e-5}
    slopes, values = (
        gl.solve(model, "modified-policy-iteration", search=search, **common | options)
        for search in ("first-order", "brent")
    )
    k, z = slopes.details["capital_nodes"][:, None], slopes.details["shock_nodes"]
    assert np.abs(slopes._outcome.value(k, z) - values._outcome.value(k, z)).max() < 1e-5
    ours, exact = (each._outcome.rule(k, z) for each in (values, slopes))
    assert np.abs(ours.k_next - exact.k_next).max() < 1e-3
    assert gap(ours.q, exact.q) < 1e-3


def test_brents_search_meets_the_closed_form():
    k = np.linspace(1.3, 2.8, 50)
    solution = gl.solve(MODEL, "modified-policy-iteration", search="brent", points=200)
    assert gap(solution.policy(k).k_next, closed_form(MODEL, k, 0)[2]) < 1e-6


@pytest.mark.parametrize(("factor", "power"), [(None, None), (1, None), (2, 4)])
def test_the_stopping_rule_takes_the_diagonal_of_a_cell(factor, power):
    grid = {"points": 143, "shock_points": 9, "multigrid": False, **LINEAR, **SHOCK}
    mesh = math.hypot(9.9 / 142, 2 * math.sinh(0.32) / 8)
    by_mesh = gl.solve(RANDOM, "vfi", mesh_factor=factor, mesh_power=power, **grid)
    by_hand = gl.solve(RANDOM, "vfi", tolerance=(factor or 0.2) * mesh ** (power or 2), **grid)
    assert by_mesh.iterations == by_hand.iterations


@pytest.mark.parametrize("interpolation", ["linear", "schumaker", "cubic"])
def test_named_grids_share_the_iterations_and_reach_the_closed_form(interpolation):
    grid = {"points": 150, "shock_points": 9, "interpolation": interpolation, **HIS, **SHOCK}
    chain = {"first_points": 40, "first_shock_points": 3, "second_points": 80}
    plain, chained = (
        gl.solve(RANDOM, "vfi", multigrid=False, **grid),
        gl.solve(RANDOM, "vfi", **grid, **chain),
    )
    first = gl.solve(RANDOM, "vfi", multigrid=False, **grid | {"points": 40, "shock_points": 3})
    counts = chained.details["iterations_per_grid"]
    assert (len(counts), counts[0]) == (3, first.iterations)
    assert counts[-1] < plain.iterations / 2
    k, z = np.linspace(1, 8, 30)[:, None], np.linspace(-0.2, 0.2, 5)
    exact = RANDOM.closed_form.value(k, z)
    ours, alone = (np.abs(each.value(k, z) - exact).max() for each in (chained, plain))
    assert ours < 1.2 * alone


@pytest.mark.parametrize("method", ["vfi", "policy-iteration", "modified-policy-iteration"])
@pytest.mark.parametrize("preset", ["notes-markov", "judd-stochastic"])
def test_named_grids_leave_the_fixed_point_alone(preset, method):
    model, grid = gl.preset(preset), {"points": 120, "shock_points": 7}
    plain = gl.solve(model, method, **grid)
    chained = gl.solve(model, method, first_points=30, first_shock_points=3, **grid)
    k, z = model.steady_state.k, plain.details["shock_nodes"]
    assert gap(chained.policy(k, z).c, plain.policy(k, z).c) < 1e-4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"search": "brent", "interpolation": "discrete"}, "between grid points"),
        ({"mesh_factor": 1}, "need stopping=santos"),
        ({"mesh_power": 3, "stopping": "santos", "tolerance": 1e-3}, "no tolerance"),
        ({"first_points": 20, "multigrid": False}, "needs multigrid"),
        ({"second_points": 20}, "needs first_points"),
        ({"first_points": 50, "points": 50}, "more points than the one before"),
        ({"first_points": 20, "first_shock_points": 30}, "more shock points"),
    ],
)
def test_options_that_contradict_each_other_are_refused(options, message):
    with pytest.raises(gl.InputError, match=message):
        gl.solve(RANDOM, "vfi", **options)


def test_the_bellman_residual_equals_brute_force():
    options = HIS | {"points": 30, "tolerance": 1e-12}
    assert bellman_residual(gl.solve(MODEL, "vfi", **options, interpolation="linear")) < 1e-11
    rough = gl.solve(MODEL, "vfi", **options, interpolation="discrete")
    k, tried = rough.details["capital_nodes"], np.linspace(0.1, 4.2, 20_001)
    choice = MODEL.from_next_capital(k[:, None], np.zeros(1), tried)
    totals = (np.log(choice.c) + 2 * np.log(1 - choice.l)) / 3
    totals += MODEL.beta * np.interp(tried, k, rough.value(k))
    gain = (totals.max(axis=1) - rough.value(k)).max()
    assert bellman_residual(rough) == pytest.approx(gain, rel=1e-3)
