"""The business-cycle table, for either kind of model."""

from collections.abc import Mapping, Sequence
from typing import Any

from growthlab.components.views.base import Trace
from growthlab.figures.export.script import each_solution
from growthlab.figures.sheets import Sheet, Table, Value, number
from growthlab.solvers.cautions import caution, collecting
from growthlab.solvers.diagnostics.statistics import moments_table
from growthlab.solvers.solution import Solution


def measure(solution: Solution, weight: float) -> Any:
    with collecting() as doubts:
        table = moments_table(solution, True, weight or None, shares=False)
    caution(*(doubt for doubt in doubts if "left in levels" not in doubt))  # the rows say that
    return table


def draw(traces: Sequence[Trace], nouns: Mapping[str, str], weight: float) -> Sheet:
    """The first of `nouns` is the one that the others are compared with."""
    first, rows, styles = next(iter(nouns)), list[list[Value]](), []
    for name, noun in nouns.items():
        for trace in traces:
            (size, unit), (base, its_unit) = (_volatility(trace.data, x) for x in (name, first))
            ratio = size / base if base > 0 and unit[0] == its_unit[0] else ""
            row = trace.data.loc[name]
            rows.append(
                [trace.label, noun, size, unit, ratio, row[f"corr_{first}"], row["autocorrelation"]]
            )
            styles.append(trace.style)
    columns = ["Method", "Variable", "Standard deviation", "Unit", f"Relative to {first}"]
    columns += [f"Correlation with {first}", "Autocorrelation"]
    filtered = (
        f"after the Hodrick-Prescott filter with weight {number(weight)}"
        if weight
        else "unfiltered"
    )
    bases = " ".join(f"{trace.label}: {trace.data.attrs['basis']}." for trace in traces)
    caption = f"In logs where a variable stays positive, {filtered}. {bases}"
    table = Table("Business-cycle statistics", columns, rows, 2, 3, styles)
    return Sheet(tables=[table], caption=caption)


def _volatility(table: Any, name: str) -> tuple[float, str]:
    size, mean = table.loc[name, ["std", "mean"]]
    if name in table.attrs["logged"]:
        return 100 * size, "%"
    return (100 * size / mean, "% of its mean") if mean > size / 2 else (size, "its own")


def script(weight: float) -> list[str]:
    return each_solution(f"print(gl.statistics(solution, logs=True, hp_filter={weight or None}))")
