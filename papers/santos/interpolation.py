"""Section 5.4: polynomial interpolation of √x and |x|, Tables 1 and 2."""

import math
from typing import Any

import numpy as np

from growthlab.figures.sheets import Sheet, Table
from growthlab.papers.cells import digits, published
from growthlab.papers.checks import finding, numbers, paper_errs
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup, inferred, stated
from growthlab.solvers.numerics.interpolation import (
    TARGETS,
    interpolate,
    sup_error,
    unrounded_errors,
)

_SETTINGS = (
    stated("Chebyshev zeros, and evenly spaced nodes"),
    inferred("n counts nodes, not the degree"),
    inferred("Chebyshev errors at 2n evenly spaced points"),
    inferred("the other errors at the midpoints between nodes"),
)
_COLUMNS = ["Nodes", "Error at his points", "At x", "True largest error"]


def _rows(number: int, name: str, spacing: str) -> dict[int, list[Any]]:
    """By the number of nodes: the largest error at his points, and its place."""
    target, rows = TARGETS[name], {}
    for row in published(f"santos-table-{number}"):
        n, axis = int(row["points"]), target.axis
        midpoints = axis.grid(n)[:-1] + (axis.high - axis.low) / (n - 1) / 2
        x = midpoints if spacing == "uniform" else axis.grid(2 * n)
        errors = np.abs(interpolate(name, spacing, n, x) - target.function(x))
        # The errors of |x| are symmetric, so only rounding picks a side.
        place = math.copysign(x[errors.argmax()], row[f"{spacing}_at"])
        rows[n] = [digits(errors.max(), row[spacing]), digits(place, row[f"{spacing}_at"])]
    return rows


def _table(title: str, name: str, spacing: str, rows: dict[int, list[Any]]) -> Table:
    cells = [[str(n), *row, sup_error(name, spacing, n)] for n, row in rows.items()]
    return Table(title, _COLUMNS, cells)


def _square_root(run: Run) -> Result:
    chebyshev, in_doubles = _rows(1, "sqrt", "chebyshev"), _rows(1, "sqrt", "uniform")
    uniform: dict[int, list[Any]] = {}
    for row in run.each(published("santos-table-1"), "Row"):
        n = int(row["points"])
        midway = unrounded_errors("sqrt", n, np.linspace(0.5, n - 1.5, n - 1))
        first_cell = unrounded_errors("sqrt", n, np.arange(1, 128) / 256)  # where the error peaks
        uniform[n] = [
            digits(midway.max(), row["uniform"]),
            digits((midway.argmax() + 0.5) / (n - 1), row["uniform_at"]),
            max(midway.max(), first_cell.max()),
            in_doubles[n][0].ours,
        ]
    tables = [
        _table("Chebyshev nodes", "sqrt", "chebyshev", chebyshev),
        Table(
            "Evenly spaced nodes, without rounding",
            [*_COLUMNS, "At his points, with rounding"],
            [[str(n), *row] for n, row in uniform.items()],
        ),
    ]
    padded, (slip, place, _, rounded) = (75, 300, 400), uniform[25]
    checks = [
        numbers(
            "The other Chebyshev errors, and all their places",
            [x for n, row in chebyshev.items() for x in row[n in padded :]],
        ),
        numbers("The rest up to 50 evenly spaced nodes", [*uniform[10], place, *uniform[50]]),
        paper_errs(
            "He concludes that the error on evenly spaced nodes grows without bound, but his rows "
            "beyond 50 nodes are magnified rounding.",
            finding(
                "In long decimals the error falls with every row.",
                (np.diff([row[2] for row in uniform.values()]) < 0).all(),
            ),
            [x for n, row in uniform.items() if n > 50 for x in row],
        ),
        paper_errs(
            "At 25 evenly spaced nodes a zero has dropped out of 5.86e-3.",
            finding(
                f"At his point the error is {slip.ours:.7f}, with or without rounding.",
                not place.misses and abs(slip.ours - rounded) < 1e-7,
            ),
            [slip],
        ),
        paper_errs(
            "At 75, 300 and 400 Chebyshev nodes he pads two digits with a zero.",
            finding(
                "The error there is 1 / 2n, which agrees with those two digits.",
                all(
                    math.isclose(cell.ours, 1 / (2 * n), rel_tol=1e-4)
                    and abs(cell.ours - cell.published) < 1e-4
                    for n in padded
                    for cell in chebyshev[n][:1]
                ),
            ),
            [chebyshev[n][0] for n in padded],
        ),
    ]
    return Result(Sheet(tables=tables), checks, "All rows.", _SETTINGS)


def _kink(run: Run) -> Result:
    chebyshev, uniform = _rows(2, "abs", "chebyshev"), _rows(2, "abs", "uniform")
    tables = [
        _table("Chebyshev nodes", "abs", "chebyshev", chebyshev),
        _table("Evenly spaced nodes", "abs", "uniform", uniform),
    ]
    true = {n: sup_error("abs", "chebyshev", n) for n in chebyshev}
    growing = [unrounded_errors("abs", n, np.array([0.5]))[0] for n in uniform]
    checks = [
        numbers("Chebyshev errors and their places", [x for r in chebyshev.values() for x in r]),
        numbers("Those on evenly spaced nodes", [x for row in uniform.values() for x in row]),
        finding(
            "Only Chebyshev interpolation converges.",
            true[max(true)] == min(true.values()) and (np.diff(growing) > 0).all(),
        ),
        paper_errs(
            "He calls these the largest errors on the interval, but his points miss the worst.",
            finding(
                f"On 10 Chebyshev nodes the error at zero is {true[10]:.3f}.",
                true[10] > chebyshev[10][0].high,
            ),
        ),
    ]
    return Result(Sheet(tables=tables), checks, "All rows.", _SETTINGS)


_NODES = Setup("santos-deterministic", ["chebyshev"], "interpolation")
EXHIBITS = [
    Exhibit(
        "santos-table-1",
        "interpolating √x",
        "The infinite slope at zero holds Chebyshev interpolation to an error of 1 / 2n. Evenly "
        "spaced nodes converge too, though more slowly. What explodes is rounding, which they "
        "magnify about twice over with each node: the warning is sound, but not the reason. "
        "His errors are those at the midpoints, and the true ones stand beside them.",
        _square_root,
        _NODES,
    ),
    Exhibit(
        "santos-table-2",
        "interpolating |x|",
        "At a kink Chebyshev nodes converge slowly, and evenly spaced ones diverge, with or "
        "without rounding. The true errors stand beside those at his checking points. They are "
        "symmetric about zero, so we show each place on his side.",
        _kink,
        _NODES,
    ),
]
