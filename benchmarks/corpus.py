"""GrowthLab against Dynare's recorded results on public model files.

    python benchmarks/corpus.py FOLDER RESULTS.json

FOLDER holds DSGE_mod (JohannesPfeifer/DSGE_mod at commit 26c21f7) and debian (the examples of
Debian's dynare-doc). Those files are under the GPL, and are no part of this project. RESULTS.json
has Dynare's figures for each, by its path in FOLDER.
"""

import argparse
import json
import sys
import warnings
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

import growthlab as gl

AGREES, ROUGH = 1e-6, 1e-3  # the latter where Dynare's own steady state is only near one
_RESPONSE_PERIODS = [0, 1, 5, 11]


def gap(ours: Mapping[str, Any], theirs: Mapping[str, Any] | None) -> float:
    """Relative to each figure, or to a thousandth of the largest if it is smaller than that."""
    theirs = theirs or {}
    a, b = (np.array([side[name] for name in theirs], dtype=float) for side in (ours, theirs))
    if (np.isnan(a) & ~np.isnan(b)).any():
        return np.inf
    if np.isnan(b).all():
        return 0.0
    floor = max(1e-3 * np.nanmax(np.abs(b)), 1e-6)
    return float(np.nanmax(np.abs(a - b) / np.maximum(np.abs(b), floor)))


def gaps(model: gl.EquationModel, known: Mapping[str, Any]) -> dict[str, float]:
    def moved(order: int, shocks: Mapping[str, float]) -> dict[str, float]:
        now = solutions[order].step(shocks=shocks)
        return {name: float(now[name]) - model.steady_state[name] for name in model.variables}

    orders = [1, *[2] * ("risk_correction" in known), *[3] * ("order_3_impact" in known)]
    solutions = {order: gl.solve(model, "perturbation", order=order) for order in orders}
    given = {name: x for name, x in known["parameters"].items() if x is not None}
    found = {
        "parameters": gap({name: model.parameters.get(name) for name in given}, given),
        "steady state": gap(model.steady_state, known["steady_state"]),
        "shocks": gap(model.shock_sd, known["shock_sd"]),
        "std": gap(gl.statistics(solutions[1])["std"], known.get("std", {})),
    }
    for shock, theirs in known.get("response", {}).items():
        ours = gl.impulse_response(solutions[1], shock=shock, periods=12).iloc[_RESPONSE_PERIODS]
        found[f"response to {shock}"] = gap(ours, theirs)
    if 2 in solutions:
        found["order 2"] = gap(moved(2, {}), known["risk_correction"])
    for shock, theirs in known.get("order_3_impact", {}).items():
        found[f"order 3, {shock}"] = gap(moved(3, {shock: model.shock_sd[shock]}), theirs)
    return found


def verdict(path: Path, known: Mapping[str, Any]) -> tuple[str, str]:
    try:
        model = gl.load_model(path)
        found = gaps(model, known)
    except (gl.InputError, gl.SolveError) as error:
        return "refused", str(error).splitlines()[0][:150]
    worst = max(found, key=found.__getitem__)
    detail = f"{worst}: {found[worst]:.1e}"
    spreads = gl.statistics(gl.solve(model, "perturbation", order=1))["std"]
    extra = [x for x, sd in known.get("std", {}).items() if sd is None and np.isfinite(spreads[x])]
    if found[worst] <= AGREES and extra:
        return "agrees, but has a finite std where Dynare has none", ", ".join(extra)
    if found[worst] <= AGREES:
        return "agrees", detail
    if known["residual"] > 1e-10 and found[worst] <= ROUGH:
        return "agrees as far as Dynare's steady state does", detail
    return "DIFFERS", f"{detail} {' '.join(model.doubts)[:200]}"


def main(folder: Path, results: Path) -> int:
    tally = Counter[tuple[bool, str]]()
    for name, known in json.loads(results.read_text(encoding="utf-8")).items():
        with warnings.catch_warnings(action="ignore"):
            word, detail = verdict(folder / name, known)
        tally[known["self_contained"], word] += 1
        if word != "agrees":
            print(f"{name}: {word}. {detail}", flush=True)
    for (alone, word), count in sorted(tally.items(), reverse=True):
        print(f"{'Self-contained' if alone else 'With MATLAB files'}, {word}: {count}")
    return int(any(word == "DIFFERS" for _, word in tally))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("results", type=Path)
    sys.exit(main(**vars(parser.parse_args())))
