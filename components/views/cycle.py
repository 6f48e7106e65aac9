"""The business-cycle table, for either kind of model."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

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
            row, logged = trace.data.loc[name], trace.data.attrs["logged"]
            size = trace.data.loc[first, "std"]
            alike = (name in logged) == (first in logged) and size > 0
            rows.append(
                [
                    trace.label,
                    noun + ", not in logs" * (name not in logged),
                    100 * row["std"],
                    row["std"] / size if alike else np.nan,
                    row[f"corr_{first}"],
                    row["autocorrelation"],
                ]
            )
            styles.append(trace.style)
    columns = [
        "Method",
        "Variable",
        "Standard deviation, %",
        f"Relative to {first}",
        f"Correlation with {first}",
        "Autocorrelation",
    ]
    filtered = (
        f"after the Hodrick-Prescott filter with weight {number(weight)}"
        if weight
        else "unfiltered"
    )
    bases = "; ".join(dict.fromkeys(trace.data.attrs["basis"] for trace in traces))
    caption = (
        f"Logarithms, {filtered}. For a variable that can be zero or negative it is 100 times the "
        f"level. Computed by: {bases}."
    )
    return Sheet(
        tables=[Table("Business-cycle statistics", columns, rows, 2, 3, styles)], caption=caption
    )


def script(weight: float) -> list[str]:
    return each_solution(f"print(gl.statistics(solution, logs=True, hp_filter={weight or None}))")
