"""Judd (1991), section 4: Table 2's Euler errors, and the times and quadrature check beside it."""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from growthlab.figures.sheets import Pair, Sheet, Table, Value
from growthlab.papers.cells import log_of_size, published
from growthlab.papers.checks import finding, numbers, ranking
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup, fitted, inferred, stated
from growthlab.solvers.diagnostics.euler import euler_errors
from growthlab.solvers.diagnostics.norms import euler_norms, log_norms
from growthlab.solvers.errors import SolveError
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.models.growth.presets import growth_preset
from growthlab.solvers.models.shocks import AR1
from growthlab.solvers.solution import Solution

Row = dict[str, Any]
_METHOD = "chebyshev:states=levels,policy=consumption,residual=consumption,start=linear"
_NORMS = {"max": "Max", "l2": "L²", "l1": "L¹", "inner_max": "Inner max", "inner_l2": "Inner L²"}
_SETTINGS = [
    stated("Chebyshev polynomials in the levels of capital and productivity"),
    stated("the residual (4.7), in units of consumption"),
    stated("a start with consumption in proportion to capital"),
    stated("8 Gauss-Hermite nodes, and norms over 50 × 30 states"),
    inferred("β = 0.95 and α = 1/3, as in Table 1"),
    inferred("the shock multiplies net output only"),
    fitted(
        "capital from 1/3 to 2 (the text says 0.3 to 3), and from 0.775 to 1.25 for the inner norms"
    ),
    fitted("log productivity within 3√2 σ / (1 − ρ) (the text says 3 σ / (1 − ρ))"),
]


@dataclass(frozen=True)
class _Design:
    """The bounds of capital, whole and inner; that of the shock, in σ / (1 − ρ); and the nodes."""

    capital: tuple[float, float] = (1 / 3, 2)
    inner: tuple[float, float] = (0.775, 1.25)
    reach: float = 3 * math.sqrt(2)
    quadrature: int = 8

    def solution(self, row: Row) -> Solution | None:
        shock = AR1(row["rho"], row["sigma"])
        method = (
            f"{_METHOD},degree={row['n_k'] - 1},shock_degree={row['n_z'] - 1},"
            f"quadrature={self.quadrature},k_min={self.capital[0]},k_max={self.capital[1]},"
            f"z_max={self.reach * shock.sigma / (1 - shock.rho)}"
        )
        if row["m_k"] > row["n_k"]:
            method += f",weighting=galerkin,points={row['m_k']},shock_points={row['m_z']}"
        model = growth_preset("judd-stochastic").replace(gamma=row["gamma"], shock=shock)
        try:
            return solved(model, method)
        except SolveError:
            return None

    def norms(self, solution: Solution | None) -> list[float]:
        if solution is None:
            return [math.nan] * len(_NORMS)
        levels = np.linspace(np.exp(solution.domain.z_min), np.exp(solution.domain.z_max), 30)
        k, z = np.linspace(*self.inner, 50)[:, None], np.log((levels + 1) / 2)
        whole, inner = euler_norms(solution), log_norms(euler_errors(solution, k, z))
        return [whole["max"], whole["l2"], whole["l1"], inner["max"], inner["l2"]]

    def cells(self, row: Row) -> list[Pair]:
        norms = zip(self.norms(self.solution(row)), _NORMS, strict=True)
        return [log_of_size(round(norm, 2), row[name]) for norm, name in norms]


_FITTED, _AS_STATED = _Design(), _Design((0.3, 3), (0.65, 2), 3)


def _basis(row: Row) -> str:
    return f"{row['n_k']:g} × {row['n_z']:g} terms on {row['m_k']:g} × {row['m_z']:g} points"


def _table_2(run: Run) -> Result:
    printed, tables, cells = published("judd-table-2"), [], []
    for basis, group in itertools.groupby(run.each(printed, "Case"), _basis):
        rows = [[row["gamma"], row["rho"], row["sigma"], *_FITTED.cells(row)] for row in group]
        cells += [cell for row in rows for cell in row[3:]]
        columns = ["γ", "ρ", "σ", *_NORMS.values()]
        tables.append(Table(f"log₁₀ Euler errors: {basis}", columns, rows, keys=3))
    unsolved = (
        "Here we are worse: from his start, our Newton's method finds no root for his slowest "
        "case (γ = 15, ρ = 0.8, σ = 0.04) with some of the larger bases. Why his solver did is "
        "not known."
    )
    only_unsolved = all(math.isnan(cell.ours) for cell in cells if cell.misses)
    scope = ""
    if run.full:
        literal = [c for row in run.each(printed, "Stated bounds") for c in _AS_STATED.cells(row)]
        scope = f"On the bounds that the text states, {sum(not c.misses for c in literal)} match."
    checks = [numbers("Norms", cells, unsolved * only_unsolved)]
    return Result(Sheet(tables=tables), checks, scope, _SETTINGS)


def _section_4(run: Run) -> Result:
    four_nodes, his_times = _Design(quadrature=4), published("judd-section-4")
    groups = itertools.groupby(run.each(published("judd-table-2"), "Case"), _basis)
    rows: list[list[Value]] = []
    seconds, changes = [], []
    for (basis, group), his in zip(groups, his_times, strict=True):
        found = [(_FITTED.solution(row), four_nodes.solution(row)) for row in group]
        both = [(eight, four) for eight, four in found if eight and four]
        times = np.median([[eight.seconds, four.seconds] for eight, four in both], axis=0)
        gaps = [np.subtract(_FITTED.norms(eight), _FITTED.norms(four)) for eight, four in both]
        seconds.append(times[0])
        changes.append(np.abs(gaps).max())
        rows.append([basis, _span(his), *times, changes[-1], f"{len(both)} of {len(found)}"])
    collocation, galerkin = np.take(seconds, [2, 4]), np.take(seconds, [3, 5])
    checks = [
        ranking("The smallest basis solves faster than the largest.", seconds[0] < seconds[-1]),
        ranking("Collocation is faster than Galerkin.", collocation.sum() < galerkin.sum()),
        finding(
            "With 4 quadrature nodes in place of 8, no norm that we can solve for moves by a "
            "unit of Table 2's last digit.",
            max(changes) < 0.01,
        ),
    ]
    columns = [
        "Basis",
        "His seconds (1991)",
        "Our median seconds",
        "Seconds with 4 nodes",
        "Largest change in a norm",
        "Cases solved",
    ]
    return Result(Sheet(tables=[Table("", columns, rows, digits=2)]), checks, settings=_SETTINGS)


def _span(row: Row) -> str:
    return f"{row['fastest_seconds']:g} to {row['slowest_seconds']:g}"


_SETUP = Setup(
    "judd-stochastic",
    [f"{_METHOD},degree={n},shock_degree={m}" for n, m in [(1, 1), (3, 2), (9, 5)]],
    "accuracy",
)
EXHIBITS = [
    Exhibit(
        "judd-table-2",
        "Euler errors in the stochastic model",
        "Each richer basis gains a digit or more. Galerkin's extra points add almost nothing to "
        "collocation, and the edges of the domain are nearly as accurate as its middle.",
        _table_2,
        _SETUP,
    ),
    Exhibit(
        "judd-section-4",
        "computing times and the quadrature check",
        "His times grow with the basis, and Galerkin takes three or four times as long as "
        "collocation. Half the quadrature nodes give the same errors. They nearly halved his time; "
        "they save us little, as our solves take only milliseconds.",
        _section_4,
        Setup(_SETUP.preset, _SETUP.methods, "compare"),
    ),
]
