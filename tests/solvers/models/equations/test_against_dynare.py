"""The gallery against what Dynare computes from the same files."""

import numpy as np
import pytest
from model_files import DYNARE, agree, along, linear, recorded_model

import growthlab as gl
from growthlab.solvers.diagnostics.equations.paths import followed

everywhere = pytest.mark.parametrize("name", DYNARE)


def test_the_whole_gallery_is_recorded():
    assert {name.replace("-", "_") for name in gl.examples()} <= DYNARE.keys()


@everywhere
def test_the_calibration_and_the_steady_state(name):
    model = recorded_model(name)
    for part in ("parameters", "steady_state", "shock_sd"):
        agree(getattr(model, part), DYNARE[name][part])
    assert not model.doubts


@everywhere
def test_responses_and_moments(name):
    solution, known = linear(recorded_model(name)), DYNARE[name]
    for shock, theirs in known["response"].items():
        agree(gl.impulse_response(solution, shock=shock, periods=12).iloc[[0, 1, 5, 11]], theirs)
    table = gl.statistics(solution)
    agree(table["std"], known["std"])
    agree(table["autocorrelation"], known["autocorrelation"])
    agree(gl.statistics(solution, hp_filter=1600)["std"], known["hp_std"])
    for variable, shares in known["variance_shares"].items():
        agree({shock: table[f"share_{shock}"][variable] for shock in shares}, shares)
    agree(gl.statistics(gl.solve(solution.model, "perturbation"))["mean"], known["mean_order_2"])


@everywhere
@pytest.mark.parametrize("kind", ["2", "3", "2 pruned", "3 pruned"])
def test_higher_orders(name, kind):
    model = recorded_model(name)
    solution = gl.solve(model, "perturbation", order=int(kind[0]), pruning="pruned" in kind)
    sizes = np.array(list(model.shock_sd.values()))
    shocks = sizes * np.cos(1 + 2 * np.arange(6)[:, None] + np.arange(len(sizes)))
    ours = dict(zip(model.variables, followed(solution, shocks[..., None])[..., 0].T, strict=False))
    agree(ours, DYNARE[name]["paths"][kind], 1e-8)


@pytest.mark.parametrize("name", ["nk_small", "borrowing_limit", "irreversible_mcp"])
def test_a_perfect_foresight_experiment(name):
    path = gl.transition(recorded_model(name))
    assert len(path) == DYNARE[name]["experiment_periods"]
    agree(path.iloc[:40], DYNARE[name]["experiment"])


@pytest.mark.parametrize("name", ["irreversible", "nk_occbin"])
def test_piecewise_linear_is_occbin(name):
    model, shocks = recorded_model(name), [{} for _ in range(40)]
    for dated in model.system.contents.dated_shocks:
        for period in range(dated.first - 1, dated.last):
            shocks[period][dated.shock] = model.values[dated.value]
    ours = along(gl.solve(model, "piecewise-linear"), shocks)
    agree(ours, DYNARE[name]["experiment"])
    unconstrained = along(linear(model), shocks)
    assert max(np.abs(ours[x] - unconstrained[x]).max() for x in ours) > 1e-3
