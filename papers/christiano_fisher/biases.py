"""Christiano and Fisher (2000): bias and noise over repeated solves (Tables 3 and 4)."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from growthlab.figures.sheets import Note, Pair, Sheet, Table
from growthlab.papers.cells import published, sampled, size
from growthlab.papers.checks import Check, finding, numbers
from growthlab.papers.christiano_fisher import methods
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup, inferred, stated
from growthlab.solvers.arrays import Array
from growthlab.solvers.batch.monte_carlo import STANDARD, Study, study
from growthlab.solvers.diagnostics.moments import STATISTICS, sampling_errors
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.models.growth.presets import growth_preset


class _Column(NamedTuple):
    """The solves behind a column: the paper's number, and ours in a full and in a quick run."""

    preset: str
    method: str
    theirs: int
    full: int
    quick: int


_SLOWEST = f"{methods.CONVENTIONAL},degree=4,periods=50000,{methods.SUCCESSIVE}"
_MODEL_7 = _Column("cf-7", f"{methods.USUAL},{methods.SUCCESSIVE}", 500, 100, 2)
_MODELS = {
    **{f"Model {n}": _Column(f"cf-{n}", methods.USUAL, 500, 500, 8) for n in range(1, 7)},
    "Model 7": _MODEL_7,
}
_REMEDIES = {
    "Conventional, N = 3, M = 10,000": _MODEL_7,
    "Conventional, N = 5, M = 50,000": _Column("cf-7", _SLOWEST, 50, 20, 0),
    "Modified, N = 5, M = 50,000": _Column("cf-7", f"{methods.MODIFIED},draws=50000", 50, 50, 8),
    "Modified, N = 5, M = 10,000": _Column("cf-7", f"{methods.MODIFIED},draws=10000", 50, 50, 8),
    "Collocation, N = 3": _Column("cf-7", f"{methods.COLLOCATION_7},degree=2", 1, 1, 1),
    "Collocation, N = 5": _Column("cf-7", f"{methods.COLLOCATION_7},degree=4", 1, 1, 1),
}
_MEASURES = {
    "exact": "Exact values",
    "bias": "Bias, %",
    "standard_error": "Standard error of the bias over the paper's number of solves, %",
    "variation": "Coefficient of variation, %",
}
_QUANTITIES, _PRICES = slice(5), slice(5, None)
_PREMIUM = list(STATISTICS).index("equity_premium")
_THEIR_SAMPLE = 100_000  # periods behind each statistic that the paper prints
_SETTINGS = [
    *(methods.STARTED, methods.REGRESSED, methods.ITERATED),
    *(methods.STOPPED, methods.FITTED_DOMAIN, methods.EXACT),
    inferred(
        f"our statistics are population values; theirs come from {_THEIR_SAMPLE:,} periods, so "
        "the noise of such a sample counts as sampling error"
    ),
]
_EXACT = (
    "Ours agree with an independent solution on 60,000 points. Theirs rest on a grid of choices "
    "and a fitted multiplier; whether that is the cause is not known."
)
_WORSE = (
    "Our conventional PEA is worse than theirs in model 7. Neither a wider domain nor a tighter "
    "tolerance changes that, and the cause is not known."
)


@lru_cache(maxsize=8)
def _sample_noise(preset: str) -> Array:
    errors = sampling_errors(solved(growth_preset(preset)), _THEIR_SAMPLE)
    return np.array([errors[name] for name in STATISTICS])


def _studies(columns: Mapping[str, _Column], run: Run) -> dict[str, Study]:
    return {
        name: study(
            growth_preset(column.preset),
            MethodChoice.of(column.method),
            count,
            run.executor,
            run.counter(name),
            first_seed=run.seed * count,
        )
        for name, column in columns.items()
        if (count := run.size(column.quick, column.full))
    }


def _cells(found: Study, column: _Column, printed: list[dict[str, Any]]) -> dict[str, list[Pair]]:
    """Their standard errors serve for our solves too, so that no tolerance comes from a result."""
    cells: dict[str, list[Pair]] = {measure: [] for measure in (*_MEASURES, "rounded")}
    exact = [
        row["exact"] for row in published("cf-table-3") if column.preset == f"cf-{row['column']:g}"
    ]
    fewer = max(len(found.draws), 1) / column.theirs
    for at, (row, noise) in enumerate(zip(printed, _sample_noise(column.preset), strict=True)):
        theirs = float(np.nan_to_num(row["standard_error"]))
        errors = theirs, theirs / math.sqrt(fewer), 100 * noise / found.exact[at]
        error = found.standard_error[at] * math.sqrt(fewer)
        if "exact" in row:
            cells["exact"].append(sampled(found.exact[at], row["exact"], noise))
        cells["bias"].append(sampled(found.bias[at], row["bias"], *errors))
        rounding = 100 * exact[at].unit / math.sqrt(12) / exact[at]
        cells["rounded"].append(sampled(found.bias[at], row["bias"], *errors, rounding))
        cells["standard_error"].append(size(error, row["standard_error"]))
        cells["variation"].append(size(found.variation[at], row["variation"]))
    if len(found.draws) + len(found.failures) < column.full:  # a wide tolerance would pass anything
        for measure in cells.keys() - {"exact"}:
            cells[measure] = [Pair(cell.ours, cell.published) for cell in cells[measure]]
    return cells


