import math

import numpy as np
import pytest

import growthlab as gl


@pytest.mark.parametrize("rho", [-0.6, 0, 0.9, 0.999])
@pytest.mark.parametrize("states", [2, 7, 40])
def test_rouwenhorst_is_exact_in_two_moments(rho, states):
    chain = gl.AR1(rho, 0.1).discretize(states)
    assert chain.rho == pytest.approx(rho, abs=1e-10)
    assert chain.std == pytest.approx(0.1 / math.sqrt(1 - rho**2))
    binomial = [math.comb(states - 1, j) / 2 ** (states - 1) for j in range(states)]
    np.testing.assert_allclose(chain.probabilities, binomial, rtol=1e-8)


def test_tauchen_cells_are_normal_probabilities():
    chain = gl.AR1(0.6, 0.8).discretize(3, "tauchen")
    np.testing.assert_allclose(chain.values, [-3, 0, 3], atol=1e-12)
    assert chain.transition[1][1] == pytest.approx(math.erf(1.5 / 0.8 / math.sqrt(2)))
    assert chain.transition[2][2] == pytest.approx(math.erfc((1.5 - 1.8) / 0.8 / math.sqrt(2)) / 2)


def test_tauchen_hussey_with_two_states():
    chain = gl.AR1(0.8, 0.2).discretize(2, "tauchen-hussey")
    np.testing.assert_allclose(chain.values, [-0.2, 0.2])
    assert chain.transition[0][0] == pytest.approx(1 / (1 + math.exp(-1.6)))


@pytest.mark.parametrize("method", ["tauchen", "tauchen-hussey"])
def test_fine_chains_approach_the_process(method):
    chain = gl.AR1(0.5, 0.1).discretize(41, method)
    assert chain.rho == pytest.approx(0.5, abs=0.005)
    assert chain.std == pytest.approx(0.1 / math.sqrt(0.75), rel=0.01)


@pytest.mark.parametrize("shock", [gl.AR1(0.8, 0.06), gl.TwoState(0.8, 0.1)])
def test_draws_have_the_stated_moments(shock):
    z = gl.GrowthModel(shock=shock).process.draw(100_000, 1, np.random.default_rng(1))[:, 0]
    assert z.std() == pytest.approx(0.1, rel=0.02)
    assert np.corrcoef(z[1:], z[:-1])[0, 1] == pytest.approx(0.8, abs=0.01)
