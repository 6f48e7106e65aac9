"""Judd (1991), Table 1: polynomials against a very fine discrete solution."""

from typing import Any

import numpy as np

from growthlab.figures.sheets import Sheet, Table
from growthlab.papers.cells import digits, published, size
from growthlab.papers.checks import finding, numbers, paper_errs
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup, fitted, inferred, stated
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.models.growth.presets import growth_preset
from growthlab.solvers.solution import policy_of

_DISCRETE = (
    "policy-iteration:interpolation=discrete,points=80001,spacing=levels,k_min=0.5,k_max=1.3"
)
_POLYNOMIAL = "chebyshev:states=levels,policy=consumption,weighting=moments,k_min=0.485,k_max=1.372"
_TERMS = (20, 10, 7, 4, 2)
_UNSTATED = (
    "These depend on the polynomial's domain and weighting, which he does not give. No pair that "
    "we tried gives them all, and what he used is not known."
)
_ROUNDING = "The others lie just across the line at which the last digit rounds."
_SETTINGS = [
    stated("a benchmark with discrete capital from 0.5 to 1.3"),
    stated("Chebyshev polynomials in the level of capital for consumption"),
    inferred("β = 0.95 and α = 1/3, from the table's column of output"),
    inferred(
        "a step of 1e-5 in capital, of which every printed choice is a multiple; the text says 1e-6"
    ),
    inferred("n = 4 and 2, as the table is headed; the text says 5 and 3"),
    fitted(
        "the moments weighting on capital from 0.485 to 1.372, which matters only at n = 4 and 2"
    ),
]


def _row(printed: dict[str, Any]) -> list[Any]:
    model, k = growth_preset("judd-deterministic").replace(gamma=printed["gamma"]), printed["k"]
    discrete, *polynomials = (
        float(policy_of(solved(model, method), k).c)
        for method in (_DISCRETE, *(f"{_POLYNOMIAL},degree={n - 1}" for n in _TERMS))
    )
    gaps = [
        size(round(1e4 * (discrete - c), 4), printed[str(n)])
        for n, c in zip(_TERMS, polynomials, strict=True)
    ]
    return [printed["gamma"], k, digits(discrete, printed["consumption"]), *gaps]


def _table_1(run: Run) -> Result:
    rows = [_row(printed) for printed in run.each(published("judd-table-1"), "Row")]
    _, _, consumption, twenty, ten, seven, four, two = zip(*rows, strict=True)
    grid_error = np.abs([cell.ours for cell in twenty]).max()
    largest = np.abs([cell.published for cell in twenty]).max()
    checks = [
        numbers("Consumption", consumption),
        numbers("Gaps with 10 and 7 terms", [*ten, *seven], _ROUNDING),
        numbers("Gaps with 4 and 2 terms", [*four, *two], _UNSTATED),
        paper_errs(
            "He suggests that the larger gaps at n = 20 are his discrete benchmark's error.",
            finding(
                f"But they reach {largest:.2f}, and the grid errs by at most {grid_error:.2f}. "
                "Solved to convergence, 20 terms give the gaps that he prints for 10.",
                not any(
                    digits(a.ours, b).misses for a, b in zip(twenty, _printed("10"), strict=True)
                ),
            ),
            twenty,
        ),
    ]
    table = Table(
        "Consumption on the grid, and its excess over the polynomial with n terms × 10,000",
        ["γ", "Capital", "Consumption", *(f"n = {n}" for n in _TERMS)],
        rows,
        keys=2,
        digits=7,
    )
    return Result(Sheet(tables=[table]), checks, settings=_SETTINGS)


def _printed(column: str) -> list[Any]:
    return [row[column] for row in published("judd-table-1")]


EXHIBITS = [
    Exhibit(
        "judd-table-1",
        "the deterministic model",
        "Seven polynomial terms give consumption to five decimals. The gaps that are left are the "
        "coarseness of the 80,001-point benchmark, so more terms cannot shrink them. His γ is "
        "minus ours.",
        _table_1,
        Setup("judd-deterministic", [f"{_POLYNOMIAL},degree={n}" for n in (1, 3, 6)], "accuracy"),
    ),
]
