from fractions import Fraction

import numpy as np
import pytest
from exhibiting import pairs, result

import growthlab as gl
from growthlab.papers.exhibit import DIFFERS, ERRS, INFERRED, QUALITATIVE, REPRODUCED
from growthlab.papers.santos.endogenous_risk import with_endogenous_risk
from growthlab.papers.santos.theory import value_curvature
from growthlab.solvers.numerics.interpolation import unrounded_errors

pytestmark = pytest.mark.xdist_group("santos")
VERDICTS = {
    REPRODUCED: ["table-3", "table-6"],
    INFERRED: [f"table-{n}" for n in (13, 14, 17, 20, 23)],
    ERRS: [f"table-{n}" for n in (1, 2, 4, 5, 16, 19, 22)],
    QUALITATIVE: [
        *(f"figure-{n}" for n in (1, 2, 4, 5)),
        "section-6",
        "example-2.3",
        "theorem-4.5",
    ],
    DIFFERS: ["figure-3"],
}


@pytest.mark.parametrize(("name", "verdict"), [(n, v) for v in VERDICTS for n in VERDICTS[v]])
def test_verdicts(name, verdict):
    found = result(f"santos-{name}")
    untimed = [check for check in found.checks if not check.timed]
    assert type(found)(found.sheet, untimed, "", found.settings, found.partial).verdict == verdict
    assert not found.sheet.notes


@pytest.mark.parametrize("table", [3, 5, 6, 8, 9, 13, 16, 17, 19])
def test_the_iterations_are_exactly_his(table):
    ours, his = pairs(f"santos-table-{table}")[:, 0].T
    assert ours.tolist() == his.tolist()


def test_long_decimals_equal_exact_fractions():
    nodes = [Fraction(2 * j, 59) - 1 for j in range(60)]
    x = (nodes[0] + nodes[1]) / 2
    lagrange = sum(abs(a) * np.prod([(x - b) / (a - b) for b in nodes if b != a]) for a in nodes)
    exact = float(abs(lagrange - abs(x)))
    assert unrounded_errors("abs", 60, np.array([0.5]))[0] == pytest.approx(exact, rel=1e-14)


def test_the_values_curvature_is_that_of_his_closed_form():
    model, k = gl.preset("santos-stochastic"), np.array([[0.1], [5.0]])
    in_capital = 0.34 / 3 / (1 - 0.34 * 0.95)
    in_shock = 1 / 3 / (1 - 0.34 * 0.95) / (1 - 0.9 * 0.95)
    assert value_curvature(model, k, np.zeros(1)) == pytest.approx(100 * in_capital, rel=1e-7)
    assert value_curvature(model, k[1:], np.zeros(1)) == pytest.approx(in_shock, rel=1e-7)


@pytest.mark.parametrize(
    "model",
    [gl.preset("santos-business-cycle"), gl.preset("santos-stochastic").replace(gamma=10)],
)
def test_the_gain_from_less_risk_follows_the_curvature_of_the_value(model):
    """By Stein's lemma E[V_z eps] = sigma^2 E V_zz, and value iteration knows V."""
    now = gl.solve(with_endogenous_risk(model), "pea-collocation").step()
    grid = gl.solve(model, "modified-policy-iteration", discretization="quadrature", z_max=0.15)
    z = grid.details["shock_nodes"]
    z = z[np.abs(z) < 0.04]
    bend = 2 * np.polyfit(z, grid.value(now["k"], z), 3)[1]
    cost = now["uc"] * (1 - model.alpha) * now["y"] / now["work"]
    assert now["u"] == 0
    assert now["gain"] * cost == pytest.approx(-model.beta * model.shock.sigma**2 * bend, rel=0.02)
    assert now["k"] == pytest.approx(grid.policy(model.steady_state.k).k_next, rel=1e-5)
