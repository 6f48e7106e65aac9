"""A model and a method that the package has never heard of work in `compare` and in the views."""

from dataclasses import dataclass

import holoviews as hv
import numpy as np
import pytest

import growthlab as gl
from growthlab.solvers.methods import registry
from growthlab.solvers.methods.declaration import Method, Option
from growthlab.solvers.methods.shared.domain import automatic_domain
from growthlab.solvers.models.protocol import Label, Model, Policy, SteadyState
from growthlab.solvers.solution import Outcome

ONE = np.array(1.0)


@dataclass(frozen=True)
class Fishery(Model):
    """Log utility from the catch; what is left grows to exp(z) sqrt(k). It is best to leave β/2."""

    beta: float = 0.9
    labels = Model.labels | {"k": Label("Fish", "s", "Tonnes"), "c": Label("Catch", "h", "Tonnes")}
    variables, has_prices, curvature = ("k", "c"), False, 1.0
    process = gl.AR1(0.5, 0.01)

    @property
    def steady_state(self):
        y = self.beta / 2
        return SteadyState(k=y**2, c=y - y**2, l=1, y=y, i=y**2)

    def control(self, policy):
        return np.log(policy.c / policy.y)

    def from_control(self, k, z, control):
        return self.from_next_capital(k, z, -np.exp(z) * np.sqrt(k) * np.expm1(control))

    def from_next_capital(self, k, z, k_next):
        y = np.exp(z) * np.sqrt(k)
        return Policy(y - k_next, ONE, k_next, y, k_next, ONE, -np.log(y - k_next))

    def from_expectation(self, k, z, expectation):
        return self.from_control(k, z, -expectation - z - np.log(k) / 2)

    def next_capital_range(self, k, z):
        return 1e-9 * k, 0.999 * np.exp(z) * np.sqrt(k)

    def capital_payoff(self, k, z, policy):
        return policy.y / (2 * k)

    def reward(self, policy):
        return np.log(policy.c)


def leave_a_share(model, share):
    def rule(k, z):
        return model.from_control(k, z, np.log(1 - share))

    return Outcome(rule, automatic_domain(model), 1)


@pytest.fixture(autouse=True)
def _own_method():
    share = Option("share", "Share", "What is left.", float, 0.45, (0, 1))
    registry.register(Method("thumb", "Rule of thumb", "A share.", "None", (share,), leave_a_share))
    yield
    del registry.METHODS["thumb"]


def test_compare_ranks_them_against_the_closed_form():
    table = gl.compare(Fishery(), ["thumb", "thumb:share=0.5", "pea-collocation"])
    assert list(table.status) == ["ok", "warning", "ok"]
    assert list(table.max_consumption_error) == pytest.approx([0, 1 - 0.5 / 0.55, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("view", "titles"),
    [
        ("policy", ["Catch h"]),
        ("simulation", ["Fish", "Catch"]),
        ("distribution", ["Long-run density of fish"]),
        ("accuracy", ["Euler errors at z = 0"]),
    ],
)
def test_a_view_speaks_of_the_models_own_variables(view, titles):
    curves = gl.plot(gl.solve(Fishery(), "thumb"), view).traverse(lambda x: x, [hv.Curve])
    curves = [curve for curve in curves if curve.label == "Rule of thumb"]
    assert [curve.vdims[0].label for curve in curves] == titles
    if view == "policy":
        assert curves[0].kdims[0].pprint_label == "Fish s (tonnes)"
        assert curves[0]["y"] == pytest.approx(0.55 * np.sqrt(curves[0]["x"]))


def test_a_view_that_needs_a_missing_ability_says_so():
    with pytest.raises(gl.InputError, match="no goods market"):
        gl.plot(gl.solve(Fishery(), "thumb"), "prices")
