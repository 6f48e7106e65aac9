import numpy as np
import pytest
from support import closed_form, gap

import growthlab as gl
from growthlab.solvers.progress import recording

BASE = gl.GrowthModel(beta=0.95, gamma=2, alpha=0.3, delta=0.1)


def across(solution):
    return np.linspace(solution.domain.k_min, solution.domain.k_max, 201)


@pytest.mark.parametrize("alpha", [1e-4, 0.01, 0.34, 0.9])
def test_full_depreciation_gives_the_closed_form(alpha):
    model = gl.preset("santos-deterministic").replace(alpha=alpha)
    solution = gl.solve(model, "reverse-shooting")
    k = across(solution)
    assert gap(solution.policy(k).c, closed_form(model, k, 0)[0]) < 1e-10


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"delta": 0},
        {"beta": 0.9999},
        {"tfp": 1000},
        {"consumption_share": 0.4},
        {"shock": gl.AR1(0.9, 0)},
        {"shock": gl.TwoState(0.5, 0)},
    ],
    ids=str,
)
def test_it_agrees_with_the_reference(changes):
    model = BASE.replace(**changes)
    solution = gl.solve(model, "reverse-shooting")
    k = across(solution)
    assert gap(solution.policy(k).c, gl.solve(model).policy(k).c) < 1e-8
    assert not solution.warnings


def test_the_floor_on_investment_binds_at_high_capital():
    model, domain = BASE.replace(gamma=0.5, irreversible=True), {"k_min": 0.5, "k_max": 20}
    solution = gl.solve(model, "reverse-shooting", **domain)
    k = across(solution)
    ours, exact = solution.policy(k), gl.solve(model, **domain).policy(k)
    assert ours.i.min() == 0
    assert ours.q[-1] < 0.9
    assert max(gap(ours.c, exact.c), gap(ours.q, exact.q)) < 3e-4


def test_the_tangents_error_is_of_second_order_and_dies_away():
    k = BASE.steady_state.k * np.exp(np.linspace(-0.4, 0.4, 1601))
    exact = gl.solve(BASE).policy(k).c
    wide, narrow = (
        np.abs(gl.solve(BASE, "reverse-shooting", radius=radius).policy(k).c - exact)
        for radius in (0.1, 0.01)
    )
    assert np.log10(wide.max() / narrow.max()) == pytest.approx(2, abs=0.2)
    assert wide[0] < wide.max() / 5


def test_a_domain_beside_the_steady_state_is_reached_too():
    solution = gl.solve(BASE, "reverse-shooting", k_min=0.01, k_max=0.1)
    exact = gl.solve(BASE, k_min=0.01, k_max=4)
    assert gap(solution.policy(across(solution)).c, exact.policy(across(solution)).c) < 1e-6


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (gl.preset("santos-stochastic"), "with shocks"),
        (gl.preset("cf-1"), "with shocks"),
        (gl.preset("santos-chaotic"), "steady state repels"),
        (BASE.replace(delta=0, irreversible=True), "needs one steady state"),
    ],
)
def test_it_refuses_with_the_reason(model, reason):
    with pytest.raises(gl.InputError, match=reason):
        gl.solve(model, "reverse-shooting")


def test_paths_that_do_not_cover_the_domain_are_no_solution():
    with pytest.raises(gl.SolveError, match="had reached only"):
        gl.solve(BASE, "reverse-shooting", max_iterations=5)
    with recording() as frames:
        assert not gl.solve(BASE, "reverse-shooting", max_iterations=5, strict=False).converged
    assert np.isfinite(frames[0].rule()(np.array([2.0]), np.zeros(1)).c).all()
