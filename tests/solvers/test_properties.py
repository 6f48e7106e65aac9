"""What holds on random calibrations from the sliders' whole range. scripts/stress.py runs more."""

import numpy as np
import pytest

import growthlab as gl
from growthlab.solvers.batch.random_models import random_model
from growthlab.solvers.methods.shared.domain import automatic_domain
from growthlab.solvers.models.euler import checking_grid


@pytest.mark.parametrize("seed", range(30))
def test_the_reference_is_accurate_feasible_and_monotone(seed):
    model = random_model(seed)
    solution = gl.solve(model)
    k, z = checking_grid(model, automatic_domain(model), 37, 5)
    p = solution.policy(k, z)
    assert np.abs(gl.euler_errors(solution, k, z)).max() <= solution.details["accuracy"]

    output = model.tfp * np.exp(z) * k**model.alpha * p.l ** (1 - model.alpha)
    assert np.allclose(p.c + p.k_next, output + (1 - model.delta) * k, rtol=1e-9, atol=0)
    assert min(p.c.min(), p.k_next.min(), p.l.min()) > 0
    assert p.l.max() <= 1

    assert ((p.q > 0) & (p.q <= 1)).all()
    if model.irreversible:
        assert (p.i >= -1e-12 * p.y).all()
        assert ((p.q == 1) | (np.abs(p.i) <= 1e-12 * p.y)).all()
    else:
        assert (p.q == 1).all()

    assert (np.diff(p.k_next, axis=0) > 0).all()
    assert (np.diff(p.c, axis=0) > 0).all()
