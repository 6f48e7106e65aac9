"""What the command line prints."""

import dataclasses
import json
import math
import sys
from typing import TYPE_CHECKING, Any

import numpy as np

from growthlab.solvers.cautions import caution, collecting
from growthlab.solvers.diagnostics.compare import central_domain
from growthlab.solvers.diagnostics.euler import euler_errors
from growthlab.solvers.diagnostics.moments import long_run_moments, moments_warning
from growthlab.solvers.models.euler import checking_grid
from growthlab.solvers.solution import Solution, policy_of

if TYPE_CHECKING:
    import pandas as pd

_SHORT = {
    "seconds_per_1000_states": "s/1000 states",
    "max_equation_error": "max error",
    "mean_equation_error": "mean error",
    "max_distance": "max distance",
    "mean_distance": "mean distance",
}
_COLUMNS = ("c", "l", "i", "k_next", "q")


def complain(cause: str, code: int) -> int:
    """One line on standard error, or several that point into a file. It returns `code`."""
    print("growthlab:", *([cause] if "\n  " in cause else cause.split()), file=sys.stderr)
    return code


def as_text(solution: Solution) -> str:
    report = _report(solution)
    lines = [
        f"{solution.method}: converged after {solution.iterations} iterations in "
        f"{solution.seconds:.3g} s" + (f" (start: {report['start']})" if report["start"] else ""),
        *(f"warning: {warning}" for warning in report["warnings"]),
        "steady state: " + ", ".join(f"{k} = {v:.6g}" for k, v in report["steady_state"].items()),
        "",
        "".join(f"{name:>13}" for name in report["policy"]),
    ]
    for row in zip(*report["policy"].values(), strict=True):
        lines.append("".join(f"{_shown(value):>13}" for value in row))
    lines.append("")
    lines += [f"{name:<22}{_shown(value)}" for name, value in report["moments"].items()]
    return "\n".join(lines)


def as_json(solution: Solution) -> str:
    return json.dumps(_report(solution), indent=2)


def comparison(table: "pd.DataFrame") -> str:
    scores = table.drop(columns="notes").astype({"iterations": "Int64"})
    if "furthest" in scores:
        scores = scores.sort_values(["mean_distance", "mean_equation_error"]).rename(columns=_SHORT)
    text = scores.reset_index().to_string(index=False, na_rep="", float_format="{:.2g}".format)
    notes = [f"{method}: {note}" for method, note in table["notes"].items() if note]
    return "\n".join([text.replace("<NA>", "    "), *([""] if notes else []), *notes])


def _report(solution: Solution) -> dict[str, Any]:
    with collecting() as doubts:
        caution(*solution.warnings, moments_warning(solution))
        report = _figures(solution)
    return report | {"warnings": doubts}


def _figures(solution: Solution) -> dict[str, Any]:
    central = central_domain(solution)
    _, shocks = checking_grid(solution.model, central, 1, 3)
    z, k = (
        grid.ravel()
        for grid in np.meshgrid(shocks, np.linspace(central.k_min, central.k_max, 5), indexing="ij")
    )
    policy = policy_of(solution, k, z)
    columns = {"k": k, "z": z} | {name: getattr(policy, name) for name in _COLUMNS}
    columns["euler_error"] = euler_errors(solution, k, z)
    return {
        "method": solution.method,
        "options": dict(solution.options),
        "converged": solution.converged,
        "iterations": solution.iterations,
        "seconds": solution.seconds,
        "start": solution.details.get("start"),
        "steady_state": dataclasses.asdict(solution.model.steady_state),
        "domain": dataclasses.asdict(solution.domain),
        "policy": {name: [_finite(x) for x in column] for name, column in columns.items()},
        "moments": {name: _finite(x) for name, x in long_run_moments(solution).items()},
    }


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _shown(value: float | None) -> str:
    return "not defined" if value is None else f"{value:.6g}"
