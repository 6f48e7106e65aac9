"""Christiano and Fisher (2000): Tables 2 to 6."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from growthlab.figures.sheets import Note, Pair, Sheet, Table, Value, number
from growthlab.papers.checks import (
    finding,
    published,
    ranking,
    within,
    within_factor,
    within_percent,
)
from growthlab.papers.christiano_fisher.figures import CONVENTIONAL, LOG_LINEAR
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup
from growthlab.solvers.batch.cells import solved
from growthlab.solvers.batch.monte_carlo import STANDARD, Study, search, study
from growthlab.solvers.diagnostics.distribution import stationary_distribution
from growthlab.solvers.diagnostics.moments import STATISTICS
from growthlab.solvers.files.settings import settings_of
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.registry import METHODS
from growthlab.solvers.models.growth.presets import growth_preset

_USUAL = f"{CONVENTIONAL},degree=2,periods=10000"
_MEASURES = {
    "exact": "Exact values",
    "bias": "Bias, %",
    "standard_error": "Standard error of the bias, %",
    "variation": "Coefficient of variation, %",
}
_QUANTITIES = 5  # the statistics before the financial ones
_PREMIUM = list(STATISTICS).index("equity_premium")
_REMEDIES = {
    "Conventional, N = 3, M = 10,000": (_USUAL, 500),
    "Conventional, N = 5, M = 50,000": (f"{CONVENTIONAL},degree=4,periods=50000", 50),
    "Modified, N = 5, M = 50,000": ("pea-modified:degree=4,draws=50000", 50),
    "Modified, N = 5, M = 10,000": ("pea-modified:degree=4,draws=10000", 50),
    "Collocation, N = 3": ("pea-collocation:degree=2", 1),
    "Collocation, N = 5": ("pea-collocation:degree=4", 1),
}
_ONE_SIMULATION = (
    "Their exact values come from one simulation of a discrete solution with a fitted multiplier, "
    "ours from the stationary distribution; the financial statistics are sensitive to that."
)
_DOMAIN = (
    "The terms needed depend on the domain, which the paper does not give. Ours holds the whole "
    "ergodic set."
)


def _table_2(run: Run) -> Result:
    rows: list[list[Value]] = []
    names = ("beta", "gamma", "alpha", "delta", "sigma", "rho")
    for row in published("cf-table-2"):
        ours = settings_of(growth_preset(f"cf-{row['model']:g}"))
        rows.append([f"cf-{row['model']:g}", *(Pair(ours[name], row[name]) for name in names)])
    misprint = (
        "The table prints β = 1.03^(1/4), which exceeds 1. The text has 1.03^(−1/4), as we do."
    )
    checks = [
        within("All but β", [x for row in rows for x in row[2:]], 0),
        within("β", [row[1] for row in rows], 1e-6, misprint),
    ]
    return Result(Sheet(tables=[Table("", ["Preset", *"βγαδσρ"], rows)]), checks)


def _monte_carlo_sheet(table: int, studies: dict[str, Study]) -> tuple[Sheet, dict[str, Any]]:
    """The tables, and their pairs by measure as arrays of statistic by column."""
    printed, tables, pairs = published(f"cf-table-{table}"), [], {}
    for measure in (name for name in _MEASURES if name in printed[0]):
        theirs = np.reshape([row[measure] for row in printed], (len(studies), -1)).T
        ours = np.array([getattr(found, measure) for found in studies.values()]).T
        pairs[measure] = np.vectorize(Pair)(ours, theirs)
        rows = [
            [label, *row] for label, row in zip(STATISTICS.values(), pairs[measure], strict=True)
        ]
        tables.append(Table(_MEASURES[measure], ["Statistic", *studies], rows, digits=3))
    times = [row["seconds"] for row in published("cf-times") if row["table"] == table]
    fastest: list[Value] = [
        "Fastest solve",
        *map(Pair, (s.seconds for s in studies.values()), times),
    ]
    tables.append(
        Table("Seconds (theirs on a 200 MHz machine)", ["", *studies], [fastest], digits=3)
    )
    notes = [
        Note(
            name,
            f"{len(found.failures)} of {len(found.failures) + len(found.draws)} solves failed and "
            "are left out.",
        )
        for name, found in studies.items()
        if found.failures
    ]
    return Sheet(tables=tables, notes=notes), pairs


def _table_3(run: Run) -> Result:
    count, choice = run.size(8, 500), MethodChoice.of(_USUAL)
    studies = {
        f"Model {n}": study(
            growth_preset(f"cf-{n}"), choice, count, run.executor, run.counter(f"Model {n}")
        )
        for n in range(1, 8)
    }
    sheet, pairs = _monte_carlo_sheet(3, studies)
    exact, noise = pairs["exact"], np.array([found.variation for found in studies.values()]).T
    checks = [
        within_percent("Exact quantities", exact[:_QUANTITIES].ravel(), 5),
        within_percent(
            "Exact financial statistics", exact[_QUANTITIES:].ravel(), 5, _ONE_SIMULATION
        ),
        within("Bias in quantities, models 1 to 6", pairs["bias"][:_QUANTITIES, :6].ravel(), 5),
        finding(
            "In every model a financial statistic is noisier than any quantity.",
            (noise[_QUANTITIES:].max(axis=0) > noise[:_QUANTITIES].max(axis=0)).all(),
        ),
    ]
    setting = run.size("Quick: 8 solves per model.", "The paper's 500 solves per model.")
    return Result(sheet, checks, f"{setting} Statistics are population values under each rule.")


def _table_4(run: Run) -> Result:
    studies = {
        name: study(
            growth_preset("cf-7"),
            MethodChoice.of(method),
            run.size(6, count),
            run.executor,
            run.counter(name),
        )
        for name, (method, count) in _REMEDIES.items()
    }
    sheet, pairs = _monte_carlo_sheet(4, studies)
    first, *_, modified, _, rough, fine = studies.values()
    tails = (
        "Some seeds give a rule that wrongly binds at low capital, so q sinks towards zero and the "
        "mean return is astronomical, for them and for us. Its size rests on those few seeds. "
        "Their biases are also measured from noisy exact values."
    )
    checks = [
        within(
            "Bias in quantities, modified PEA and collocation",
            pairs["bias"][:_QUANTITIES, 2:].ravel(),
            5,
        ),
        within("Bias in financial statistics", pairs["bias"][_QUANTITIES:].ravel(), 10, tails),
        finding(
            "Modified PEA makes the equity premium less noisy.",
            modified.variation[_PREMIUM] < first.variation[_PREMIUM],
        ),
        finding(
            "Collocation with five terms meets the 10% standard, and beats three.",
            fine.worst < min(STANDARD, rough.worst),
        ),
    ]
    return Result(
        sheet, checks, run.size("Quick: 6 solves per column.", "The paper's 500 and 50 solves.")
    )


def _cheapest(preset: str, methods: Sequence[str], count: int, run: Run) -> Study:
    run.report(f"{preset}, {MethodChoice.of(methods[0]).method.label}")
    choices = [MethodChoice.of(method) for method in methods]
    return search(growth_preset(preset), choices, count, run.executor)[-1]


def _table_5(run: Run) -> Result:
    count, rows, found = run.size(3, 30), [], {}
    sizes = run.size(
        [(2, 1000), (2, 10_000), (3, 30_000)],
        [(n, m) for m in (1000, 10_000, 50_000, 200_000) for n in (2, 3, 4)],
    )
    candidates = {
        "pea-galerkin": [
            f"pea-galerkin:basis=complete,degree={n},shock_degree={n}"
            for n in (2, 3, 4, 6, 8, 12, 16, 24)
        ],
        "pea-conventional": [f"{CONVENTIONAL},degree={n},periods={m}" for n, m in sizes],
    }
    for row in published("cf-table-5"):
        method, preset = row["method"], "cf-normal-persistent" if row["rho"] else "cf-normal"
        best = found[method, preset] = _cheapest(preset, candidates[method], count, run)
        degree = best.choice.options["degree"]
        points = best.choice.options.get("periods", 4 * (degree + 1) ** 2)
        terms = Pair((degree + 1) * (degree + 2) / 2, row["terms"])
        met = "yes" if best.worst <= STANDARD else f"no: {number(best.worst, 2)}% off"
        rows.append(
            [
                METHODS[method].label,
                row["rho"],
                terms,
                Pair(points, row["points"]),
                met,
                Pair(best.seconds, row["seconds"]),
            ]
        )
    columns = ["Method", "ρ", "Terms N", "Points M", "Within 10%", "Seconds (theirs from 2000)"]
    galerkin, simulated = list(found.values())[:2], list(found.values())[2:]
    checks = [
        finding(
            "PEA Galerkin meets the standard in both models.",
            all(s.worst <= STANDARD for s in galerkin),
        ),
        ranking(
            "It is faster than conventional PEA, or that misses the standard.",
            all(
                s.worst > STANDARD or g.seconds < s.seconds
                for g, s in zip(galerkin, simulated, strict=True)
            ),
        ),
        within_factor("Terms", [row[2] for row in rows], 1, _DOMAIN),
    ]
    setting = run.size(
        "Quick: 3 solves per setting, up to 30,000 periods.",
        "The paper's 30 solves per setting, up to 200,000 periods.",
    )
    return Result(Sheet(tables=[Table("", columns, rows, keys=2, digits=3)]), checks, setting)


def _table_6(run: Run) -> Result:
    degrees = run.size((2, 4, 9), (2, 3, 4, 5, 7, 9, 13, 19, 29))
    nodes = run.size((12, 48), (4, 6, 9, 12, 18, 24, 36, 54, 72, 108, 160))
    candidates = {
        "pea-collocation": [f"pea-collocation:degree={n}" for n in degrees],
        "pea-conventional": [_USUAL],
        "spectral-galerkin": [f"spectral-galerkin:degree={n}" for n in degrees],
        "fem-collocation": [f"fem-collocation:points={n}" for n in nodes],
        "fem-galerkin": [f"fem-galerkin:points={n}" for n in nodes],
    }
    sizes: dict[str, list[Value]] = {method: [METHODS[method].label] for method in candidates}
    times: dict[str, list[Any]] = {method: [METHODS[method].label] for method in candidates}
    met: dict[str, int] = dict.fromkeys(candidates, 0)
    for row in published("cf-table-6"):
        method, preset = row["method"], f"cf-{row['model']:g}"
        low, high = stationary_distribution(solved(growth_preset(preset))).quantiles(
            [1e-7, 1 - 1e-7]
        )
        domain = "" if method == "pea-conventional" else f",k_min={low},k_max={high}"
        best = _cheapest(preset, [m + domain for m in candidates[method]], run.size(2, 30), run)
        terms = best.choice.options.get("degree", best.choice.options.get("points", 0) - 1) + 1
        met[method] += best.worst <= STANDARD
        sizes[method].append(Pair(terms if best.worst <= STANDARD else np.nan, row["terms"]))
        times[method].append(Pair(best.seconds, row["seconds"]))
    columns = ["Method", *(f"Model {n}" for n in range(1, 8))]
    tables = [
        Table(
            "Fewest terms or nodes that meet the 10% standard (not defined: none tried does)",
            columns,
            list(sizes.values()),
        ),
        Table(
            "Seconds at that setting, or the last tried (theirs from 2000)",
            columns,
            list(times.values()),
            digits=2,
        ),
    ]
    typical = {method: np.median([pair.ours for pair in row[1:]]) for method, row in times.items()}
    slower = min(typical[m] for m in ("pea-conventional", "fem-collocation", "fem-galerkin"))
    checks = [
        ranking(
            "PEA collocation is faster than conventional PEA and finite elements.",
            typical["pea-collocation"] < slower,
        ),
        finding(
            "Conventional PEA misses the standard in most models.", met["pea-conventional"] < 4
        ),
        within_factor("Terms of PEA collocation", sizes["pea-collocation"], 1, _DOMAIN),
    ]
    setting = run.size(
        "Quick: a coarse search, and 2 solves of conventional PEA.",
        "A fine search, and 30 solves of conventional PEA.",
    )
    return Result(Sheet(tables=tables), checks, setting)


EXHIBITS = [
    Exhibit(
        "cf-table-2",
        "the seven models",
        "Each model changes the benchmark in one direction: curvature, depreciation, persistence "
        "or risk. The shocks are large on purpose, so that the constraint binds often.",
        _table_2,
        Setup("cf-1", ["reference", LOG_LINEAR]),
    ),
    Exhibit(
        "cf-table-3",
        "bias and noise in conventional PEA",
        "With 10,000 periods the quantities come out well. The equity premium and other prices are "
        "biased and change from seed to seed, because they depend on rare states.",
        _table_3,
        Setup("cf-1", ["reference", _USUAL], "distribution"),
    ),
    Exhibit(
        "cf-table-4",
        "curing conventional PEA in model 7",
        "A longer simulation helps slowly, and sampling the tails helps more. Collocation does "
        "best of all with just five points per state and no random numbers.",
        _table_4,
        Setup("cf-7", [method for method, _ in _REMEDIES.values()], "distribution"),
    ),
    Exhibit(
        "cf-table-5",
        "the PEAs with a continuous shock",
        "Each method is refined until all eleven statistics are within 10%. Quadrature keeps its "
        "lead over simulation when the shock is Gaussian, so the two-state shock was no favour.",
        _table_5,
        Setup(
            "cf-normal", ["pea-galerkin:basis=complete,degree=4,shock_degree=4", _USUAL], "compare"
        ),
    ),
    Exhibit(
        "cf-table-6",
        "the cost of meeting the 10% standard",
        "PEA collocation usually gets there first, with a handful of terms. Our spectral Galerkin "
        "also solves models 2 and 7, where theirs failed. Compare the rankings, not the seconds.",
        _table_6,
        Setup(
            "cf-1",
            [
                "pea-collocation:degree=2",
                _USUAL,
                "spectral-galerkin:degree=7",
                "fem-collocation:points=24",
                "fem-galerkin:points=36",
            ],
            "compare",
        ),
    ),
]
