"""dolo: improved time iteration on afr-benchmark, plain time iteration on cf-1."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from common import ALPHA, FOLDER, TASK, measure
from dolo import improved_time_iteration, time_iteration, yaml_import

LEISURE = TASK["preset"] == "afr-benchmark"
text = (FOLDER / ("dolo-leisure.yaml" if LEISURE else "dolo-irreversible.yaml")).read_text()
with tempfile.TemporaryDirectory() as folder:
    path = Path(folder) / "model.yaml"
    path.write_text(text.replace("NZ", "20").replace("NK", str(TASK["nodes"])))
    model = yaml_import(str(path))


def solve() -> Any:
    if LEISURE:
        return improved_time_iteration(model, verbose=False).dr
    return time_iteration(model, verbose=False, maxit=5000, tol=1e-8).dr


def policy(rule: Any) -> dict[str, Any]:
    k, z = np.meshgrid(TASK["k"], TASK["z"], indexing="ij")
    if not LEISURE:
        i = np.array([rule.eval_is(state, k[:, :1].copy())[:, 0] for state in (0, 1)]).T
        return {"c": np.exp(z) * k**ALPHA - i}
    l, i = rule.eval_s(np.column_stack([z.ravel(), k.ravel()])).T.reshape(2, *k.shape)
    alpha, delta = model.calibration["alpha"], model.calibration["delta"]
    return {"c": np.exp(z) * k**alpha * l ** (1 - alpha) - i, "l": l, "k_next": (1 - delta) * k + i}


measure(solve, policy)
