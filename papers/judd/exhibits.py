"""Judd (1991): the example of section 2, and Tables 1 and 2."""

import itertools
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from growthlab.figures.sheets import Chart, Curve, Pair, Sheet, Table, Value
from growthlab.papers.checks import finding, published, within
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup
from growthlab.solvers.batch.cells import solved
from growthlab.solvers.diagnostics.norms import euler_norms
from growthlab.solvers.errors import SolveError
from growthlab.solvers.models.growth.presets import growth_preset
from growthlab.solvers.models.shocks import AR1
from growthlab.solvers.numerics.bases import Axis, Polynomials
from growthlab.solvers.numerics.weighting import conditions
from growthlab.solvers.solution import policy_of

_LEVELS = "chebyshev:states=levels,policy=consumption"
_TIME = Axis(0, 3)
_WEIGHTINGS = {
    "Least squares": ("least-squares", False),
    "Galerkin": ("galerkin", True),
    "Moments": ("moments", False),
    "Subdomain": ("subdomain", True),
    "Chebyshev collocation": ("collocation", False),
    "Uniform collocation": ("collocation", True),
}
_NORMS = {
    "max": "Max",
    "l2": "L²",
    "l1": "L¹",
    "inner_max": "Inner max",
    "inner_l2": "Inner L²",
}


def exponential(weighting: str, uniform: bool, terms: int = 3) -> Polynomial:
    """Solve y' = y on [0, 3] for y = 1 + a1 t + ... with the growth model's weighting code."""
    unit, weights = conditions(weighting, Polynomials(_TIME, terms - 1), 4 * terms, uniform)
    t, powers = _TIME.from_unit(unit)[:, None], np.arange(1, terms + 1)
    if weighting == "galerkin":  # this basis is t times the polynomials that `conditions` tests
        weights = weights * t.T
    residuals = powers * t ** (powers - 1) - t**powers
    return Polynomial([1, *np.linalg.lstsq(weights @ residuals, weights.sum(axis=1))[0]])


def _example(run: Run) -> Result:
    t = _TIME.grid(301)
    fits = {label: exponential(*how) for label, how in _WEIGHTINGS.items()}
    errors = {label: fit(t) - np.exp(t) for label, fit in fits.items()}
    residuals = {label: (fit.deriv() - fit)(t) for label, fit in fits.items()}
    sizes = {label: float(np.sqrt(np.mean(error**2))) for label, error in errors.items()}
    charts = [
        Chart(title, "t", unit, [Curve(n, t, y[n], f"spare-{i}") for i, n in enumerate(y)])
        for title, unit, y in [("Error", "ŷ − exp(t)", errors), ("Residual", "ŷ′ − ŷ", residuals)]
    ]
    rows = [[label, *fit.coef[1:], sizes[label]] for label, fit in fits.items()]
    table = Table("ŷ = 1 + a₁t + a₂t² + a₃t³", ["Weighting", "a₁", "a₂", "a₃", "RMS error"], rows)
    beaten = max(sizes[name] for name in ("Least squares", "Moments", "Chebyshev collocation"))
    claim = "Least squares, moments and Chebyshev nodes all beat uniform collocation."
    checks = [finding(claim, beaten < sizes["Uniform collocation"])]
    setting = "The text fixes no interval or degree; we take t up to 3 and three coefficients."
    return Result(Sheet(charts, [table]), checks, setting)


def _table_1(run: Run) -> Result:
    rows: list[list[Value]] = []
    for row in published("judd-table-1"):
        model, k = growth_preset("judd-deterministic").replace(gamma=row["gamma"]), row["k"]
        exact = float(policy_of(solved(model, "chebyshev:degree=24,k_min=0.4,k_max=1.5"), k).c)
        gaps = []
        for terms in (20, 10, 7, 4, 2):
            fitted = solved(model, f"{_LEVELS},k_min=0.5,k_max=1.3,degree={terms - 1}")
            gaps.append(
                Pair(round(1e4 * (exact - float(policy_of(fitted, k).c)), 2), row[str(terms)])
            )
        rows.append([row["gamma"], k, Pair(exact, row["consumption"]), *gaps])
    table = Table(
        "Consumption, and its excess over the n-term polynomial × 10,000",
        ["γ", "Capital", "Consumption", "n = 20", "n = 10", "n = 7", "n = 4", "n = 2"],
        rows,
        keys=2,
        digits=7,
    )
    domain = (
        "The errors with two and four terms depend on the polynomial's domain, which the paper "
        "does not state. We use the table's own range, 0.5 to 1.3."
    )
    checks = [
        within("Consumption", [row[2] for row in rows], 1e-5),
        within("Errors with 7 terms or more", [x for row in rows for x in row[3:6]], 1),
        within("Errors with 2 and 4 terms", [x for row in rows for x in row[6:]], 0.1, domain),
    ]
    return Result(Sheet(tables=[table]), checks)


