"""Lecture notes 9: Tables 9.1 to 9.5 and Figures 9.1 to 9.3."""

import dataclasses
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from growthlab.figures.sheets import CAPITAL, Chart, Curve, Pair, Sheet, Table, Value
from growthlab.papers.cells import digits, published
from growthlab.papers.checks import finding, numbers, paper_errs
from growthlab.papers.exhibit import Exhibit, Result, Run, Setting, Setup, stated
from growthlab.solvers.arrays import Array
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.models.growth.presets import growth_preset
from growthlab.solvers.models.protocol import Policy
from growthlab.solvers.numerics.quadrature import gauss_hermite
from growthlab.solvers.solution import Solution, policy_of

_RULE = "chebyshev:policy=log-consumption,degree=4,k_min=0.1,k_max=6"
_AR1_RULE = f"{_RULE},shock_degree=2,quadrature=12,z_max={0.2 * gauss_hermite(12)[0].max():.12g}"
_GALERKIN = "weighting=galerkin,points=20"
_MARKOV = Setup("notes-markov", [_RULE, "reference"])
_MARKOV_GALERKIN = Setup("notes-markov", [f"{_RULE},{_GALERKIN}", _RULE], "accuracy")
_AR1 = Setup("notes-ar1", [_AR1_RULE, "reference"])
_AR1_GALERKIN = Setup(
    "notes-ar1", [f"{_AR1_RULE},{_GALERKIN},shock_points=10,basis=complete", _AR1_RULE], "accuracy"
)
_IRREVERSIBLE = Setup(
    "notes-irreversible",
    ["pea-galerkin:degree=10,points=30,k_min=1,k_max=7,residual=levels", "reference"],
)
_TERMS = [f"T{'₀₁₂₃₄₅₆₇₈₉'[n]}" for n in range(10)] + ["T₁₀"]
_SETTINGS = {
    "notes-markov": ["a Tauchen-Hussey chain of 2 states", "capital from 0.1 to 6"],
    "notes-ar1": ["12 Gauss-Hermite nodes, whose range bounds the shock", "capital from 0.1 to 6"],
    "notes-irreversible": [
        "a Tauchen-Hussey chain of 5 states",
        "capital from 1 to 7",
        "30 points, and the residual in levels",
    ],
}


class _AsListed(GrowthModel):
    """The listing's Euler equation. It values tomorrow's return at the expectation, q u_c, where
    marginal utility u_c, which adds the multiplier, belongs."""

    def capital_payoff(self, k: Array, z: Array, policy: Policy) -> Array:
        gross_return = self.alpha * policy.y / k + 1 - self.delta
        return gross_return * policy.q - (1 - self.delta) * (1 - policy.q)


def _settings(setup: Setup) -> list[Setting]:
    return [*map(stated, ["the listing's parameters and degrees", *_SETTINGS[setup.preset]])]


def _solution(setup: Setup) -> Solution:
    return solved(growth_preset(setup.preset), setup.methods[0])


def _coefficients(solution: Solution) -> Array:
    return np.asarray(solution.details["coefficients"][0])


def _printed(number: str) -> list[list[Any]]:
    return [[row[key] for key in "01234"] for row in published(f"notes-table-{number}")]


def _paired(ours: Array, theirs: list[list[Any]]) -> list[list[Pair]]:
    return [list(map(digits, *rows)) for rows in zip(ours, theirs, strict=True)]


def _consumption_table(number: str, setup: Setup, run: Run) -> Result:
    ours = _coefficients(_solution(setup)).T
    two_states = len(ours) == 2
    names = ["High", "Low"] if two_states else [f"{term}(z)" for term in _TERMS]
    pairs = _paired(ours[::-1] if two_states else ours, _printed(number))
    table = Table(
        "Coefficients of log consumption",
        ["Shock", *(f"{term}(log k)" for term in _TERMS[:5])],
        [[name, *row] for name, row in zip(names, pairs, strict=False)],
    )
    check = numbers("Coefficients", chain.from_iterable(pairs))
    return Result(Sheet(tables=[table]), [check], settings=_settings(setup))


def _complete_table(run: Run) -> Result:
    ours, printed = _coefficients(_solution(_AR1_GALERKIN)), _printed("9.4")
    terms = [(i, j) for i, j in np.ndindex(ours.shape) if i + j <= 4]
    places = [(j, i) for j, i in np.ndindex(len(printed), 5) if not np.isnan(printed[j][i])]
    pairs = [digits(ours.item(at), printed[j][i]) for at, (j, i) in zip(terms, places, strict=True)]
    rows: list[list[Value]] = [
        [_term(*at), _term(i, j), pair]
        for at, (j, i), pair in zip(terms, places, pairs, strict=True)
    ]
    columns = ["Term", "Printed under", "Coefficient"]
    table = Table("Coefficients of log consumption", columns, rows, keys=2, digits=6)
    check = paper_errs(
        "The table runs one flat list of coefficients across its rows, so its labels are wrong.",
        numbers("Coefficients, read in that order", pairs),
    )
    return Result(Sheet(tables=[table]), [check], settings=_settings(_AR1_GALERKIN))


def _term(capital: int, shock: int) -> str:
    return f"{_TERMS[capital]}(log k) {_TERMS[shock]}(z)"


