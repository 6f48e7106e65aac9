"""A rule that is over 1% off where the economy lives gets a warning, and a close one does not."""

import dataclasses

import pytest
from support import reference

import growthlab as gl
from growthlab.solvers.batch.random_models import random_model
from growthlab.solvers.methods import vetting
from growthlab.solvers.methods.second_opinion import consumption_gap
from growthlab.solvers.solution import rule_of


@pytest.mark.parametrize("preset", ["brock-mirman", "judd-deterministic", "cf-4", "afr-extreme"])
@pytest.mark.parametrize("error", [-0.02, 0.007, 0.012])
def test_a_known_error_is_measured(preset, error):
    exact = rule_of(reference(preset))

    def rule(k, z):
        policy = exact(k, z)
        return dataclasses.replace(policy, c=policy.c * (1 + error))

    assert consumption_gap(gl.preset(preset), rule) == pytest.approx(abs(error), abs=1e-3)


@pytest.mark.parametrize(
    ("seed", "method"), [(1014, "egm"), (1032, "pea-collocation"), (1008, "pea-conventional")]
)
def test_small_euler_errors_do_not_hide_a_wrong_rule(seed, method):
    assert "from an independent solution" in gl.solve(random_model(seed), method).warnings[0]


def test_an_accurate_rule_for_the_same_model_passes():
    assert gl.solve(random_model(1008), "chebyshev").warnings == ()


@pytest.mark.parametrize("method", ["reference", "pea-collocation", "egm"])
@pytest.mark.parametrize("preset", ["cf-1", "afr-benchmark", "judd-deterministic"])
def test_a_mild_model_is_not_solved_twice(preset, method, monkeypatch):
    monkeypatch.setattr(vetting, "consumption_gap", lambda *_: pytest.fail("solved twice"))
    assert gl.solve(gl.preset(preset), method).warnings == ()
