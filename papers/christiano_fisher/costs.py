"""Christiano and Fisher (2000): what it takes to meet the 10% standard (Tables 5 and 6)."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from growthlab.figures.sheets import Flagged, Note, Pair, Sheet, Table, Value
from growthlab.papers.cells import digits, published
from growthlab.papers.checks import Check, finding, numbers, ranking
from growthlab.papers.christiano_fisher import methods
from growthlab.papers.christiano_fisher.methods import START
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup, inferred, stated
from growthlab.solvers.batch.monte_carlo import STANDARD, Study, study
from growthlab.solvers.diagnostics.distribution import stationary_distribution
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.registry import METHODS
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.models.growth.presets import growth_preset

_REPLICATIONS = 30
_PLAIN_ELEMENTS = f"spacing=equal,{START}"
_SIZED = {
    "pea-collocation": f"pea-collocation:{START},degree={{degree}}",
    "spectral-galerkin": f"spectral-galerkin:form=truncated,{START},degree={{degree}}",
    "fem-collocation": f"fem-collocation:acceleration=false,{_PLAIN_ELEMENTS},points={{terms}}",
    "fem-galerkin": f"fem-galerkin:{_PLAIN_ELEMENTS},points={{terms}}",
}
_GALERKIN_POINTS = {5: 100, 6: 50}  # by model; 30 in the others
_CONVENTIONAL_MISSES = (2, 3, 4, 7)
_DOMAIN = "That depends on capital's domain, which the paper does not give."


def _studied(preset: str, method: str, count: int, run: Run) -> Study:
    choice = MethodChoice.of(method)
    run.report(f"{preset}, {choice.method.label}")
    return study(growth_preset(preset), choice, count, run.executor, first_seed=run.seed * count)


def _worst(found: Study) -> Value:
    if found.failures:
        return "fails"
    return found.worst if found.worst <= STANDARD else Flagged(found.worst)


def _continuous(row: Mapping[str, Any]) -> tuple[str, str]:
    """The preset and the method of a row of Table 5."""
    preset = "cf-normal-persistent" if row["rho"] else "cf-normal"
    if row["method"] == "pea-conventional":
        return preset, f"{methods.CONVENTIONAL},degree=2,periods={row['points']:g}"
    degree, side = {6: 2, 15: 4}[row["terms"]], math.isqrt(int(row["points"]))
    return preset, (
        f"pea-galerkin:basis=complete,degree={degree},shock_degree={degree},points={side},"
        f"shock_points={side},quadrature=4,z_max={3 * growth_preset(preset).process.std:g},{START}"
    )


def _table_5(run: Run) -> Result:
    printed, count = published("cf-table-5"), run.size(8, _REPLICATIONS)
    studies = [_studied(*_continuous(row), count, run) for row in printed]
    rows: list[list[Value]] = []
    checks = []
    for row, found in zip(printed, studies, strict=True):
        label, seconds = METHODS[row["method"]].label, Pair(found.seconds, row["seconds"])
        rows.append([label, row["rho"], row["terms"], row["points"], _worst(found), seconds])
        claim = f"{label} meets the 10% standard at ρ = {row['rho']:g}"
        checks.append(
            finding(f"{claim} (its worst is {found.worst:.1f}%).", found.worst <= STANDARD)
        )
    faster = (a.seconds < b.seconds for a, b in zip(studies[:2], studies[2:], strict=True))
    checks.append(ranking("PEA Galerkin is the faster in both models.", all(faster)))
    columns = ["Method", "ρ", "Terms N", "Points M", "Worst bias or variation, %"]
    table = Table("", [*columns, "Seconds (theirs from 2000)"], rows, keys=2, digits=3)
    settings = [
        stated("N and M as printed, a complete basis, 4 quadrature nodes, and z within 3 σ"),
        *(methods.STARTED, methods.REGRESSED),
        inferred("the domain holds capital's ergodic set"),
        inferred("at ρ = 0.95, σ is the shock's unconditional standard deviation"),
    ]
    scope = run.size("Quick: 8 solves", "The paper's 30 solves") + " of conventional PEA."
    return Result(Sheet(tables=[table]), checks, scope, settings, partial=not run.full)


def _sized(method: str, number: int, terms: int) -> str:
    long_run = stationary_distribution(solved(growth_preset(f"cf-{number}")))
    low, high = methods.DOMAIN_7 if number == 7 else long_run.quantiles([0.01, 0.99])
    spelling = _SIZED[method].format(terms=terms, degree=terms - 1)
    points = f",points={_GALERKIN_POINTS.get(number, 30)}" * (method == "spectral-galerkin")
    return f"{spelling}{points},k_min={low:.5g},k_max={high:.5g}"


def _fewest(
    method: str, printed: Sequence[Mapping[str, Any]], run: Run
) -> tuple[list[Pair], list[Study]]:
    """By model: the least of the row's sizes that meets the standard, and the paper's size."""
    sizes = sorted({int(row["terms"]) for row in printed if not math.isnan(row["terms"])})
    fewest, at_theirs = [], []
    for number, row in enumerate(printed, start=1):
        theirs = sizes[0] if math.isnan(row["terms"]) else int(row["terms"])
        tried: dict[int, Study] = {}
        least = math.nan
        for terms in sizes:
            if math.isnan(least) or terms == theirs:
                tried[terms] = _studied(f"cf-{number}", _sized(method, number, terms), 1, run)
                least = terms if math.isnan(least) and tried[terms].worst <= STANDARD else least
        fewest.append(digits(least, row["terms"]))
        at_theirs.append(tried[theirs])
    return fewest, at_theirs


def _why(method: str) -> str:
    return _DOMAIN if method == "pea-collocation" else ""


def _meets(method: str, studies: Sequence[Study], printed: Sequence[Mapping[str, Any]]) -> Check:
    wrong = [
        str(number)
        for number, (found, row) in enumerate(zip(studies, printed, strict=True), start=1)
        if (found.worst <= STANDARD) == math.isnan(row["terms"])
    ]
    fails = ", and fails where theirs does" * any(math.isnan(row["terms"]) for row in printed)
    where = f" (it misses in model {', '.join(wrong)})" * bool(wrong)
    claim = f"{METHODS[method].label} meets the standard with the printed N{fails}{where}."
    return finding(claim, not wrong, _why(method))


def _table_6(run: Run) -> Result:
    printed: dict[str, list[Any]] = {}
    for row in published("cf-table-6"):
        printed.setdefault(row["method"], []).append(row)
    labels = {method: METHODS[method].label for method in printed}
    fewest, studies, count = {}, {}, run.size(4, _REPLICATIONS)
    for method in printed:
        if method in _SIZED:
            fewest[method], studies[method] = _fewest(method, printed[method], run)
            continue
        studies[method] = [_studied(f"cf-{n}", methods.USUAL, count, run) for n in range(1, 7)]
        slow = f"{methods.USUAL},{methods.SUCCESSIVE}"
        studies[method].append(_studied("cf-7", slow, run.size(1, count), run))
    seconds = {
        method: [
            Pair(s.seconds, row["seconds"]) for s, row in zip(studies[method], rows, strict=True)
        ]
        for method, rows in printed.items()
    }
    bodies: dict[str, Mapping[str, Sequence[Value]]] = {
        "Worst bias or variation with the printed N, %": {
            method: [_worst(each) for each in found] for method, found in studies.items()
        },
        "Fewest terms or nodes that meet the 10% standard (not defined: none does)": fewest,
        "Seconds with the printed N (theirs from 2000)": seconds,
    }
    columns = ["Method", *(f"Model {n}" for n in range(1, 8))]
    tables = [
        Table(title, columns, [[labels[method], *row] for method, row in body.items()], digits=3)
        for title, body in bodies.items()
    ]
    typical = {m: np.nanmedian([pair.ours for pair in row]) for m, row in seconds.items()}
    checks = [
        *(_meets(method, studies[method], printed[method]) for method in fewest),
        finding(
            "Conventional PEA misses the standard in models 2, 3, 4 and 7.",
            all(studies["pea-conventional"][n - 1].worst > STANDARD for n in _CONVENTIONAL_MISSES),
        ),
        *(
            numbers(f"Fewest terms of {labels[method]}", row, _why(method))
            for method, row in fewest.items()
        ),
        ranking(
            "PEA collocation is the fastest in the median model.",
            typical["pea-collocation"] == min(typical.values()),
        ),
    ]
    notes = [
        Note(f"{labels[method]}, model {number}", found.failures[0])
        for method in studies
        for number, found in enumerate(studies[method], start=1)
        if found.failures
    ]
    settings = [
        stated("spectral Galerkin in the form (23) to (25); equal, unaccelerated elements"),
        *(methods.STARTED, methods.REGRESSED, methods.ITERATED, methods.STOPPED),
        inferred("in models 1 to 6 the domain runs from capital's 1% to its 99% quantile"),
        inferred("the search is over the sizes that the method's row prints"),
        *(methods.FITTED_DOMAIN, methods.EXACT),
    ]
    scope = run.size("Quick: up to 4 solves", "30 solves") + " of conventional PEA per model."
    return Result(Sheet(tables=tables, notes=notes), checks, scope, settings, not run.full)


EXHIBITS = [
    Exhibit(
        "cf-table-5",
        "the PEAs with a continuous shock",
        "The standard asks that the bias and the variation of all eleven statistics be within 10%. "
        "Quadrature keeps its lead over simulation when the shock is Gaussian, so the two-state "
        "shock was no favour.",
        _table_5,
        Setup(
            "cf-normal",
            ["pea-galerkin:basis=complete,degree=2,shock_degree=2", methods.USUAL],
            "compare",
        ),
    ),
    Exhibit(
        "cf-table-6",
        "the cost of meeting the 10% standard",
        "PEA collocation gets there first, with a handful of terms. The paper's spectral Galerkin "
        "is fragile; the default form of that method solves all seven models. Compare the "
        "rankings, not the seconds.",
        _table_6,
        Setup(
            "cf-1",
            [
                "pea-collocation:degree=2",
                methods.USUAL,
                "spectral-galerkin:form=truncated,degree=7,points=30",
                "fem-collocation:spacing=equal,acceleration=false,points=24",
                "fem-galerkin:spacing=equal,points=36",
            ],
            "compare",
        ),
    ),
]
