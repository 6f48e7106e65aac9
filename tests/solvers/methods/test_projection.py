import numpy as np
import pytest
from support import gap, reference

import growthlab as gl
from growthlab.solvers.diagnostics.compare import accuracy
from growthlab.solvers.methods.expectations.pea import monotonicity_doubt
from growthlab.solvers.numerics.weighting import WEIGHTINGS


def distance(preset, method, **options):
    solution = gl.solve(gl.preset(preset), method, **options)
    return accuracy(solution, reference(preset))["max_consumption_error"]


@pytest.mark.parametrize("basis", ["tensor", "complete"])
def test_the_five_weightings_are_accurate_and_differ(basis):
    options = {"degree": 6, "shock_degree": 5, "basis": basis}
    errors = [distance("judd-stochastic", "chebyshev", weighting=w, **options) for w in WEIGHTINGS]
    assert max(errors) < 2e-5
    assert len({f"{error:.4e}" for error in errors}) == 5


@pytest.mark.parametrize("states", ["logs", "levels"])
@pytest.mark.parametrize("policy", ["natural", "log-consumption", "consumption"])
def test_levels_and_logs(states, policy):
    assert distance("afr-benchmark", "chebyshev", states=states, policy=policy) < 1e-7


def test_chebyshev_converges_geometrically():
    degrees = np.array([2, 4, 6, 8])
    digits = -np.log10([distance("notes-markov", "chebyshev", degree=int(d)) for d in degrees])
    assert np.diff(digits).min() > 0.9
    assert np.corrcoef(degrees, digits)[0, 1] > 0.99


def test_ordinary_polynomials_and_uniform_nodes_are_ill_conditioned():
    def condition(**options):
        solution = gl.solve(
            gl.preset("notes-markov"), "chebyshev", degree=16, strict=False, **options
        )
        return solution.details["condition_number"]

    assert condition(nodes="uniform") > 10 * condition()
    assert condition(polynomials="ordinary") > 1e8 * condition()


def test_collocation_on_a_tauchen_chain_has_the_chains_error():
    coarse, fine = (
        distance("afr-intermediate-4", "chebyshev", discretization="tauchen", shock_states=n)
        for n in (9, 41)
    )
    assert 1e-6 < fine < coarse / 3


@pytest.mark.parametrize("method", ["fem-collocation", "fem-galerkin"])
def test_finite_elements_converge_with_the_square_of_the_mesh(method):
    exact = reference("judd-deterministic")
    k = np.linspace(0.8, 1.2, 5000)  # dense, to meet the worst point of every element
    coarse, fine = (
        gap(gl.solve(exact.model, method, points=n).policy(k).c, exact.policy(k).c)
        for n in (81, 321)
    )
    assert np.log(coarse / fine) / np.log(4) == pytest.approx(2, abs=0.35)


def test_the_penalty_rises_until_the_constraint_holds():
    solution = gl.solve(gl.preset("cf-1"), "fem-galerkin")
    k = np.linspace(28, 40, 50)
    assert np.diff(solution.details["penalties"]).min() > 0
    assert gap(solution.policy(k, -0.23).q, reference("cf-1").policy(k, -0.23).q) < 5e-4


@pytest.mark.parametrize("method", ["pea-collocation", "pea-galerkin"])
def test_wright_williams_is_monotone_and_beats_marcet(method):
    solution = gl.solve(gl.preset("cf-1"), method, degree=8, expectation="wright-williams")
    assert solution.details["monotone"]
    error = accuracy(solution, reference("cf-1"))["max_consumption_error"]
    assert error < distance("cf-1", method, degree=8)


def test_an_expectation_that_rises_is_reported():

    assert monotonicity_doubt(np.array([[3.0], [2.0], [1.0]])) == ()
    assert "does not fall" in monotonicity_doubt(np.array([[3.0], [2.0], [2.1]]))[0]


def test_complete_polynomials_with_a_continuous_shock():
    def solved(degree):
        options = {"degree": degree, "shock_degree": degree, "basis": "complete"}
        return gl.solve(gl.preset("cf-normal"), "pea-galerkin", **options)

    rough, fine = (accuracy(solved(n), reference("cf-normal")) for n in (4, 16))
    assert np.count_nonzero(solved(4).details["coefficients"]) == 15
    assert fine["max_consumption_error"] < rough["max_consumption_error"] / 3


@pytest.mark.parametrize(
    ("method", "size"), [("pea-conventional", {"periods": 5000}), ("pea-modified", {"draws": 5000})]
)
def test_simulated_pea_follows_its_seed_and_both_solvers_agree(method, size):
    def consumption(**options):
        solution = gl.solve(gl.preset("cf-1"), method, degree=2, **size, **options)
        return solution.policy(np.linspace(28, 36, 9), -0.23).c

    assert gap(consumption(seed=1), consumption(seed=1)) == 0
    assert gap(consumption(seed=1), consumption(seed=2)) > 1e-5
    assert gap(consumption(seed=1), consumption(seed=1, solver="damping")) < 1e-4
