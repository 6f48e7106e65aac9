"""Aruoba et al. (2003), section 7.1: expanding the linear rule about its simulated mean."""

from typing import Any

import numpy as np

from growthlab.figures.sheets import Chart, Curve, Landmarks, Sheet, Table, Value
from growthlab.papers.aruoba import methods as afr
from growthlab.papers.aruoba import samples
from growthlab.papers.aruoba.integrals import UNIT, WEIGHTS, mean_error
from growthlab.papers.aruoba.methods import BENCHMARK, EXTREME, STYLES, Case
from growthlab.papers.checks import finding
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup, inferred, stated
from growthlab.solvers.diagnostics.paths import densities

_MOVED = "Linear, re-expanded"
_PERIODS = 100_000
_STYLES = STYLES | {_MOVED: "spare-3"}


def _compared(case: Case, run: Run) -> tuple[Chart, Table, list[Any]]:
    moved = case.varied(
        afr.LINEAR, run, centre="simulated-mean", sample_periods=_PERIODS, sample_seed=run.seed
    )
    rules = {afr.LINEAR: case.solution(afr.LINEAR, run), _MOVED: moved}
    rules |= {method: case.solution(method, run) for method in (afr.SECOND, afr.CHEBYSHEV)}
    means = {name: samples.simulated(rule, run).mean_capital for name, rule in rules.items()}
    weights, steady = samples.weights(case, run), case.model.steady_state.k
    errors = {name: mean_error(rule, weights) for name, rule in rules.items()}
    rows: list[list[Value]] = [
        [
            name,
            rule.details.get("central_capital", "global"),
            means[name].mean(),
            100 * np.mean(means[name] > steady),
            errors[name],
        ]
        for name, rule in rules.items()
    ]
    columns = ["Rule", "Expanded at k", "Mean capital", "% of paths above steady state", UNIT]
    x, heights = densities(list(means.values()), 20)
    curves = [Curve(name, x, y, _STYLES[name]) for name, y in zip(means, heights, strict=True)]
    title = case.name.capitalize()
    chart = Chart(
        title, "Mean capital of a path (goods)", "Density", curves, marks=Landmarks(steady)
    )
    linear, again, _, true = (values.mean() for values in means.values())
    claims = [
        means[afr.LINEAR].min() < steady < means[afr.LINEAR].max(),
        abs(again - linear) < abs(again - true),
        errors[afr.SECOND] < errors[_MOVED],
    ]
    return chart, Table(title, columns, rows), claims


def _reexpansion(run: Run) -> Result:
    charts, tables, claims = zip(*(_compared(x, run) for x in (BENCHMARK, EXTREME)), strict=True)
    either_side, blind, beaten = np.all(claims, axis=0)
    checks = [
        finding(
            "The linear rule's simulated mean is not always above the steady state.", either_side
        ),
        finding("Wherever it is expanded, the linear rule misses the effect of risk.", blind),
        finding("The second order is the better correction.", beaten),
    ]
    settings = [
        stated("linearise in levels, simulate, move to the means, and repeat until they settle"),
        inferred("the means are of one path of 100,000 periods, the same in every round"),
        inferred("errors are under the AR(1)"),
        *EXTREME.settings(afr.LINEAR, afr.SECOND, afr.CHEBYSHEV),
        *WEIGHTS,
    ]
    return Result(Sheet(charts, tables), checks, f"{samples.paths_in(run):,} paths.", settings)


EXHIBITS = [
    Exhibit(
        "afr-section-7.1",
        "expanding about the simulated mean",
        "The appendix describes this correction and advises against it, without numbers. A rule "
        "that is linear in levels has its mean at the steady state, so only sampling noise moves "
        "the point of expansion. The precautionary capital that is missing needs the second order.",
        _reexpansion,
        Setup(
            EXTREME.preset,
            [
                EXTREME.spelling(afr.LINEAR, Run()),
                "perturbation:order=1,centre=simulated-mean",
                *(EXTREME.spelling(method, Run()) for method in (afr.SECOND, afr.CHEBYSHEV)),
            ],
        ),
    )
]
