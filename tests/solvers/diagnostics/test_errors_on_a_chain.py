"""Euler errors whose expectation is a chain's, and their integrals."""

import numpy as np
import pytest
from support import reference

import growthlab as gl
from growthlab.solvers.diagnostics.distribution import histogram
from growthlab.solvers.diagnostics.paths import follow

MODEL = gl.preset("afr-benchmark")
CHAIN = MODEL.shock.discretize(9, "tauchen")


def test_they_equal_the_formula_summed_over_the_chain():
    solution, k, state = gl.solve(MODEL, "perturbation"), 20.0, 6
    today = solution.policy(k, CHAIN.values[state])
    later = solution.policy(today.k_next, CHAIN.values)
    payoff = 0.4 * np.exp(CHAIN.values) * (later.l / today.k_next) ** 0.6 + 0.9804
    expected = 0.9896 * np.dot(
        CHAIN.transition[state], later.c**-1.357 * (1 - later.l) ** -0.643 * payoff
    )
    implied = (expected * (1 - today.l) ** 0.643) ** (-1 / 1.357)
    error = gl.euler_errors(solution, k, CHAIN.values[state], chain=CHAIN)
    assert error == pytest.approx(1 - implied / today.c, abs=1e-13)


def test_the_chain_hides_its_error_in_its_own_rule_and_charges_it_to_the_exact_one():
    own = gl.solve(MODEL, "chebyshev", discretization="tauchen", shock_states=9)
    exact = reference("afr-benchmark")
    assert gl.integrated_euler_error(own, chain=CHAIN) < 1e-10
    assert gl.integrated_euler_error(exact) < 1e-10
    assert gl.integrated_euler_error(own) > 1e-5
    assert gl.integrated_euler_error(exact, chain=CHAIN) > 1e-5


def test_the_integrals_equal_the_mean_along_simulated_paths():
    solution = gl.solve(MODEL, "perturbation", order=1)
    paths = follow(solution, CHAIN.draw(700, 1000, np.random.default_rng(0)))
    k, z = paths.k[200::10].ravel(), paths.z[200::10].ravel()
    mean = np.abs(gl.euler_errors(solution, k, z, chain=CHAIN)).mean()
    binned = gl.integrated_euler_error(solution, histogram(k, z, CHAIN), chain=CHAIN)
    assert binned == pytest.approx(mean, rel=0.003)
    assert gl.integrated_euler_error(solution, chain=CHAIN) == pytest.approx(mean, rel=0.05)


def test_each_chain_has_its_own_distribution():
    exact = reference("afr-benchmark")
    on_chain = gl.stationary_distribution(exact, chain=CHAIN)
    assert on_chain.mass.sum(axis=0) == pytest.approx(CHAIN.probabilities, abs=1e-8)
    assert len(gl.stationary_distribution(exact).z) > len(on_chain.z)


@pytest.mark.parametrize(
    ("preset", "z", "chain", "message"),
    [
        ("afr-benchmark", 0.001, CHAIN, "not a state"),
        ("afr-benchmark", 0.0, "tauchen", "must be a MarkovChain"),
        ("notes-markov", 0.0, CHAIN, "only for an AR"),
    ],
)
def test_a_chain_that_does_not_fit_is_refused(preset, z, chain, message):
    solution = reference(preset)
    with pytest.raises(gl.InputError, match=message):
        gl.euler_errors(solution, solution.model.steady_state.k, z, chain=chain)