def _sheet(
    table: int, columns: Mapping[str, _Column], studies: Mapping[str, Study]
) -> tuple[Sheet, dict[str, Any]]:
    """The tables, and their pairs by measure as arrays of statistic by column."""
    printed, places = published(f"cf-table-{table}"), {n: at for at, n in enumerate(columns, 1)}
    by_column = [
        _cells(found, columns[name], [row for row in printed if row["column"] == places[name]])
        for name, found in studies.items()
    ]
    pairs = {m: np.array([cells[m] for cells in by_column]).T for m in by_column[0]}
    tables = [
        Table(
            _MEASURES[measure],
            ["Statistic", *studies],
            [[label, *row] for label, row in zip(STATISTICS.values(), cells, strict=True)],
            digits=3,
        )
        for measure, cells in pairs.items()
        if measure in printed[0]
    ]
    times = {(row["table"], row["column"]): row["seconds"] for row in published("cf-times")}
    fastest = [Pair(found.seconds, times[table, places[name]]) for name, found in studies.items()]
    title = "Seconds (theirs on a 200 MHz machine)"
    tables.append(Table(title, ["", *studies], [["Fastest solve", *fastest]], digits=3))
    notes = [
        Note(name, f"{failed} of {failed + len(found.draws)} solves failed and are left out.")
        for name, found in studies.items()
        if (failed := len(found.failures))
    ]
    return Sheet(tables=tables, notes=notes), pairs


def _noise(pairs: Mapping[str, Any], columns: slice) -> list[Pair]:
    return [*pairs["standard_error"][:, columns].flat, *pairs["variation"][:, columns].flat]


def _biases(what: str, pairs: Mapping[str, Any], where: Any) -> Check:
    """The reason is tested by scoring them again, with the rounding of their exact values."""
    cells = pairs["bias"][where]
    missed, left = (
        sum(cell.misses for cell in each.flat) for each in (cells, pairs["rounded"][where])
    )
    why = f"Allowing for the rounding of the exact values in print, {missed - left} more would."
    why += " For the rest the cause is not known." * bool(left)
    return numbers(what, cells.flat, why * (left < missed))


def _table_3(run: Run) -> Result:
    sheet, pairs = _sheet(3, _MODELS, _studies(_MODELS, run))
    exact, bias, six, seventh = pairs["exact"], pairs["bias"], slice(6), slice(6, None)
    checks = [
        numbers("Exact quantities", exact[_QUANTITIES].flat, _EXACT),
        numbers("Exact financial statistics", exact[_PRICES].flat, _EXACT),
    ]
    if run.full:
        checks += [
            _biases("Biases in models 1 to 6", pairs, np.s_[:, six]),
            numbers("Noise in models 1 to 6", _noise(pairs, six)),
            numbers("Bias and noise in model 7", [*bias[:, 6], *_noise(pairs, seventh)], _WORSE),
        ]
    scope = run.size(
        "Quick: 8 solves per model, and 2 of model 7, are too few to score bias and noise.",
        "The paper's 500 solves per model, but 100 of model 7, which is slow.",
    )
    settings = [stated("N = 3 and M = 10,000"), *_SETTINGS]
    return Result(sheet, checks, scope, settings, partial=not run.full)


def _table_4(run: Run) -> Result:
    studies = _studies(_REMEDIES, run)
    sheet, pairs = _sheet(4, _REMEDIES, studies)
    first, *_, modified, _, rough, fine = studies.values()
    bias, simulated, drawn = pairs["bias"], slice(-4), slice(-4, -2)
    checks = [
        _biases("Biases of collocation", pairs, np.s_[:, -2:]),
        finding(
            "Modified PEA cuts the bias in the equity premium.",
            abs(modified.bias[_PREMIUM]) < abs(first.bias[_PREMIUM]),
        ),
        finding(
            "Collocation meets the 10% standard with five terms, and not with three.",
            fine.worst <= STANDARD < rough.worst,
        ),
    ]
    if run.full:
        conventional = [*bias[:, simulated].flat, *_noise(pairs, simulated)]
        checks += [
            _biases("Biases of modified PEA", pairs, np.s_[:, drawn]),
            numbers("Noise of modified PEA", _noise(pairs, drawn)),
            numbers("Conventional PEA", conventional, _WORSE),
        ]
    scope = run.size(
        "Quick: 2 solves of conventional PEA and 8 of modified PEA are too few to score them, and "
        "the second column is left out.",
        "The paper's 50 solves of modified PEA. Conventional PEA, which is slow, has 100 and 20 "
        "in place of 500 and 50.",
    )
    return Result(sheet, checks, scope, _SETTINGS, partial=not run.full)


EXHIBITS = [
    Exhibit(
        "cf-table-3",
        "bias and noise in conventional PEA",
        "With 10,000 periods the quantities come out well, but for model 7. The equity premium and "
        "other prices are biased, and change from seed to seed.",
        _table_3,
        Setup("cf-1", [methods.USUAL], "distribution"),
    ),
    Exhibit(
        "cf-table-4",
        "curing conventional PEA in model 7",
        "A longer simulation helps slowly, and sampling the tails helps more. Collocation does "
        "best of all with just five points per state and no random numbers.",
        _table_4,
        Setup("cf-7", [each.method for each in _REMEDIES.values() if each.quick], "distribution"),
    ),
]
