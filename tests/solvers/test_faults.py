"""Faults that other solvers are known for, tried on every method that applies."""

import math
import warnings

import numpy as np
import pytest
from support import closed_form, gap, reference

import growthlab as gl
from growthlab.solvers.methods.registry import METHODS
from growthlab.solvers.numerics.fixed_point import fixed_point
from growthlab.solvers.numerics.newton import newton
from growthlab.solvers.progress import Budget

BASE = gl.GrowthModel(beta=0.95, gamma=2, alpha=0.3, delta=0.1, shock=gl.TwoState(0.6, 0.04))
SMALL = {"pea-conventional": {"periods": 20_000}, "pea-modified": {"draws": 40_000}}
ROUGH = ("perturbation", "linear-quadratic", "piecewise-linear", "pea-conventional", "pea-modified")


def having(option):
    return [name for name, m in METHODS.items() if option in [o.name for o in m.options]]


def solved(model, method, **options):
    if method == "reverse-shooting":
        model = model.replace(shock=None)
    return gl.solve(model, method, **SMALL.get(method, {}), **options)


def consumption(solution):
    model = solution.model
    z = model.process.states if hasattr(model.process, "states") else np.zeros(1)
    return solution.policy(model.steady_state.k * np.array([[0.95], [1], [1.05]]), z).c


def tolerance(method):
    return 1e-2 if method in ROUGH else 1e-3


every_method = pytest.mark.parametrize(  # that takes a shock
    "method", [name for name, method in METHODS.items() if not method.refusal(BASE)]
)


@every_method
@pytest.mark.parametrize("share", [1, 0.4])
def test_log_utility_is_no_special_case(method, share):
    model = BASE.replace(consumption_share=share)
    below, at, above = (
        consumption(solved(model.replace(gamma=gamma), method)) for gamma in (1 - 1e-9, 1, 1 + 1e-9)
    )
    assert max(gap(below, at), gap(above, at)) < 1e-6


@pytest.mark.parametrize("method", ["reference", "chebyshev", "pea-collocation", "egm"])
def test_high_risk_aversion_saves_out_of_precaution(method):
    model = gl.preset("afr-extreme")
    assert model.steady_state.c == pytest.approx(1.28833, abs=1e-5)
    c = gl.solve(model, method).policy(model.steady_state.k).c
    assert c == pytest.approx(1.24819, abs=1e-4 if method == "egm" else 1e-5)


@every_method
def test_full_depreciation_gives_the_closed_form(method):
    model = BASE.replace(delta=1, gamma=1)
    k = model.steady_state.k * np.array([[0.95], [1], [1.05]])
    exact = closed_form(model, k, model.process.states)[0]
    assert gap(consumption(solved(model, method)), exact) < tolerance(method)


@every_method
@pytest.mark.parametrize("shock", [gl.AR1(0.9, 0), gl.TwoState(0.5, 0)], ids=["ar1", "two-state"])
def test_a_shock_of_size_zero_is_no_shock(method, shock):
    model = BASE.replace(shock=shock)
    c = solved(model, method).policy(model.steady_state.k).c
    assert c == pytest.approx(model.steady_state.c, rel=1e-3)


@every_method
@pytest.mark.parametrize(
    "changes",
    [
        {"delta": 0},
        {"beta": 0.9999},
        {"shock": gl.AR1(0, 0.02)},
        {"shock": gl.AR1(-0.8, 0.02)},
        {"shock": gl.AR1(0.999, 0.002)},
    ],
    ids=["delta=0", "beta=0.9999", "rho=0", "rho=-0.8", "rho=0.999"],
)
def test_the_ends_of_the_range_agree_with_the_reference(method, changes):
    model = BASE.replace(**changes)
    exact = gl.solve(model)
    assert exact.details["max_euler_error"] < 1e-9
    assert gap(consumption(solved(model, method)), consumption(exact)) < tolerance(method)


@every_method
@pytest.mark.parametrize("tfp", [0.001, 1000])
def test_productivity_only_rescales(method, tfp):
    scaled = consumption(solved(BASE.replace(tfp=tfp), method)) / tfp ** (1 / (1 - BASE.alpha))
    assert gap(scaled, consumption(solved(BASE, method))) < 1e-5


def test_a_tauchen_chain_that_never_moves_points_to_rouwenhorst():
    with pytest.warns(UserWarning, match="Rouwenhorst"):
        chain = gl.AR1(0.999, 0.002).discretize(7, "tauchen")
    assert "Rouwenhorst" in gl.solve(BASE.replace(shock=chain), "egm").warnings[0]
    model = BASE.replace(shock=gl.AR1(0.999, 0.002))
    options = {"discretization": "tauchen", "shock_states": 7}
    assert "Rouwenhorst" in " ".join(gl.solve(model, "chebyshev", **options).warnings)


@pytest.mark.parametrize("method", having("max_iterations"))
def test_two_iterations_are_never_converged(method):
    model = gl.preset("notes-markov").replace(gamma=5)
    with pytest.raises(gl.SolveError, match="max_iterations"):
        solved(model, method, max_iterations=2)
    last = solved(model, method, max_iterations=2, strict=False)
    assert not last.converged
    assert last.warnings[0].startswith("This is not a solution")


