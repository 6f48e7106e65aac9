"""`reference`, with no options, on the corpus's small stationary nonlinear models.

    python benchmarks/corpus_global.py FOLDER RESULTS.json

The arguments are those of corpus.py. Shocks that GrowthLab calls huge are divided by 100.
"""

import argparse
import json
import time
import warnings
from pathlib import Path

import numpy as np

import growthlab as gl
from growthlab.solvers.batch.cells import one_thread
from growthlab.solvers.methods.shared.shock_size import huge_shocks
from growthlab.solvers.progress import watching

MOST_STATES, MEAN_ERROR, SECONDS = 8, 1e-5, 60


def attempt(model: gl.EquationModel) -> tuple[bool, str]:
    started = time.process_time()

    def stop(iteration: int, error: float) -> None:
        if time.process_time() - started > 2 * SECONDS:
            raise gl.SolveError("Stopped: it is too slow.")

    try:
        with watching(stop):
            solution = gl.solve(model)
    except (gl.InputError, gl.SolveError) as reason:
        return False, f"{time.process_time() - started:.1f} s, {reason}"
    seconds, error = time.process_time() - started, gl.equation_errors(solution, 300)["mean"].max()
    met = bool(error <= MEAN_ERROR and seconds <= SECONDS)
    return met, f"{seconds:.1f} s, {error:.0e} {'' if met else ' '.join(solution.warnings)}"


def main(folder: Path, results: Path) -> None:
    outcomes = []
    for name, known in json.loads(results.read_text(encoding="utf-8")).items():
        if known["linear"] or not known["self_contained"] or known["states"] > MOST_STATES:
            continue
        model = gl.load_model(folder / name)
        if model.linear.has_unit_root or model.system.is_linear:
            continue
        if scaled := bool(huge_shocks(model)):
            model = model.replace({x: sd / 100 for x, sd in model.shock_sd.items()})
        met, detail = attempt(model)
        outcomes.append(met)
        print(f"{'met' if met else 'MISSED'}: {name}{' (scaled)' * scaled}: {detail}", flush=True)
    print(f"{sum(outcomes)} of {len(outcomes)} reach a mean error of {MEAN_ERROR} in {SECONDS} s.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("results", type=Path)
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"), one_thread():
        main(**vars(parser.parse_args()))
