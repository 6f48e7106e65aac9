"""dsgelab's projection on afr-benchmark as a file, within bounds that are given by hand."""

from pathlib import Path
from typing import Any

import dsgelab
import numpy as np
from common import TASK, measure

Path("afr.mod").write_text(TASK["text"])
FILE, K = dsgelab.from_mod("afr.mod"), TASK["steady"]["k"]
GUESS = TASK["steady"] | {"LAG1_k": K, "LAG1_z": 0, "SHK_e": 0}
BOUNDS = [(0.66 * K, 1.34 * K), (-0.1, 0.1), (-0.03, 0.03)]  # of k(-1), z(-1) and e


def solve() -> Any:
    options = {"order": TASK["degree"], "cov": FILE.cov, "n_quad": 3}
    return dsgelab.solve_projection(FILE.model, FILE.params, bounds=BOUNDS, guess=GUESS, **options)


def policy(projection: Any) -> dict[str, Any]:
    k, z = np.meshgrid(TASK["k"], TASK["z"], indexing="ij")
    states = np.column_stack([k.ravel(), z.ravel() / 0.95, 0 * k.ravel()])
    now = dict(zip(FILE.model.jumps, projection.jumps(states).T.reshape(-1, *k.shape), strict=True))
    return {"c": now["c"], "l": now["l"], "k_next": now["k"]}


measure(solve, policy)