def test_an_iterate_that_turns_nan_is_never_converged():
    def system(x):
        return np.where(x < 1, np.nan, x), lambda: np.eye(1)

    assert newton(system, np.ones(1), 1e-9, Budget(50)).failure
    assert fixed_point(lambda x: x * np.nan, np.ones(1), 1e-9, Budget(50)).failure


@pytest.mark.parametrize("method", ["chebyshev", "pea-collocation", "spectral-galerkin"])
def test_degree_forty_with_next_capital_outside_the_domain(method):
    model = gl.preset("notes-markov")
    k, z = np.linspace(2.5, 3.2, 9)[:, None], model.process.states
    solution = gl.solve(model, method, degree=40, k_min=2.4, k_max=3.3)
    assert solution.policy(3.3, z[1]).k_next > 3.3
    assert any("leaves the domain" in warning for warning in solution.warnings)
    assert gap(solution.policy(k, z).c, reference("notes-markov").policy(k, z).c) < 1e-2


@pytest.mark.parametrize("method", having("k_min"))
def test_a_domain_that_misses_the_ergodic_set_is_named(method):
    try:
        message = " ".join(solved(BASE, method, k_min=6, k_max=9).warnings)
    except (gl.InputError, gl.SolveError) as error:
        message = str(error)
    assert "domain" in message


@every_method
def test_states_that_are_far_away_or_no_states_at_all(method):
    solution = solved(BASE, method)
    with pytest.warns(UserWarning) as caught:  # noqa: PT030
        solution.policy(1000.0, 0.04)
    assert "far outside the domain" in str(caught[0].message)
    for k, z, cause in [(0, 0.04, "positive"), (-1, 0.04, "positive"), (2, 0.01, "not a state")]:
        with pytest.raises(gl.InputError, match=cause):
            solution.policy(k, z)


@pytest.mark.parametrize("method", ["chebyshev:degree=4", "fem-collocation:points=5"])
def test_five_nodes_do_not_report_a_zero_error(method):
    assert gl.compare(gl.preset("notes-markov"), [method]).max_euler_error.item() > 1e-7


def test_explosive_paths_are_counted_and_left_out():
    wild = gl.solve(gl.preset("notes-ar1"), "perturbation", order=3)
    with pytest.warns(UserWarning, match="paths explode"):
        panel = gl.simulate(wild, 900, paths=300)
    lost = panel.k.isna().groupby("path").any().sum()
    with pytest.warns(UserWarning, match="left out"):
        found = gl.moments(wild)
    assert 0 < lost == panel.attrs["explosive"] == found["explosive_paths"] < 300
    assert math.isfinite(found["sd_y"])


@pytest.mark.parametrize("pruning", [False, True])
def test_a_zero_impulse_gives_a_zero_response(pruning):
    solution = gl.solve(gl.preset("afr-extreme"), "perturbation", order=2, pruning=pruning)
    assert (gl.impulse_response(solution, 0.0) == 0).all(axis=None)


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[1, 0], [0, 1]], "reducible.*no single stationary distribution"),
        ([[0.5, 0.4], [0.5, 0.5]], "Row 1 .* sums to 0.9"),
        ([[1.1, -0.1], [0.5, 0.5]], "negative"),
        ([[1.0]], "2 x 2"),
    ],
)
def test_impossible_chains_are_named(matrix, cause):
    with pytest.raises(gl.InputError, match=cause):
        gl.MarkovChain([-0.1, 0.1], matrix)


@pytest.mark.parametrize(
    ("changes", "doubt"),
    [
        ({"shock": gl.MarkovChain([-0.1, 0.1], [[0, 1], [1, 0]])}, "periodic"),
        ({"shock": gl.MarkovChain([-0.1, 0.1], [[0.5, 0.5], [0, 1]])}, "reducible"),
        ({"delta": 0, "irreversible": True}, "no stationary distribution"),
    ],
)
def test_doubtful_models_are_named(changes, doubt):
    assert doubt in gl.solve(BASE.replace(**changes), "egm").warnings[0]


def test_a_constant_q_has_no_correlation():
    with warnings.catch_warnings(action="error"):
        found = gl.moments(gl.solve(BASE.replace(irreversible=True)))
    assert found["sd_q"] == 0
    assert math.isnan(found["corr_y_q"])


@pytest.mark.parametrize(
    "work",
    [
        lambda: gl.solve(gl.preset("afr-benchmark"), "vfi", points=10**6),
        lambda: gl.solve(gl.preset("afr-benchmark"), "egm", points=10**5, shock_points=101),
        lambda: gl.solve(gl.preset("afr-benchmark"), "fem-galerkin", points=10_000),
        lambda: gl.solve(
            gl.preset("afr-benchmark"),
            "chebyshev",
            degree=100,
            shock_degree=40,
            weighting="galerkin",
        ),
        lambda: gl.solve(BASE, "chebyshev", degree=10**6),
        lambda: gl.solve(BASE, "pea-conventional", periods=10**9),
        lambda: gl.simulate(gl.solve(BASE), 10**6, paths=1000),
        lambda: gl.monte_carlo(BASE, replications=10**9),
        lambda: gl.sweep("cf-1", seeds=range(10**12)),
        lambda: gl.AR1(0.9, 0.01).discretize(10**6),
    ],
)
def test_sizes_beyond_the_limits_are_refused(work):
    with pytest.raises(gl.InputError, match=r"limit|too many|must be between"):
        work()
