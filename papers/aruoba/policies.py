"""Aruoba et al. (2003), section 5.1: the rules for labour and investment at z = 0."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from growthlab.figures.sheets import CAPITAL, Chart, Landmarks, Pair, Sheet
from growthlab.papers.aruoba import methods as afr
from growthlab.papers.aruoba import samples
from growthlab.papers.aruoba.methods import BENCHMARK, EXTREME, Case
from growthlab.papers.aruoba.prose import COINCIDE, coincide
from growthlab.papers.cells import Printed, digits, sampled, size
from growthlab.papers.checks import Check, finding, in_the_text
from growthlab.papers.exhibit import Exhibit, Result, Run, Setting, inferred
from growthlab.solvers.arrays import Array
from growthlab.solvers.methods.solve import solve
from growthlab.solvers.solution import policy_of

Rules = Mapping[str, Array]
_USUAL = (EXTREME.k >= 30) & (EXTREME.k <= 45)
_OF_MEANS = "The same between simulated means, where capital differs too"
_NEAR = inferred("near the steady state means within a tenth of it")
_GAPS = inferred("gaps are taken at equal capital, from 30 to 45, where the text puts the paths")


@dataclass(frozen=True)
class _Claims:
    findings: list[Check]
    cells: Mapping[str, Pair | float] = field(default_factory=dict)
    settings: tuple[Setting, ...] = ()
    scope: str = ""


def _together(rules: Rules) -> list[Check]:
    nonlinear = coincide(rules, BENCHMARK.nonlinear)
    gaps = np.ptp(list(rules.values()), axis=0)
    at_ends = gaps.argmax() in (0, len(gaps) - 1)
    nearby = coincide(rules, rules, np.abs(BENCHMARK.k / BENCHMARK.model.steady_state.k - 1) < 0.1)
    return [
        finding("The nonlinear methods cannot be told apart.", nonlinear),
        finding(
            "All agree near the steady state, and differ only far from it.", nearby and at_ends
        ),
    ]


def _mild_labour(rules: Rules, run: Run) -> _Claims:
    return _Claims(_together(rules), settings=(_NEAR,))


def _mild_investment(rules: Rules, run: Run) -> _Claims:
    turning = [method for method, rule in rules.items() if np.ptp(np.sign(np.diff(rule[::10])))]
    alone = finding("The log-linear rule alone is not monotone.", turning == [afr.LOG_LINEAR])
    return _Claims([*_together(rules), alone], settings=(_NEAR,))


def _shortfalls(rules: Rules) -> Array:
    """Of the two linear rules, in percent of the global one."""
    return 100 * (1 - np.array([rules[m] for m in afr.STRAIGHT]) / rules[afr.CHEBYSHEV])[:, _USUAL]


def _shortfall_of_means(name: str, run: Run) -> float:
    linear, elements = (
        samples.sample(EXTREME, method, run).pooled[name].mean(dtype=float)
        for method in (afr.LINEAR, afr.ELEMENTS)
    )
    return float(100 * (1 - linear / elements))


def _apart(rules: Rules) -> list[Check]:
    linear = np.max([rules[method] for method in afr.STRAIGHT], axis=0)
    below = (linear < np.min([rules[method] for method in EXTREME.nonlinear], axis=0))[_USUAL]
    bends, k = np.diff(rules[afr.FIFTH], 2), EXTREME.k[1:-1]
    return [
        finding("Both linear rules lie below all the nonlinear ones.", below.all()),
        finding(
            "The second order gets the level right.",
            coincide(rules, (afr.SECOND, afr.CHEBYSHEV), _USUAL),
        ),
        finding(
            "The fifth order, concave at first, is convex beyond k = 45.",
            bends[0] < 0 and (bends[k > 45] > 0).all(),
        ),
    ]


def _extreme_labour(rules: Rules, run: Run) -> _Claims:
    from scipy.optimize import brentq  # slow to import, and every page loads this module

    def slope(gamma: float) -> float:
        model = EXTREME.model.replace(gamma=gamma, shock=None)
        k = model.steady_state.k * np.array([0.99, 1.01])
        return float(np.diff(policy_of(solve(model, "chebyshev"), k, 0).l)[0])

    cells: dict[str, Pair | float] = {
        "Less labour under the linear rules, %": size(_shortfalls(rules).mean(), Printed("10")),
        _OF_MEANS: _shortfall_of_means("l", run),
        "Risk aversion at which labour starts to rise with capital": digits(
            brentq(slope, BENCHMARK.model.gamma, EXTREME.model.gamma, xtol=0.05), Printed("4e1")
        ),
    }
    slopes = inferred("labour's slope is taken at the steady state, without shocks")
    return _Claims(_apart(rules), cells, (_GAPS, slopes), f" {samples.paths_in(run):,} paths.")


def _extreme_investment(rules: Rules, run: Run) -> _Claims:
    linear, elements = (
        samples.sample(EXTREME, method, run).investment_volatility
        for method in (afr.LINEAR, afr.ELEMENTS)
    )
    ratio = linear.mean() / elements.mean()
    noise = ratio * np.hypot(linear.std() / linear.mean(), elements.std() / elements.mean())
    errors = noise / np.sqrt([len(linear), samples.THEIR_PATHS])
    cells: dict[str, Pair | float] = {
        "Less investment under the linear rules, % at most": size(
            _shortfalls(rules).max(), Printed("30")
        ),
        _OF_MEANS: _shortfall_of_means("i", run),
        "Volatility of investment, linear over finite elements": sampled(
            ratio, Printed("3"), *errors
        ),
    }
    volatility = inferred("volatility is that of the Hodrick-Prescott cycle, over the path's mean")
    settings = _GAPS, volatility, *samples.SETTINGS, samples.BURNT_IN
    return _Claims(_apart(rules), cells, settings, f" {samples.paths_in(run):,} paths.")


def _figure(case: Case, name: str, read: Callable[[Rules, Run], _Claims], run: Run) -> Result:
    (noun, unit), k = samples.SERIES[name], case.k
    rules = {
        method: getattr(policy_of(case.solution(method, run, smooth=True), k, 0), name)
        for method in case.methods
    }
    curves = afr.curves(k, rules)
    marks = Landmarks(case.model.steady_state.k)
    chart = Chart(f"{noun.title()} at z = 0", CAPITAL, unit, curves, marks=marks)
    claims = read(rules, run)
    tables, checks = in_the_text(claims.cells)
    return Result(
        Sheet([chart], tables),
        [*checks, *claims.findings],
        case.scope(run, smooth=True) + claims.scope,
        [*case.settings(), COINCIDE, *claims.settings],
    )


_FIGURES = [
    (
        BENCHMARK,
        "l",
        _mild_labour,
        "Hours fall gently as capital rises. Near the steady state all methods agree; only the two "
        "linear rules drift away at the edges.",
    ),
    (
        BENCHMARK,
        "i",
        _mild_investment,
        "The nonlinear methods lie on top of each other. The log-linear rule bends away at both "
        "ends, so far that it rises where the true rule falls.",
    ),
    (
        EXTREME,
        "l",
        _extreme_labour,
        "A very risk-averse household works more to build a buffer, and more still when it is "
        "rich. Linear rules ignore risk and miss the first effect; the second order gets it. At "
        "equal capital the gap is about a third of the one that the text reports; that between "
        "the simulated economies is closer to it. Footnote 16 gives the risk aversion.",
    ),
    (
        EXTREME,
        "i",
        _extreme_investment,
        "Precautionary saving lifts investment above the linear rules, though at equal "
        "capital by less than the text reports. "
        "The higher orders in levels follow the global rules; the second order in "
        "logs overshoots. The ratio of volatilities is from section 5.2, which does not define it.",
    ),
]

EXHIBITS = [
    Exhibit(
        f"afr-figure-5.1.{number}",
        f"{samples.SERIES[name][0]}, {case.name}",
        commentary,
        partial(_figure, case, name, read),
        case.setup("policy"),
    )
    for number, (case, name, read, commentary) in enumerate(_FIGURES, start=1)
]
