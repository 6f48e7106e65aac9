"""GrowthLab on a model file. Each solve starts from a loaded model, without its steady state."""

import json
import sys
from pathlib import Path
from typing import Any

from common import TASK, measure

import growthlab as gl
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.shared import exact_blocks, region

MODEL, CHOICE = gl.parse_model(TASK["text"], TASK["defines"]), MethodChoice.of(TASK["method"])
solutions: list[Any] = []


def solve() -> None:
    region.local_rule.cache_clear()
    exact_blocks._at_rest.cache_clear()
    solutions[:] = [gl.solve(MODEL.replace(), CHOICE.name, **CHOICE.options)]


measure(solve, lambda _: {})
errors, file = gl.equation_errors(solutions[0]), Path(sys.argv[1])
scores = {"max": errors["max"].max(), "mean": errors["mean"].max()}
file.write_text(json.dumps(json.loads(file.read_text()) | scores))
