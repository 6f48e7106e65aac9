"""Runs GrowthLab or a peer in a process of its own, on one thread, and scores what comes back."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.interpolate import RectBivariateSpline

from growthlab.solvers.arrays import Array
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.models.euler import errors_of
from growthlab.solvers.models.growth.presets import growth_preset
from growthlab.solvers.models.protocol import Policy
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.numerics.quadrature import gauss_hermite

PEERS = Path(__file__).parent / "peers"
ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
CACHED_BYTECODE = {"PYTHONDONTWRITEBYTECODE": ""}  # or every start would compile every import
PACKAGES = {
    "dolo": ["dolo==0.4.9.20", "setuptools"],
    "compecon": ["compecon", "ipython", "sympy", "numpy<2", "pandas<3"],
    "quantecon": ["quantecon"],
    "dsgelab": ["dsgelab[symbolic]==0.5.0"],
}


class MissingPeerError(Exception):
    pass


@dataclass(frozen=True)
class Timing:
    """`seconds` is the median solve, and `process` the whole run from the interpreter's start."""

    seconds: float
    process: float
    megabytes: float
    error: float


def environment(peer: str) -> Path:
    return PEERS.parent.parent / f".venv-{peer}"


def interpreter(peer: str) -> str:
    if peer in ("growthlab", "file"):
        return sys.executable
    found = os.environ.get(f"GROWTHLAB_{peer.upper()}") or str(environment(peer) / "bin" / "python")
    if not Path(found).exists():
        raise MissingPeerError(f"{peer} is not installed")
    return found


def run(peer: str, preset: str, repeats: int, scored: bool = True, **task: Any) -> Timing:
    task |= {"preset": preset, "repeats": repeats}
    if scored:
        k, z = _sample(preset, coarse=peer == "dynare")
        task |= {"k": k.tolist(), "z": z.tolist()}
    result = result_of(peer, task)
    error = _error(preset, k, z, result) if scored else np.nan
    median = statistics.median(np.ravel(result["seconds"]))
    return Timing(float(median), result["process"], result.get("megabytes", np.nan), error)


def result_of(peer: str, task: dict[str, Any]) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "task.json"
        file.write_text(json.dumps(task))
        command, started = _command(peer, file), time.perf_counter()
        env = os.environ | ONE_THREAD | CACHED_BYTECODE
        done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True)
        result = {"process": time.perf_counter() - started, **json.loads(file.read_text())}
    if "seconds" not in result:
        raise RuntimeError(f"{peer} failed:\n{done.stdout[-1000:]}{done.stderr[-2000:]}")
    return result


def _command(peer: str, file: Path) -> list[str]:
    if peer != "dynare":
        return [interpreter(peer), str(PEERS / f"run_{peer}.py"), str(file)]
    shutil.copy(PEERS / "dynare-leisure.mod", file.parent / "dynare_leisure.mod")
    return dynare_command(str(PEERS / "run_dynare.m"))


def dynare_command(script: str) -> list[str]:
    library = os.environ.get("GROWTHLAB_DYNARE", "/usr/lib/dynare/matlab")
    if not (shutil.which("octave") and Path(library).exists()):
        raise MissingPeerError("Dynare or Octave is not installed")
    return ["octave", "--no-gui", "--quiet", "--path", library, script]


def _sample(preset: str, coarse: bool) -> tuple[Array, Array]:
    """Where a contestant reports its policy. A Taylor polynomial needs few points."""
    model = growth_preset(preset)
    if isinstance(model.process, MarkovChain):
        return model.steady_state.k * np.linspace(0.7, 1.3, 2001), model.process.states
    k = model.steady_state.k * np.linspace(0.66, 1.34, 9 if coarse else 301)
    return k, np.linspace(-0.1, 0.1, 9 if coarse else 101)


def _error(preset: str, k: Array, z: Array, result: dict[str, Any]) -> float:
    """The largest error for capital within 30% of the steady state.

    Under a chain it is in consumption, against the reference. Under an AR(1) it is the Euler
    error for |z| <= 0.065, of a quintic spline through the reported policy.
    """
    model = growth_preset(preset)
    if isinstance(model.process, MarkovChain):
        exact = solved(model, "egm:points=100000,tolerance=1e-12").policy(k[:, None], z).c
        return float(np.abs(np.array(result["c"]) / exact - 1).max())
    box = [k[0], k[-1], -0.2, 0.2]
    splines = [
        RectBivariateSpline(k, z, result[n], bbox=box, kx=5, ky=5) for n in ("c", "l", "k_next")
    ]

    def rule(k: Array, z: Array) -> Policy:
        c, l, k_next = (spline.ev(*np.broadcast_arrays(k, z)) for spline in splines)
        y = model.output(k, z, l)
        return Policy(c, l, y - c, y, k_next, np.array(1.0), model.log_marginal_utility(c, l))

    states = (
        model.steady_state.k * np.linspace(0.7, 1.3, 97)[:, None],
        np.linspace(-0.065, 0.065, 23),
    )
    return float(np.abs(errors_of(model, rule, *states, gauss_hermite(9))).max())
