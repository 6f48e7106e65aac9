"""Judd's exhibits against independent values."""

import itertools

import numpy as np
import pytest
from exhibiting import pairs
from scipy.optimize import fsolve

import growthlab as gl
from growthlab.papers.judd.example import exponential

pytestmark = pytest.mark.xdist_group("judd")


def test_judds_example_against_exact_integrals():
    residuals = [np.polynomial.Polynomial([0] * (j - 1) + [j, -1]) for j in (1, 2, 3)]
    powers = [np.polynomial.Polynomial.basis(j) for j in range(4)]
    for weighting, uniform, weights in [
        ("least-squares", False, residuals),
        ("moments", False, powers[:3]),
        ("galerkin", True, powers[1:]),
    ]:
        products = [(w * r).integ()(3) for w, r in itertools.product(weights, residuals)]
        exact = np.linalg.solve(np.reshape(products, (3, 3)), [w.integ()(3) for w in weights])
        assert exponential(weighting, uniform).coef[1:] == pytest.approx(exact, rel=1e-8)


def test_the_discrete_benchmark_is_the_printed_one():
    ours, published = pairs("judd-table-1")[:, 0].T
    assert ours.round(7) == pytest.approx(published, abs=1e-12)


def test_the_consumption_residual_is_his_equation_4_7():
    """Two terms under Galerkin, where the form of the residual matters, solved from the formula."""
    model = gl.preset("judd-deterministic").replace(gamma=3)
    u = np.cos((np.arange(8) + 0.5) * np.pi / 8)

    def projections(a):
        k, c = 1 + u / 2, a[0] + a[1] * u
        k_next = k + model.tfp * k**model.alpha - c
        gross = 1 + model.alpha * model.tfp * k_next ** (model.alpha - 1)
        residual = c - (a[0] + a[1] * 2 * (k_next - 1)) * (model.beta * gross) ** (-1 / 3)
        return residual.sum(), residual @ u

    exact = fsolve(projections, [0.16, 0.04], xtol=1e-12)
    options = {"states": "levels", "policy": "consumption", "weighting": "galerkin", "points": 8}
    options |= {"degree": 1, "k_min": 0.5, "k_max": 1.5, "strict": False}
    found = {
        residual: gl.solve(model, "chebyshev", residual=residual, **options).policy(1.0).c
        for residual in ("consumption", "logs")
    }
    assert found["consumption"] == pytest.approx(exact[0], rel=1e-9)
    assert found["logs"] != pytest.approx(exact[0], rel=1e-4)


@pytest.mark.parametrize("method", ["chebyshev", "pea-collocation", "fem-collocation", "egm"])
def test_the_linear_start_is_used_and_leads_to_the_same_rule(method):
    model = gl.preset("judd-stochastic")
    linear, usual = (gl.solve(model, method, start=start) for start in ("linear", "log-linear"))
    assert linear.details["start"] == "linear"
    assert linear.iterations > usual.iterations
    assert linear.policy(1.1, 0.05).c == pytest.approx(usual.policy(1.1, 0.05).c, rel=1e-6)
