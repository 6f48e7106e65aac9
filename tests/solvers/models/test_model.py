import dataclasses

import pytest

import growthlab as gl


@pytest.mark.parametrize(
    ("name", "capital"),
    [
        ("afr-benchmark", 23.140841),
        ("cf-1", 30.509061),
        ("judd-deterministic", 1),
        ("santos-deterministic", 1.9364),
        ("santos-business-cycle", 5.0294),
    ],
)
def test_published_steady_states(name, capital):
    assert gl.preset(name).steady_state.k == pytest.approx(capital, rel=2e-5)


def test_steady_labour_and_consumption():
    steady = gl.preset("afr-benchmark").steady_state
    assert (steady.l, steady.c) == pytest.approx((0.310537, 1.288326), abs=1e-6)
    assert steady.c + steady.i == pytest.approx(steady.y)


def test_models_are_immutable_and_hashable():
    model = gl.preset("notes-irreversible")
    assert len({model, model.replace(gamma=2), model.replace(gamma=2.0)}) == 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        model.gamma = 3


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"beta": 1}, r"beta must lie in \(0, 1\)"),
        ({"gamma": float("nan")}, "gamma must lie in"),
        ({"alpha": "0.3"}, "alpha must be a number"),
        ({"irreversible": 1}, "True or False"),
        ({"shock": 0.1}, "shock must be"),
        ({"gama": 2}, "Did you mean 'gamma'"),
    ],
)
def test_bad_parameters_are_named(changes, message):
    with pytest.raises(gl.InputError, match=message):
        gl.preset("cf-1").replace(**changes)
