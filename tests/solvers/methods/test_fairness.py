"""The start is the user's choice, and a method's figures include the help that it got."""

import dataclasses
import statistics

import pytest

import growthlab as gl
from growthlab.solvers.batch.random_models import random_model
from growthlab.solvers.diagnostics.compare import accuracy
from growthlab.solvers.methods.registry import METHODS
from growthlab.solvers.methods.shared import start as starting_rule
from growthlab.solvers.methods.shared.domain import pilot
from growthlab.solvers.progress import watching

STARTED = [name for name, method in METHODS.items() if starting_rule.START in method.options]
SMALL = {"pea-conventional": {"periods": 5000}}


def test_every_global_euler_method_has_the_option():
    others = {"reference", "perturbation", "linear-quadratic", "vfi", "policy-iteration"}
    assert set(METHODS) - set(STARTED) == {
        *others,
        "modified-policy-iteration",
        "piecewise-linear",
        "extended-path",
        "reverse-shooting",
    }


@pytest.mark.parametrize("method", STARTED)
def test_both_starts_reach_one_solution_and_a_cached_pilot_is_charged(method, monkeypatch):
    model = gl.preset("notes-markov")
    costly = dataclasses.replace(pilot(model), seconds=1000.0, iterations=7000)
    monkeypatch.setattr(starting_rule, "pilot", lambda _: costly)
    alone, helped = (
        gl.solve(model, method, start=start, **SMALL.get(method, {}))
        for start in ("log-linear", "pilot")
    )
    assert (alone.details["start"], helped.details["start"]) == ("log-linear", "pilot")
    assert alone.seconds < 999 < helped.seconds
    assert alone.iterations < 7000 < helped.iterations
    k, z = model.steady_state.k, model.process.states
    assert helped.policy(k, z).c == pytest.approx(alone.policy(k, z).c, rel=1e-5)


def test_the_pilot_counts_every_step_that_it_takes():
    steps = []
    with watching(lambda iteration, error: steps.append(iteration)):
        found = pilot.__wrapped__(gl.preset("cf-7"))
    assert found.iterations == sum(step > 0 for step in steps) > 0


def test_falling_back_on_the_pilot_is_reported():
    model = random_model(1008)
    with pytest.raises(gl.SolveError, match=r"no root nearby.*start=pilot"):
        gl.solve(model, "pea-collocation", start="log-linear")
    solution = gl.solve(model, "pea-collocation")
    assert solution.details["start"] == "pilot"
    assert solution.iterations > solution.details["start_iterations"] > 0
    assert accuracy(solution, gl.solve(model))["max_consumption_error"] < 0.01


def test_conventional_pea_on_cf_7_owes_its_speed_to_the_pilot():
    model, options = gl.preset("cf-7"), {"degree": 2, "periods": 10_000, "regression": "levels"}
    alone, helped = (
        [
            gl.solve(model, "pea-conventional", strict=False, start=start, seed=seed, **options)
            for seed in range(6)
        ]
        for start in ("log-linear", "automatic")
    )
    assert {solution.details["start"] for solution in helped} == {"pilot"}
    assert sum(s.converged for s in alone) < sum(s.converged for s in helped)
    own = [s.iterations - pilot(model).iterations for s in helped]
    assert 0 < 3 * statistics.median(own) < statistics.median(s.iterations for s in alone)


def test_conventional_pea_solves_a_chain_with_states_that_it_never_draws():
    model = gl.preset("notes-markov").replace(shock=gl.AR1(0.8, 0.02).discretize(21))
    solution = gl.solve(model, "pea-conventional", periods=20_000)
    k, z = model.steady_state.k, model.process.states[7:14]
    assert solution.policy(k, z).c == pytest.approx(gl.solve(model).policy(k, z).c, rel=1e-2)
