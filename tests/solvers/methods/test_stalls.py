"""An iteration that gets nowhere stops early and says how it went wrong."""

import numpy as np
import pytest

from growthlab.solvers.numerics.fixed_point import fixed_point
from growthlab.solvers.numerics.newton import newton
from growthlab.solvers.progress import Budget


@pytest.mark.parametrize(
    ("update", "memory", "cause"),
    [
        (lambda x: x + 1, 0, "stayed near"),
        (lambda x: x + 1, 12, "stayed near"),
        (lambda x: 1.2 * x, 0, "diverges"),
        (lambda x: 3.5 * x * (1 - x), 0, "oscillates"),
    ],
)
def test_a_map_that_does_not_converge_is_given_up(update, memory, cause):
    budget = Budget(10**6)
    failure = fixed_point(update, np.array([0.3]), 1e-9, budget, memory).failure
    assert cause in failure
    assert "max_iterations" not in failure
    assert budget.used < 300


def test_a_slow_contraction_is_no_stall():
    found = fixed_point(lambda x: 0.999 * x + 0.001, np.zeros(1), 1e-6, Budget(10**4), 0)
    assert found.failure is None
    assert found.x == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(("factor", "helps"), [(0.9, True), (-1, False)])
def test_more_iterations_are_advised_only_if_they_would_help(factor, helps):
    failure = fixed_point(lambda x: factor * x, np.ones(1), 1e-9, Budget(50), 0).failure
    assert ("Raise max_iterations" in failure) == helps


def test_newton_gives_up_on_equations_without_a_root():
    budget = Budget(1000)
    found = newton(lambda x: (x**2 + 1, lambda: np.diag(2 * x)), np.array([3.0]), 1e-9, budget)
    assert "no root" in found.failure
    assert budget.used < 15


def test_a_tolerance_below_rounding_error_is_named():
    def jitter(x):
        return x + 1e-14 * np.where(x > 1, -1, 1)

    assert "Raise the tolerance" in fixed_point(jitter, np.ones(1), 1e-15, Budget(10**6), 0).failure
