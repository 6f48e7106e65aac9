"""Record Dynare's own results for a folder of .mod files, as JSON test data.

Usage: python record_dynare.py MODELS_FOLDER OUTPUT.json

Needs Octave and Dynare (written for 5.3). Each file is run twice, on temporary copies: with its
own solving commands, and with stoch_simul in their place. Conventions of the output:

* stoch_simul ignores mcp tags and uses OccBin's relaxed regime.
* "std", "autocorrelation" (lag 1), "hp_std" and "variance_shares" are theoretical, first-order
  moments of levels. Variables that are constant at first order have no autocorrelation or
  shares. For shares, Dynare orthogonalises correlated shocks in declaration order.
* "mean_order_2" is the theoretical mean at second order.
* "response" is the first-order deviation from the steady state in periods 0, 1, 5 and 11 after
  one standard deviation of one shock alone.
* "paths" are levels in periods 0 to 5, starting from the deterministic steady state, when shock
  j (counting from 0) in period t is sd_j * cos(1 + 2*t + j).
* "experiment" is levels in periods 1 to 40; "experiment_periods" is the horizon solved for.
"""

import argparse
import json
import math
import os
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

Record = dict[str, Any]

DIGITS = 10
TIMEOUT_SECONDS = 120
CONSTANT_STD = 1e-10  # A smaller standard deviation is rounding error.
RESPONSE_SHOCKS = {"nk_large": 2, "countries": 2}

COMMENT = re.compile(r"('[^'\n]*'|\$[^$\n]*\$)|/\*.*?\*/|(?://|%)[^\n]*", re.DOTALL)
SOLVING_COMMAND = re.compile(
    r"\b(?:stoch_simul|perfect_foresight_(?:setup|solver)|occbin_(?:setup|solver))\b[^;]*;"
)
FORESIGHT_SOLVER = re.compile(r"\bperfect_foresight_solver\s*(?:\(([^;]*)\))?\s*;")
SHOCKS_BLOCK = re.compile(r"\bshocks\s*(?:\([^)]*\))?\s*;(.*?)\bend\s*;", re.DOTALL)
DATED_SHOCK = re.compile(r"\bvar\s+\w+\s*;\s*periods\b[^;]*;\s*values\b[^;]*;")

# Appends one line per name to results.txt: the keys joined by "/", a tab, and the numbers.
EMIT = r"""
function emit(key, names, rows)
  file = fopen('results.txt', 'a');
  for n = 1:numel(names)
    fprintf(file, '%s%s\t%s\n', key, names{n}, sprintf('%.17g ', rows(n, :)));
  end
  fclose(file);
end
"""
SERIES_KEYS = {"response", "paths", "experiment"}

BASICS = """
rec_names = M_.endo_names(1:M_.orig_endo_nbr);
emit('version/', {dynare_version()}, 0);
rec_own = ~strncmp(M_.param_names, 'occbin_', 7);
emit('parameters/', M_.param_names(rec_own), M_.params(rec_own));
emit('steady_state/', rec_names, oo_.steady_state);
emit('shock_sd/', M_.exo_names, sqrt(diag(M_.Sigma_e)));
"""
FORESIGHT = """
assert(oo_.deterministic_simulation.status == 1);
emit('experiment/', rec_names, oo_.endo_simul(:, M_.maximum_lag + (1:40)));
emit('', {'experiment_periods'}, options_.periods);
"""
OCCBIN = """
emit('experiment/', rec_names, transpose(oo_.occbin.simul.piecewise(1:40, :)));
emit('', {'experiment_periods'}, rows(oo_.occbin.simul.piecewise));
"""
FIRST_ORDER = """
rec_names = M_.endo_names(1:M_.orig_endo_nbr);
rec_sd = sqrt(diag(M_.Sigma_e));
emit('std/', rec_names, sqrt(abs(diag(oo_.var))));
emit('autocorrelation/', rec_names, diag(oo_.autocorr{1}));
for rec_n = 1:numel(rec_names)
  rec_shares = transpose(oo_.variance_decomposition(rec_n, :));
  emit(['variance_shares/' rec_names{rec_n} '/'], M_.exo_names, rec_shares);
end
for rec_j = 1:M_.exo_nbr
  rec_e = zeros(12, M_.exo_nbr);
  rec_e(1, rec_j) = rec_sd(rec_j);
  rec_y = simult_(M_, options_, oo_.dr.ys, oo_.dr, rec_e, 1) - oo_.dr.ys;
  emit(['response/' M_.exo_names{rec_j} '/'], rec_names, rec_y(:, 2 + [0 1 5 11]));
end
"""
PATH = """
rec_e = transpose(rec_sd .* cos(1 + 2*(0:5) + transpose(0:M_.exo_nbr - 1)));
rec_y = simult_(M_, options_, oo_.dr.ys, oo_.dr, rec_e, options_.order);
emit('paths/{label}/', rec_names, rec_y(:, 2:7));
"""


def verbatim(code: str) -> str:
    """Wrap Octave code so that Dynare passes it through."""
    return f"\nverbatim;\n{code.strip()}\nend;\n"