def _norms(row: dict[str, Any]) -> list[Pair]:
    shock = AR1(row["rho"], row["sigma"])
    model = growth_preset("judd-stochastic").replace(gamma=row["gamma"], shock=shock)
    method = (
        f"{_LEVELS},degree={row['n_k'] - 1},shock_degree={row['n_z'] - 1},quadrature=8,"
        f"k_min={1 / 3},k_max=2,z_max={4 * shock.sigma / (1 - shock.rho)}"
    )
    if row["m_k"] > row["n_k"]:
        method += f",weighting=galerkin,points={row['m_k']},shock_points={row['m_z']}"
    try:
        norms = euler_norms(solved(model, method))
    except SolveError:
        norms = dict.fromkeys(_NORMS, np.nan)
    return [Pair(round(norms[name], 2), row[name]) for name in _NORMS]


def _table_2(run: Run) -> Result:
    tables, pairs = [], []
    designs = itertools.groupby(
        run.each(published("judd-table-2"), "Case"),
        lambda row: (
            f"{row['n_k']:g} × {row['n_z']:g} terms on {row['m_k']:g} × {row['m_z']:g} points"
        ),
    )
    for design, printed in designs:
        rows = [[row["gamma"], row["rho"], row["sigma"], *_norms(row)] for row in printed]
        pairs += [row[3:] for row in rows]
        columns = ["γ", "ρ", "σ", *_NORMS.values()]
        tables.append(Table(f"log₁₀ Euler errors: {design}", columns, rows, keys=3))
    domain = (
        "The table does not come out on its stated domain, k from 0.3 to 3. We use 1/3 to 2 and "
        "four standard deviations, which fits most rows; the large, persistent shocks and the "
        "inner norms still depend on bounds that we cannot recover."
    )
    usual = [row for place, row in enumerate(pairs[12:]) if place % 4 != 1]
    checks = [
        within(
            "Mean errors with 4 × 3 terms or more, but for ρ = 0.8, σ = 0.04",
            [row[2] for row in usual],
            0.2,
        ),
        within("All norms", itertools.chain.from_iterable(pairs), 0.2, domain),
    ]
    return Result(Sheet(tables=tables), checks)


EXHIBITS = [
    Exhibit(
        "judd-section-2",
        "weighted residuals on y′ = y",
        "Every weighting turns the differential equation into three linear equations. All leave a "
        "residual that swings about zero. Evenly spaced collocation does badly, and Galerkin on "
        "this basis worse, because its test functions all vanish at t = 0.",
        _example,
        Setup(
            "judd-deterministic",
            [
                f"chebyshev:degree=2,weighting={w}"
                for w in ("collocation", "galerkin", "least-squares")
            ],
            "accuracy",
        ),
    ),
    Exhibit(
        "judd-table-1",
        "the deterministic model",
        "Seven polynomial terms give consumption to five decimals. With more terms the published "
        "gaps stop shrinking, because they then measure the error of his discrete benchmark; ours "
        "go to zero. His γ is minus ours.",
        _table_1,
        Setup("judd-deterministic", [f"{_LEVELS},degree={n}" for n in (1, 3, 6)], "accuracy"),
    ),
    Exhibit(
        "judd-table-2",
        "Euler errors in the stochastic model",
        "Each richer basis gains a digit or more. Galerkin's extra points add almost nothing to "
        "collocation, and the edges of the domain are nearly as accurate as its middle.",
        _table_2,
        Setup(
            "judd-stochastic",
            [f"{_LEVELS},degree={n},shock_degree={m}" for n, m in [(1, 1), (3, 2), (9, 5)]],
            "accuracy",
        ),
    ),
]
