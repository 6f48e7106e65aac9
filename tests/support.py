"""Independent values, and solutions that several tests share."""

import json
from functools import cache
from pathlib import Path

import numpy as np

import growthlab as gl

ROOT = Path(__file__).parent.parent


def data(name):
    return json.loads((ROOT / "tests" / "data" / f"{name}.json").read_text(encoding="utf-8"))


@cache
def reference(preset):
    return gl.solve(gl.preset(preset))


def closed_form(model, k, z):
    """Consumption, labour and next capital at delta = 1 and gamma = 1 (Brock and Mirman)."""
    saving, share = model.alpha * model.beta, model.consumption_share
    l = share * (1 - model.alpha) / (share * (1 - model.alpha) + (1 - share) * (1 - saving))
    y = model.tfp * np.exp(z) * k**model.alpha * l ** (1 - model.alpha)
    return (1 - saving) * y, l, saving * y


def gap(ours, exact):
    """The largest relative difference."""
    return float(np.max(np.abs(np.asarray(ours) / np.asarray(exact) - 1)))
