"""Small model files, and Dynare's recorded results for the gallery."""

from functools import cache

import numpy as np
from support import ROOT, data

import growthlab as gl

RBC = """\
var c k z;
varexo e;
parameters alpha beta rho;
alpha = 0.3;
beta = 0.95;
rho = 0.9;
model;
1/c = beta*alpha*exp(z(+1))*k^(alpha-1)/c(+1);
c + k = exp(z)*k(-1)^alpha;
z = rho*z(-1) + e;
end;
initval;
k = 0.2; c = 0.4;
end;
shocks;
var e; stderr 0.02;
end;
stoch_simul(order=1);
"""
RBC_CAPITAL = (0.3 * 0.95) ** (1 / 0.7)
DYNARE = data("dynare_gallery")["models"] | data("dynare_extra")["models"]


def edited(*pairs, text=RBC):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    return text


@cache
def recorded_model(name):
    extra = ROOT / "tests" / "data" / "models" / f"{name}.mod"
    return gl.load_model(extra) if extra.exists() else gl.example(name)


def linear(model):
    return gl.solve(
        gl.parse_model(model) if isinstance(model, str) else model, "perturbation", order=1
    )


def agree(ours, theirs, tolerance=1e-6):
    """Each figure to the tolerance, or to that share of a thousandth of the largest."""
    a, b = (np.array([side[name] for name in theirs], dtype=float) for side in (ours, theirs))
    np.testing.assert_allclose(a, b, tolerance, tolerance * max(1e-3 * np.abs(b).max(), 1e-6))


def along(solution, shocks):
    """A column per variable, by `step` from the steady state."""
    rows, now = [], None
    for today in shocks:
        rows.append(now := solution.step(now, today))
    return {name: np.array([row[name] for row in rows]) for name in solution.model.variables}
