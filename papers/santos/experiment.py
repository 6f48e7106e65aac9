"""What the tables of section 7 share: one method on ever finer grids, against the closed form."""

import itertools
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from growthlab.figures.sheets import Pair, Sheet, Table, Value
from growthlab.papers.cells import count, published, size
from growthlab.papers.checks import Check, numbers, ranking
from growthlab.papers.exhibit import Exhibit, Result, Run, Setting, Setup
from growthlab.solvers.diagnostics.bounds import net_gain
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.dynamic_programming.grids import mesh_size
from growthlab.solvers.methods.solve import solve
from growthlab.solvers.models.growth.presets import preset
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.progress import Frame, recording
from growthlab.solvers.solution import policy_of, rule_of

Row = dict[str, Any]
COLUMNS = {
    "iterations": "Iterations",
    "policy_error": "Largest error in k′",
    "value_error": "Largest error in value",
    "residual": "Largest Euler residual",
    "constant": "Quadratic constant L",
    "seconds": "Seconds (his from 1999)",
}
FROM_ZERO = "start=zero,stopping=santos,spacing=levels,multigrid=false"
_CELLS: dict[str, Callable[[float, Any], Pair]] = {"iterations": count, "seconds": Pair}
_RULE_POINTS = 1001  # where a rule without a grid is checked


@dataclass(frozen=True)
class Found:
    """A table's cells by column, and all that was measured in each row."""

    columns: Mapping[str, list[Pair]]
    rows: Sequence[Mapping[str, float]]
    run: Run

    def checks(self, *omitted: str, why: Mapping[str, str] | None = None) -> list[Check]:
        names = [name for name in self.columns if name not in (*omitted, "seconds")]
        return [numbers(COLUMNS[n], self.columns[n], (why or {}).get(n, "")) for n in names]

    def order(self, name: str) -> int:
        """Of convergence in the mesh size, from the first two rows."""
        first, second = self.rows[:2]
        return round(np.log(first[name] / second[name]) / np.log(first["mesh"] / second["mesh"]))


Judge = Callable[["Experiment", Found], tuple[list[Check], list[Table]]]


@dataclass(frozen=True)
class Experiment:
    """One of his tables. `by_row` gives the options that differ between rows.

    He maximises by Brent's method. On concave iterates the first-order condition gives the same
    maximum far sooner, so a quick run uses that if `either_search`.
    """

    number: int
    preset: str
    method: str
    settings: Sequence[Setting]
    judge: Judge = lambda _, found: (found.checks(), [])
    changes: Mapping[str, float] = field(default_factory=dict)
    by_row: Mapping[int, Mapping[str, Any]] = field(default_factory=dict)
    either_search: bool = False
    quick_rows: int | None = None
    counted: str = "iterations"  # by default those on the finest grid

    @property
    def printed(self) -> list[Row]:
        return published(f"santos-table-{self.number}")

    def choice(self, row: Row, full: bool) -> MethodChoice:
        choice, points = MethodChoice.of(self.method), int(row["points"])
        if choice.name == "pea-collocation":
            return choice.typed({"degree": points - 1})
        options: Row = {name: int(row[name]) for name in ("points", "shock_points") if name in row}
        search = {"search": "brent"} if self.either_search and full else {}
        return choice.typed({**options, **search, **self.by_row.get(points, {})})

    def measure(self, row: Row, full: bool, **options: Any) -> Mapping[str, float]:
        model = preset(self.preset).replace(**self.changes)
        found = _measured(model, self.choice(row, full).typed(options))
        return {**found, "iterations": found[self.counted]}

    def against(self, other: "Experiment", found: Found, claim: str) -> list[Check]:
        """That the finest grid takes less time than under `other`. Only a full run can say."""
        if not found.run.full:
            return []
        slower = other.measure(self.printed[-1], full=True)["seconds"]
        return [ranking(claim, found.rows[-1]["seconds"] < slower)]

    def __call__(self, run: Run) -> Result:
        chosen = self.printed[: run.size(self.quick_rows, None)]
        rows = [self.measure(row, run.full) for row in run.each(chosen, "Grid")]
        columns = {
            name: [
                _CELLS.get(name, size)(ours[name], his[name])
                for ours, his in zip(rows, chosen, strict=True)
            ]
            for name in COLUMNS
            if name in chosen[0]
        }
        cells: list[list[Value]] = [
            [_grid(row), *pairs] for row, *pairs in zip(chosen, *columns.values(), strict=True)
        ]
        table = Table("", ["Points", *(COLUMNS[name] for name in columns)], cells, digits=3)
        checks, tables = self.judge(self, Found(columns, rows, run))
        partial = len(chosen) < len(self.printed)
        scope = f"The grids up to {_grid(chosen[-1])} points." if partial else "All of his rows."
        if self.either_search and not run.full:
            scope += " For speed, the first-order condition stands in for Brent's search."
        return Result(Sheet(tables=[table, *tables]), checks, scope, self.settings, partial)

    def exhibit(self, subject: str, commentary: str) -> Exhibit:
        first = str(self.choice(self.printed[0], full=False))
        setup = Setup(self.preset, [first, "reference"], "accuracy", self.changes)
        return Exhibit(f"santos-table-{self.number}", subject, commentary, self, setup)


def in_the_text(cells: Mapping[str, Pair]) -> Table:
    return Table("In the text", ["Quantity", "Value"], [list(x) for x in cells.items()], digits=6)


def _grid(row: Row) -> str:
    return " × ".join(f"{row[key]:,.0f}" for key in ("points", "shock_points") if key in row)


@lru_cache(maxsize=128)
def _measured(model: Model, choice: MethodChoice) -> Mapping[str, float]:
    """Errors are the largest at the grid's nodes."""
    started = time.thread_time()
    with recording() as frames:
        solution = solve(model, choice.name, **choice.options)
    details, exact = solution.details, model.closed_form
    assert exact is not None
    counts = details.get("iterations_per_grid", [solution.iterations])
    found = {
        # The one includes waiting for a busy machine, and the other the vetting.
        "seconds": min(solution.seconds, time.thread_time() - started),
        "iterations": counts[-1],
        "iterations_after_first": sum(counts[1:]),
    }
    if "shock_nodes" in details:
        k, z = details["capital_nodes"][:, None], details["shock_nodes"]
        found["mesh"] = mesh_size(k[:, 0], z)
    else:
        k, z = np.linspace(solution.domain.k_min, solution.domain.k_max, _RULE_POINTS), np.zeros(1)
    k_next = policy_of(solution, k, z).k_next
    found["policy_error"] = np.abs(k_next - exact.rule(k, z).k_next).max()
    if exact.value is not None:
        found["value_error"] = np.abs(solution.value(k, z) - exact.value(k, z)).max()
    if (bounds := model.capital_bounds) is not None:
        inside = (bounds[0] < k_next) & (k_next < bounds[1])  # a corner need not meet the equation
        found["residual"] = np.abs(net_gain(model, rule_of(solution), k, z, k_next)[inside]).max()
    if choice.name == "policy-iteration":
        found["constant"] = _quadratic_constant(frames, solution.value(k, z), k, z)
    return found


def _quadratic_constant(frames: list[Frame], last: Any, k: Any, z: Any) -> float:
    """The largest ratio of an iterate's distance from the last to the square of the one before."""
    errors = [np.abs(frame.value(k, z) - last).max() for frame in frames if frame.value]
    return float(max(after / before**2 for before, after in itertools.pairwise(errors)))
