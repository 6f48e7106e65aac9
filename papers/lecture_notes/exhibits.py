"""Lecture notes 9: Tables 9.1 to 9.5 and Figures 9.1 to 9.3."""

from functools import partial
from itertools import chain

import numpy as np

from growthlab.figures.sheets import CAPITAL, Chart, Curve, Pair, Sheet, Table, Value
from growthlab.papers.checks import finding, published, within
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup
from growthlab.solvers.arrays import Array
from growthlab.solvers.batch.cells import solved
from growthlab.solvers.models.growth.presets import preset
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
_PRINTED = 0.51e-4


def _solution(setup: Setup) -> Solution:
    return solved(preset(setup.preset), setup.methods[0])


def _coefficients(setup: Setup) -> Array:
    return np.asarray(_solution(setup).details["coefficients"][0])


def _printed(number: str) -> Array:
    return np.array([[row[key] for key in "01234"] for row in published(f"notes-table-{number}")])


def _paired(ours: Array, theirs: Array) -> list[list[Pair]]:
    return [list(map(Pair, *rows)) for rows in zip(ours, theirs, strict=True)]


def _consumption_table(number: str, setup: Setup, run: Run) -> Result:
    ours = _coefficients(setup).T
    two_states = len(ours) == 2
    names = ["High", "Low"] if two_states else [f"{term}(z)" for term in _TERMS]
    pairs = _paired(ours[::-1] if two_states else ours, _printed(number))
    table = Table(
        "Coefficients of log consumption",
        ["Shock", *(f"{term}(log k)" for term in _TERMS[:5])],
        [[name, *row] for name, row in zip(names, pairs, strict=False)],
    )
    return Result(
        Sheet(tables=[table]), [within("Coefficients", chain.from_iterable(pairs), _PRINTED)]
    )


def _complete_table(run: Run) -> Result:
    ours, printed = _coefficients(_AR1_GALERKIN), _printed("9.4").ravel()
    terms = [(i, j) for i, j in np.ndindex(ours.shape) if i + j <= 4]
    pairs = [
        Pair(float(ours[at]), x) for at, x in zip(terms, printed[~np.isnan(printed)], strict=True)
    ]
    rows: list[list[Value]] = [
        [f"{_TERMS[i]}(log k) {_TERMS[j]}(z)", pair]
        for (i, j), pair in zip(terms, pairs, strict=True)
    ]
    table = Table("Coefficients of log consumption", ["Term", "Coefficient"], rows, digits=6)
    return Result(Sheet(tables=[table]), [within("Coefficients, in printed order", pairs, 1e-6)])


def _expectation_table(run: Run) -> Result:
    pairs = _paired(_coefficients(_IRREVERSIBLE)[:, ::-1], _printed("9.5"))
    table = Table(
        "Coefficients of the log expectation, highest shock first",
        ["Term", *(f"State {n}" for n in range(1, 6))],
        [[f"{term}(log k)", *row] for term, row in zip(_TERMS, pairs, strict=True)],
        digits=6,
    )
    bug = (
        "The listing leaves tomorrow's multiplier out of tomorrow's marginal utility. We solve the "
        "right equation, so the columns part as the shock falls and the constraint binds."
    )
    checks = [
        within("Highest state, where i ≥ 0 hardly matters", [row[0] for row in pairs], 1e-3),
        within("All states", chain.from_iterable(pairs), 1e-6, bug),
    ]
    return Result(Sheet(tables=[table]), checks)


def _rules_figure(setup: Setup, run: Run) -> Result:
    solution = _solution(setup)
    model, k = solution.model, np.linspace(solution.domain.k_min, solution.domain.k_max, 200)
    shocks = getattr(model.process, "states", np.linspace(-0.6, 0.6, 5))
    policy = policy_of(solution, k[:, None], shocks)
    quantities = [("Consumption c", "Goods", policy.c), ("Next capital k′", "Goods", policy.k_next)]
    rises = (np.diff([policy.c, policy.k_next], axis=1) > 0).all()
    checks = [finding("Consumption and next capital rise with capital.", rises)]
    if model.constrained:
        quantities += [
            ("Investment i", "Goods", policy.i),
            ("Multiplier on i ≥ 0", "Utility per unit", policy.multiplier),
        ]
        binds = (policy.multiplier > 0).mean(axis=0)
        ordered = (np.diff(binds) <= 0).all() and binds[0] > binds[-1]
        checks.append(finding("The lower the shock, the more the constraint binds.", ordered))
    else:
        checks.append(finding("Consumption rises with the shock.", (np.diff(policy.c) > 0).all()))
    charts = [
        Chart(
            title,
            CAPITAL,
            unit,
            [Curve(f"z = {z:.2g}", k, values[:, j], f"spare-{j}") for j, z in enumerate(shocks)],
        )
        for title, unit, values in quantities
    ]
    return Result(Sheet(charts), checks)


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
        "Dropping the three cross terms of highest degree changes little. The printed table runs "
        "one flat list of coefficients across its rows, so its labels mislead; here each has its "
        "own term.",
        _complete_table,
        _AR1_GALERKIN,
    ),
    Exhibit(
        "notes-table-9.5",
        "PEA Galerkin with irreversible investment",
        "The polynomial stands for the expectation, so it stays smooth although the policy has a "
        "kink. The printed numbers carry a bug in the listing, which shows most in the low states.",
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
