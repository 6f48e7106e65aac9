"""GrowthLab's and Dynare's times on the corpus's self-contained files, turn by turn.

    python benchmarks/corpus_speed.py FOLDER RESULTS.json

The arguments are those of corpus.py. Dynare's call stops at the first-order solution, in an Octave
that is already running.
"""

import argparse
import contextlib
import json
import os
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from contestants import ONE_THREAD, PEERS, dynare_command
from races import duration

import growthlab as gl
from growthlab.solvers.batch.cells import one_thread
from growthlab.solvers.models.equations.reading.macros import expanded
from growthlab.solvers.models.equations.reading.text import Text

WORK = ("File to first order", *(f"New solution after `replace`, order {n}" for n in (1, 2, 3)))
_PATIENCE = 25  # seconds for a file; the largest takes Dynare many minutes at order 3
_SOLVE = "\nstoch_simul(order=@{TIMED_ORDER}, irf=0, nograph, noprint, nomoments);\n"


def median_time(work: Callable[[], object], repeats: int = 5) -> float:
    seconds = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds)


def ours(path: Path) -> list[float]:
    whole = median_time(lambda: gl.solve(gl.load_model(path), "perturbation", order=1), 1)
    model = gl.load_model(path)

    def again(order: int) -> None:
        gl.solve(model.replace(), "perturbation", order=order)

    return [whole, *(median_time(partial(again, order)) for order in (1, 2, 3))]


def theirs(path: Path) -> list[float] | None:
    """On the file up to its first stoch_simul. None if Dynare cannot take it to order 3 in time."""
    source = gl.load_model(path).system.contents.source
    code = Text(expanded(source, lambda name, _: dict(source.files).get(name))[0]).code
    with tempfile.TemporaryDirectory() as folder:
        head = re.split(r"\bstoch_simul\b", code)[0]
        Path(folder, "timed.mod").write_text(head + _SOLVE, encoding="utf-8")
        shutil.copy(PEERS / "time_dynare.m", folder)
        command, env = dynare_command("time_dynare.m"), os.environ | ONE_THREAD
        with contextlib.suppress(subprocess.TimeoutExpired):
            subprocess.run(
                command, cwd=folder, env=env, capture_output=True, input=b"", timeout=_PATIENCE
            )
        if not (times := Path(folder, "times.json")).exists():
            return None
        result = json.loads(times.read_text())
    return [result["whole"], *result["resol"]]


def main(folder: Path, results: Path) -> None:
    known = json.loads(results.read_text(encoding="utf-8"))
    paths = [folder / name for name, entry in known.items() if entry["self_contained"]]
    gl.solve(gl.example("hansen"), "perturbation")  # loads the libraries
    pairs = [(ours(path), other) for path in paths if (other := theirs(path))]
    print(f"Medians over {len(pairs)} of {len(paths)} files\n")
    print("| Work | GrowthLab | Dynare | Ratio |\n|---|---|---|---|")
    for work, (a, b) in zip(WORK, np.median(pairs, axis=0).T, strict=True):
        print(f"| {work} | {duration(a)} | {duration(b)} | {b / a:.1f}× |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("results", type=Path)
    with one_thread():
        main(**vars(parser.parse_args()))