def _expectation_table(run: Run) -> Result:
    right = _solution(_IRREVERSIBLE)
    fields = {x.name: getattr(right.model, x.name) for x in dataclasses.fields(GrowthModel)}
    listed = solved(_AsListed(**fields), _IRREVERSIBLE.methods[0])
    pairs = _paired(_coefficients(listed)[:, ::-1], _printed("9.5"))
    rows: list[list[Value]] = [
        [f"{term}(log k)", *chain.from_iterable(zip(row, correct, strict=True))]
        for term, row, correct in zip(_TERMS, pairs, _coefficients(right)[:, ::-1], strict=True)
    ]
    columns = [f"State {n}, {how}" for n in range(1, 6) for how in ("as listed", "right")]
    title = "Coefficients of the log expectation, highest shock first"
    check = paper_errs(
        "The listing leaves tomorrow's multiplier out of tomorrow's marginal utility.",
        numbers("Coefficients, with that bug put in", chain.from_iterable(pairs)),
    )
    sheet = Sheet(tables=[Table(title, ["Term", *columns], rows, digits=6, decimals=6)])
    return Result(sheet, [check], settings=_settings(_IRREVERSIBLE))


def _rules_figure(setup: Setup, run: Run) -> Result:
    solution = _solution(setup)
    model, k = solution.model, np.linspace(solution.domain.k_min, solution.domain.k_max, 200)
    shocks = getattr(model.process, "states", np.linspace(-0.6, 0.6, 5))
    policy = policy_of(solution, k[:, None], shocks)
    quantities = [("Consumption c", "Goods", policy.c), ("Next capital k′", "Goods", policy.k_next)]
    if model.constrained:
        quantities += [
            ("Investment i", "Goods", policy.i),
            ("Multiplier on i ≥ 0", "Utility per unit", policy.multiplier),
        ]
        binds = policy.multiplier > 0
        consumed = np.allclose(policy.c[binds], policy.y[binds])
        checks = [
            finding(
                "Only low shocks make the constraint bind.",
                binds[:, 0].any() and not binds[:, shocks > 0].any(),
            ),
            finding("Where it binds, all output is consumed.", consumed),
        ]
    elif setup is _AR1:
        rising = all((np.diff(policy.c, axis=axis) > 0).all() for axis in (0, 1))
        claim = "The text claims nothing. As in theory, consumption rises with k and with z."
        checks = [finding(claim, rising)]
    else:
        grid = solved(model, f"vfi:k_min={k[0]},k_max={k[-1]}")
        gap = np.abs(policy.c - policy_of(grid, k[:, None], shocks).c).max()
        claim = "The rules look like those of value iteration: within 1% of the plot's height."
        checks = [finding(claim, gap < 0.01 * np.ptp(policy.c))]
    charts = [
        Chart(
            title,
            CAPITAL,
            unit,
            [Curve(f"z = {z:.2g}", k, values[:, j], f"spare-{j}") for j, z in enumerate(shocks)],
        )
        for title, unit, values in quantities
    ]
    return Result(Sheet(charts), checks, settings=_settings(setup))


EXHIBITS = [
    Exhibit(
        "notes-table-9.1",
        "collocation, two states",
        "Log consumption is a quartic in log capital, one per state. The coefficients shrink "
        "about tenfold per term, the mark of a smooth rule.",
        partial(_consumption_table, "9.1", _MARKOV),
        _MARKOV,
    ),
    Exhibit(
        "notes-table-9.2",
        "collocation, AR(1) shock",
        "With a continuous shock the basis is a tensor product. The linear terms carry almost all "
        "of the rule; the cross term says that the shock matters less when capital is high.",
        partial(_consumption_table, "9.2", _AR1),
        _AR1,
    ),
    Exhibit(
        "notes-table-9.3",
        "Galerkin, two states",
        "Twenty points in place of five change only the last printed digit of one coefficient. On "
        "a rule this smooth, collocation is as good as Galerkin.",
        partial(_consumption_table, "9.3", _MARKOV_GALERKIN),
        _MARKOV_GALERKIN,
    ),
    Exhibit(
        "notes-table-9.4",
        "Galerkin, complete basis",
        "Dropping the three cross terms of highest degree changes little from Table 9.2. Each "
        "coefficient stands beside its own term and the one under which it is printed.",
        _complete_table,
        _AR1_GALERKIN,
    ),
    Exhibit(
        "notes-table-9.5",
        "PEA Galerkin with irreversible investment",
        "The polynomial stands for the expectation, so it stays smooth although the policy has a "
        "kink. Each state has two columns, the listing's equation and the right one. They part in "
        "the low states, where the constraint binds.",
        _expectation_table,
        _IRREVERSIBLE,
    ),
    Exhibit(
        "notes-figure-9.1",
        "decision rules, two states",
        "Consumption is concave in capital and next capital nearly linear. A good shock raises "
        "both.",
        partial(_rules_figure, _MARKOV),
        _MARKOV,
    ),
    Exhibit(
        "notes-figure-9.2",
        "decision rules, AR(1) shock",
        "Each curve cuts the two-dimensional rule at one shock. Fifteen coefficients describe the "
        "whole surface.",
        partial(_rules_figure, _AR1),
        _AR1,
    ),
    Exhibit(
        "notes-figure-9.3",
        "decision rules with irreversible investment",
        "Where capital is high and the shock low, investment stops at zero and the multiplier "
        "turns positive. From there on all output is consumed.",
        partial(_rules_figure, _IRREVERSIBLE),
        _IRREVERSIBLE,
    ),
]