def stoch_simul(options: str, then: str) -> str:
    """Return a quiet stoch_simul command, followed by Octave code to run on its results."""
    reset = "options_.hp_filter = 0; options_.pruning = false;"  # Dynare's options persist.
    command = f"stoch_simul({options}, irf=0, nograph, noprint);"
    return verbatim(reset) + command + verbatim(f"assert(info(1) == 0);\n{then}")


def own_commands(text: str) -> str:
    """Return the model with its own commands, tight tolerances, and code to record results."""

    def tighten(match: re.Match[str]) -> str:
        options = ", ".join(filter(None, [match[1], "tolf=1e-12, tolx=1e-12"]))
        # lmmcp ignores tolf and has a tolerance of its own.
        return verbatim("options_.lmmcp.TolFun = 1e-12;") + f"perfect_foresight_solver({options});"

    if FORESIGHT_SOLVER.search(text):
        return FORESIGHT_SOLVER.sub(tighten, text) + verbatim(BASICS + FORESIGHT)
    return text + verbatim(BASICS + (OCCBIN if "occbin_solver" in text else ""))


def perturbation_commands(text: str) -> str:
    """Return the model without dated shocks, solved by perturbation at orders 1 to 3."""

    def drop_dated(block: re.Match[str]) -> str:
        return DATED_SHOCK.sub("", block[0]) if DATED_SHOCK.sub("", block[1]).strip() else ""

    steps = [
        SHOCKS_BLOCK.sub(drop_dated, SOLVING_COMMAND.sub("", text)),
        stoch_simul("order=1", FIRST_ORDER),
        stoch_simul(
            "order=1, hp_filter=1600", "emit('hp_std/', rec_names, sqrt(abs(diag(oo_.var))));"
        ),
        stoch_simul(
            "order=2", "emit('mean_order_2/', rec_names, oo_.mean);" + PATH.format(label="2")
        ),
        stoch_simul("order=2, pruning, nomoments", PATH.format(label="2 pruned")),
        stoch_simul("order=3, nomoments", PATH.format(label="3")),
        stoch_simul("order=3, pruning, nomoments", PATH.format(label="3 pruned")),
    ]
    return "".join(steps)


def parse(results: str) -> Record:
    """Turn the lines written by emit.m into nested dictionaries of rounded numbers."""
    record: Record = {}
    for line in results.splitlines():
        path, numbers = line.split("\t")
        keys = path.split("/")
        values = [float(f"{float(number):.{DIGITS}g}") for number in numbers.split()]
        node = record
        for key in keys[:-1]:
            node = node.setdefault(key, {})
        node[keys[-1]] = values if keys[0] in SERIES_KEYS else values[0]
    return record


def run_dynare(name: str, text: str, dynare: Path) -> Record:
    """Run one model text in a temporary folder and return what it emitted."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        (folder / "emit.m").write_text(EMIT, encoding="utf-8")
        (folder / "recorded.mod").write_text(text, encoding="utf-8")
        command = ["octave", "--no-gui", "--norc", "--path", str(dynare)]
        done = subprocess.run(
            [*command, "--eval", "dynare recorded.mod"],
            cwd=folder,
            env={**os.environ, "OMP_NUM_THREADS": "1"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=TIMEOUT_SECONDS,
            check=False,
        )
        if done.returncode != 0:
            raise SystemExit(f"Dynare failed on {name}:\n{done.stdout[-2000:]}\n{done.stderr}")
        return parse((folder / "results.txt").read_text(encoding="utf-8"))


def record_model(path: Path, dynare: Path) -> Record:
    """Return everything recorded for one file, with Dynare's version under "version"."""
    text = COMMENT.sub(lambda match: match[1] or "", path.read_text(encoding="utf-8"))
    record = run_dynare(path.name, own_commands(text), dynare)
    record |= run_dynare(path.name, perturbation_commands(text), dynare)
    for name, std in record["std"].items():
        if std < CONSTANT_STD or math.isnan(record["autocorrelation"][name]):
            del record["autocorrelation"][name], record["variance_shares"][name]
    record["response"] = dict(list(record["response"].items())[: RESPONSE_SHOCKS.get(path.stem)])
    if "experiment_periods" in record:
        record["experiment_periods"] = int(record["experiment_periods"])
    return record


def main() -> None:
    """Record every model in the folder named on the command line."""
    parser = argparse.ArgumentParser(description="Record Dynare's results as JSON test data.")
    parser.add_argument("models", type=Path, help="folder of .mod files")
    parser.add_argument("output", type=Path, help="JSON file to write")
    parser.add_argument(
        "--dynare", type=Path, default="/usr/lib/dynare/matlab", help="Dynare's matlab folder"
    )
    args = parser.parse_args()
    paths = sorted(args.models.glob("*.mod"))
    if not paths:
        parser.error(f"no .mod files in {args.models}")

    models: dict[str, Record] = {}
    for path in paths:
        print(path.name, flush=True)
        models[path.stem] = record_model(path, args.dynare.resolve())
        (version,) = models[path.stem].pop("version")
    source = f"Computed by Dynare {version} under Octave and recorded by scripts/record_dynare.py."
    text = json.dumps({"source": source, "models": models}, separators=(",", ":"), allow_nan=False)
    args.output.write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
