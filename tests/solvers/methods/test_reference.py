import numpy as np
import pytest
from scipy.optimize import brentq
from support import closed_form, data, gap, reference

import growthlab as gl

IRREVERSIBLE, LEISURE = data("irreversible")["cases"], data("leisure")["cases"]


@pytest.mark.parametrize("name", IRREVERSIBLE)
def test_irreversible_policies(name):
    known = IRREVERSIBLE[name]["policy"]
    policy = reference(name).policy(known["k"], known["z"])
    assert gap(policy.c, known["c"]) < 1e-5
    assert gap(policy.q, known["q"]) < 1e-5
    assert gap(policy.k_next, known["k_next"]) < 1e-5


@pytest.mark.parametrize("name", IRREVERSIBLE)
def test_irreversible_statistics(name):
    found = gl.moments(reference(name))
    for statistic, value in IRREVERSIBLE[name]["moments"].items():
        assert found[statistic] == pytest.approx(value, rel=0.01), statistic


@pytest.mark.parametrize("name", IRREVERSIBLE)
def test_irreversible_capital_quantiles(name):
    known = IRREVERSIBLE[name]["capital_quantiles_1e-6_2.5_50_97.5_top1e-6"]
    found = gl.stationary_distribution(reference(name)).quantiles([0.025, 0.5, 0.975])
    assert gap(found, known[1:4]) < 0.005


@pytest.mark.parametrize("name", LEISURE)
def test_leisure_policies(name):
    known = LEISURE[name]["policy"]
    policy = reference(name).policy(known["k"], known["z"])
    for choice in ("c", "l", "k_next"):
        assert gap(getattr(policy, choice), known[choice]) < (1e-5 if "extreme" in name else 1e-7)


@pytest.mark.parametrize("name", gl.presets())
def test_every_preset_meets_the_stated_accuracy(name):
    solution = reference(name)
    assert solution.converged
    assert not solution.warnings
    assert solution.details["max_euler_error"] <= solution.details["accuracy"]


@pytest.mark.parametrize("share", [1, 0.4])
@pytest.mark.parametrize("irreversible", [False, True])
@pytest.mark.parametrize(
    "shock",
    [
        None,
        gl.AR1(0.7, 0.05),
        gl.TwoState(-0.3, 0.2),
        gl.MarkovChain([0.3, -0.1, 0], [[0.5, 0.3, 0.2], [0.1, 0.8, 0.1], [0.3, 0.3, 0.4]]),
    ],
)
def test_closed_form(share, irreversible, shock):
    model = gl.GrowthModel(
        beta=0.93,
        gamma=1,
        alpha=0.41,
        delta=1,
        tfp=2.5,
        consumption_share=share,
        irreversible=irreversible,
        shock=shock,
    )
    k = model.steady_state.k * np.linspace(0.7, 1.4, 9)[:, None]
    z = np.array([-0.1, 0.05]) if isinstance(shock, gl.AR1) else model.process.states
    policy, (c, l, k_next) = gl.solve(model).policy(k, z), closed_form(model, k, z)
    assert max(gap(policy.c, c), gap(policy.l, l), gap(policy.k_next, k_next)) < 1e-9


def test_leisure_and_irreversibility_together_meet_the_first_order_conditions():
    """The conditions are written out here, apart from the model's own code."""
    beta, gamma, alpha, delta, s = 0.97, 3.0, 0.33, 0.03, 0.4
    model = gl.GrowthModel(
        beta=beta,
        gamma=gamma,
        alpha=alpha,
        delta=delta,
        consumption_share=s,
        irreversible=True,
        shock=gl.TwoState(0.4, 0.1),
    )
    solution, states, stay = gl.solve(model), np.array([-0.1, 0.1]), 0.7

    def u_c(p):
        return s * p.c ** (s * (1 - gamma) - 1) * (1 - p.l) ** ((1 - s) * (1 - gamma))

    k = model.steady_state.k * np.linspace(0.75, 1.4, 40)
    today = solution.policy(k, -0.1)
    tomorrow = solution.policy(today.k_next[:, None], states)
    payoff = alpha * tomorrow.y / today.k_next[:, None] + 1 - delta
    value = u_c(tomorrow) * payoff - (1 - delta) * tomorrow.multiplier
    assert gap(u_c(today) - today.multiplier, beta * value @ [stay, 1 - stay]) < 1e-5
    assert gap((1 - s) / s * today.c / (1 - today.l), (1 - alpha) * today.y / today.l) < 1e-10
    assert gap(today.c + today.i, np.exp(-0.1) * k**alpha * today.l ** (1 - alpha)) < 1e-12
    assert (today.i * today.multiplier == 0).all()
    assert (today.multiplier > 0).any()
    assert (today.i > 0).any()


def test_a_deterministic_calibration_agrees_with_shooting():
    beta, gamma, alpha, delta = 0.9, 2.5, 0.28, 0.12
    model = gl.GrowthModel(beta=beta, gamma=gamma, alpha=alpha, delta=delta)
    steady = model.steady_state.k

    def overshoot(c):
        k = 0.7 * steady
        for _ in range(400):
            k, last = k**alpha + (1 - delta) * k - c, k
            if k > steady or k < last:
                return k - steady
            c *= (beta * (alpha * k ** (alpha - 1) + 1 - delta)) ** (1 / gamma)
        return 0.0

    exact = brentq(overshoot, 0.3, 1.2, xtol=1e-13, maxiter=500)
    assert gap(gl.solve(model).policy(0.7 * steady).c, exact) < 1e-8
