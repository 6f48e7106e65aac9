"""Every method on every preset, with default options, held to what docs/methods.md says."""

import re

import numpy as np
import pytest
from support import ROOT, reference

import growthlab as gl
from growthlab.solvers.diagnostics.compare import accuracy

LOCAL = ("perturbation", "linear-quadratic", "piecewise-linear", "extended-path")
SIMULATED = ("pea-conventional", "pea-modified")
EXCEPTIONS = {
    ("pea-conventional", "cf-normal-persistent"): 3e-2,
    ("pea-conventional", "notes-ar1"): 3e-2,
}


def documented(method, preset):
    page = (ROOT / "docs" / "methods.md").read_text(encoding="utf-8")
    rows = [re.findall(r"[^|\s]+", line) for line in page.splitlines() if line.startswith("| ")]
    heading = next(row for row in rows if row[0] == "preset")
    return next(row for row in rows if row[0] == preset)[heading.index(method)]


def tolerance(method, preset):
    if method in LOCAL:
        return 10 ** (float(documented(method, preset)) + 0.1)
    usual = 1e-2 if method in SIMULATED or preset == "cf-4" else 1e-3
    return EXCEPTIONS.get((method, preset), usual)


def refusal(method, preset):
    if method == "chebyshev" and gl.preset(preset).constrained:
        return "no multiplier"
    if preset == "santos-chaotic" and method in (*LOCAL, "egm", "reverse-shooting"):
        return "steady state repels"
    if method == "reverse-shooting" and gl.preset(preset).process.std > 0:
        return "with shocks"
    return None


@pytest.mark.parametrize("method", gl.methods()[1:])
@pytest.mark.parametrize("preset", gl.presets())
def test_agrees_with_the_reference_or_is_refused(preset, method):
    model = gl.preset(preset)
    if reason := refusal(method, preset):
        assert documented(method, preset) == "–"
        with pytest.raises(gl.InputError, match=reason):
            gl.solve(model, method)
    else:
        error = accuracy(gl.solve(model, method), reference(preset))["max_consumption_error"]
        assert error <= tolerance(method, preset)


@pytest.mark.parametrize(
    ("method", "error"), [("reference", 1e-8), ("vfi", 1e-6), ("pea-collocation", 1e-3)]
)
def test_the_chaotic_rule_is_the_logistic_map(method, error):
    k = np.linspace(0, 1, 401)
    policy = gl.solve(gl.preset("santos-chaotic"), method).policy(k)
    assert np.abs(policy.k_next - 4 * k * (1 - k)).max() < error
