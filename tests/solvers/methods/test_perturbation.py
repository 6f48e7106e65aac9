import numpy as np
import pytest
from support import closed_form, data, gap, reference

import growthlab as gl

DYNARE = data("dynare_perturbation")


@pytest.mark.parametrize("case", DYNARE["cases"])
@pytest.mark.parametrize("order", [1, 2, 3, 5])
def test_equals_dynare(case, order):
    model, known = gl.preset(f"afr-{case}"), DYNARE["cases"][case]["orders"][str(order)]
    k = model.steady_state.k * np.array(DYNARE["k_over_kss"])[:, None]
    policy = gl.solve(model, "perturbation", order=order).policy(k, DYNARE["z"])
    for choice in ("c", "l", "k_next"):
        np.testing.assert_allclose(getattr(policy, choice), known[choice], rtol=0, atol=1e-8)


@pytest.mark.parametrize("order", [1, 4, 7])
@pytest.mark.parametrize("share", [1, 0.3])
def test_logs_are_exact_in_the_closed_form_case(order, share):
    model = gl.preset("brock-mirman").replace(alpha=0.25, consumption_share=share)
    k = model.steady_state.k * np.array([0.5, 2.0])
    policy = gl.solve(model, "perturbation", order=order, variables="logs").policy(k, 0.2)
    c, l, k_next = closed_form(model, k, 0.2)
    assert max(gap(policy.c, c), gap(policy.l, l), gap(policy.k_next, k_next)) < 1e-11


@pytest.mark.parametrize("variables", ["levels", "logs"])
@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_error_shrinks_with_the_power_after_the_order(order, variables):
    exact = reference("judd-deterministic")
    local = gl.solve(exact.model, "perturbation", order=order, variables=variables)
    far, near = (gap(local.policy(k).c, exact.policy(k).c) for k in (1.16, 1.08))
    assert np.log2(far / near) == pytest.approx(order + 1, abs=0.45)


def test_truncated_rule_says_that_it_ignores_the_constraint():
    solution = gl.solve(gl.preset("cf-1"), "perturbation", order=1, variables="logs")
    policy = solution.policy(np.linspace(22, 42, 400), -0.23)
    assert "ignores the constraint" in solution.warnings[0]
    assert policy.i.min() == 0
    assert (policy.q == 1).all()
    assert np.abs(np.diff(policy.c)).max() < 0.01


@pytest.mark.parametrize("preset", ["afr-benchmark", "notes-ar1"])
def test_the_riccati_equation_gives_the_linear_rule_for_capital(preset):
    model = gl.preset(preset)
    k = model.steady_state.k * np.array([0.8, 1.3])
    quadratic, linear = (
        gl.solve(model, "linear-quadratic"),
        gl.solve(model, "perturbation", order=1),
    )
    assert gap(quadratic.policy(k, 0.05).k_next, linear.policy(k, 0.05).k_next) < 1e-9


@pytest.mark.parametrize("order", [1, 2, 3])
def test_pruning_drops_only_terms_above_the_order(order):
    def difference(sigma):
        model = gl.preset("notes-ar1").replace(shock=gl.AR1(0.8, sigma))
        pruned, plain = (
            gl.simulate(gl.solve(model, "perturbation", order=order, pruning=pruning), 200)
            for pruning in (True, False)
        )
        return gap(pruned.c, plain.c)

    if order == 1:
        assert difference(0.02) < 1e-12
    else:
        assert np.log2(difference(0.02) / difference(0.01)) == pytest.approx(order + 1, abs=0.3)
