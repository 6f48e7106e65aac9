"""dsgelab's projection on afr-benchmark.

It refuses the model file, whose static equations it cannot place. So the model is reduced by hand
to one choice, labour, and given its bounds.
"""

from typing import Any

import dsgelab
import numpy as np
from common import TASK, measure

P, REST = TASK["parameters"], TASK["steady"]
BOUNDS = [(0.66 * REST["k"], 1.34 * REST["k"]), (-0.1, 0.1)]


def choices(k: Any, z: Any, l: Any) -> dict[str, Any]:
    y = np.exp(z) * k ** P["alpha"] * l ** (1 - P["alpha"])
    c = P["s"] / (1 - P["s"]) * (1 - P["alpha"]) * y * (1 - l) / l
    return {"y": y, "c": c, "l": l, "k_next": (1 - P["delta"]) * k + y - c}


def equations(later: Any, now: Any, shocks: Any, parameters: Any) -> list[Any]:
    a, b = choices(now.k, now.z, now.l), choices(later.k, later.z, later.l)
    power = 1 - P["gamma"]
    discount = (b["c"] / a["c"]) ** (P["s"] * power - 1)
    discount *= ((1 - later.l) / (1 - now.l)) ** ((1 - P["s"]) * power)
    euler = P["beta"] * discount * (P["alpha"] * b["y"] / later.k + 1 - P["delta"]) - 1
    return [later.k - a["k_next"], later.z - P["rho"] * now.z - shocks.e, euler]


MODEL = dsgelab.Model(["k", "z"], ["l"], ["e"], equations)


def solve() -> Any:
    options = {"order": TASK["degree"], "cov": np.array([[P["sigma"] ** 2]]), "n_quad": 3}
    guess = {name: REST[name] for name in MODEL.names}
    return dsgelab.solve_projection(MODEL, P, bounds=BOUNDS, guess=guess, **options)


def policy(projection: Any) -> dict[str, Any]:
    k, z = np.meshgrid(TASK["k"], TASK["z"], indexing="ij")
    return choices(k, z, projection.jumps(np.column_stack([k.ravel(), z.ravel()])).reshape(k.shape))


measure(solve, policy)
