"""Aruoba et al. (2003): calibrations, policies, simulations, the chi-squared test and times."""

from functools import lru_cache, partial
from typing import Any

import numpy as np
from scipy.special import chdtr

from growthlab.figures.sheets import (
    CAPITAL,
    Chart,
    Curve,
    Note,
    Pair,
    Sheet,
    Table,
    Value,
    extent,
    number,
)
from growthlab.papers.aruoba import methods as afr
from growthlab.papers.aruoba.methods import BENCHMARK, EXTREME, STYLES, Case
from growthlab.papers.checks import Check, finding, published, ranking, within
from growthlab.papers.exhibit import Exhibit, Result, Run
from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.den_haan_marcet import ChiSquaredTest, chi_squared_test
from growthlab.solvers.diagnostics.paths import densities, draw_shocks, follow
from growthlab.solvers.files.settings import SETTINGS, settings_of
from growthlab.solvers.models.growth.presets import growth_preset
from growthlab.solvers.solution import Solution, policy_of

_SERIES = {
    "y": ("output", "Goods"),
    "k": ("capital", "Goods"),
    "l": ("labour", "Share of time"),
    "c": ("consumption", "Goods"),
    "i": ("investment", "Goods"),
}
_PERIODS, _BURN_IN = 500, 100
_SECOND_ORDER = (
    "The second-order rules fail somewhat more often in our draws than in theirs. The ranking is "
    "the same."
)


def _parameters_table(run: Run) -> Result:
    ours = settings_of(BENCHMARK.model)
    rows: list[list[Value]] = [
        [SETTINGS[n].label, Pair(ours[n], x)] for n, x in published("afr-table-4.1")[0].items()
    ]
    table = Table("", ["Parameter", "Value"], rows)
    return Result(Sheet(tables=[table]), [within("Parameters", [row[1] for row in rows], 0)])


def _cases_table(run: Run) -> Result:
    rows: list[list[Value]] = []
    for row in published("afr-table-4.2"):
        ours = settings_of(growth_preset(f"afr-{row['case']}"))
        rows.append([f"afr-{row['case']}", *(Pair(ours[n], row[n]) for n in ("gamma", "sigma"))])
    table = Table("", ["Preset", "Risk aversion γ", "Shock size σ"], rows)
    return Result(Sheet(tables=[table]), [within("Parameters", [x for r in rows for x in r], 0)])


def _policy_figure(case: Case, name: str, run: Run) -> Result:
    (noun, unit), k = _SERIES[name], case.k
    rules = {m: getattr(policy_of(case.solution(m, run), k, 0), name) for m in case.methods}
    gaps = {method: rule / rules[afr.CHEBYSHEV] - 1 for method, rule in rules.items()}
    if case is BENCHMARK:
        curved = max(np.abs(gaps[m]).max() for m in (afr.ELEMENTS, afr.SECOND, afr.FIFTH))
        straight = max(np.abs(gaps[m]).max() for m in (afr.LINEAR, afr.LOG_LINEAR))
        check = finding(
            "The linear rules stray furthest; the others agree within 1%.",
            curved < min(0.01, straight),
        )
    else:
        middle = (k > 25) & (k < 35)
        low = max(gaps[m][middle].max() for m in (afr.LINEAR, afr.LOG_LINEAR))
        check = finding(
            f"Near k = 30 both linear rules give too little {noun}, by {-low:.0%} or more.",
            low < -0.01,
        )
    curves = [Curve(method, k, rule, STYLES[method]) for method, rule in rules.items()]
    frame = extent(list(rules.values()), rules[afr.CHEBYSHEV])
    chart = Chart(f"{noun.title()} at z = 0", CAPITAL, unit, curves, y_range=frame)
    return Result(Sheet([chart]), [check], afr.grid_setting(run))


@lru_cache(maxsize=16)
def _simulated(solution: Solution, paths: int) -> tuple[dict[str, Array], ChiSquaredTest]:
    """Each series with NaN for the paths that explode, and the test on them."""
    panel = follow(solution, draw_shocks(solution.model, _PERIODS, paths, 0))
    series = {name: np.where(panel.kept, panel.series(name), np.nan).astype("f") for name in "yklc"}
    return series, chi_squared_test([panel])


def _panels(case: Case, run: Run) -> dict[str, tuple[dict[str, Array], ChiSquaredTest]]:
    return {m: _simulated(case.solution(m, run), run.size(400, 1000)) for m in case.methods}


def _simulation_result(case: Case, run: Run, sheet: Sheet, checks: list[Check]) -> Result:
    lost = [f"{m}: {t.explosive}" for m, (_, t) in _panels(case, run).items() if t.explosive]
    notes = [Note("Paths that explode and are left out", f"{'; '.join(lost)}.")] if lost else []
    setting = (
        f"{afr.grid_setting(run)} {run.size(400, 1000):,} paths of 500 periods, with common shocks."
    )
    return Result(Sheet(sheet.plots, sheet.tables, notes), checks, setting)


def _density_figure(case: Case, name: str, run: Run) -> Result:
    noun, unit = _SERIES[name]
    samples = {m: series[name][_BURN_IN:].ravel() for m, (series, _) in _panels(case, run).items()}
    x, heights = densities(list(samples.values()))
    curves = [Curve(m, x, y, STYLES[m]) for m, y in zip(samples, heights, strict=True)]
    spread = np.nanstd(samples[afr.CHEBYSHEV])
    shift = {
        m: (np.nanmedian(s) - np.nanmedian(samples[afr.CHEBYSHEV])) / spread
        for m, s in samples.items()
    }
    together = case.methods if case is BENCHMARK else afr.GLOBAL
    who = "all" if case is BENCHMARK else "the global"
    checks = [
        finding(
            f"The medians of {who} methods agree within 0.1 standard deviations.",
            max(abs(shift[m]) for m in together) < 0.1,
        )
    ]
    if case is EXTREME:
        left = max(shift[afr.LINEAR], shift[afr.LOG_LINEAR]) < -0.3
        checks.append(
            finding("The linear methods lie at least 0.3 standard deviations lower.", left)
        )
    chart = Chart(f"Density of {noun}", f"{noun.title()} ({unit.lower()})", "Density", curves)
    return _simulation_result(case, run, Sheet([chart]), checks)


def _path_figure(case: Case, name: str, run: Run) -> Result:
    noun, unit = _SERIES[name]
    panels = {m: series[name] for m, (series, _) in _panels(case, run).items()}
    first_sane = np.isfinite(sum(panel[-1] for panel in panels.values())).argmax()
    paths = {m: panel[:, first_sane].astype(float) for m, panel in panels.items()}
    gaps = {m: np.abs(path / paths[afr.CHEBYSHEV] - 1).max() for m, path in paths.items()}
    if case is BENCHMARK:
        check = finding("All paths stay within 1% of each other.", max(gaps.values()) < 0.01)
    else:
        apart = gaps[afr.LINEAR] > 0.1 > gaps[afr.ELEMENTS]
        check = finding("The linear path strays by over 10%; finite elements do not.", apart)
    curves = [Curve(m, np.arange(float(_PERIODS)), y, STYLES[m]) for m, y in paths.items()]
    chart = Chart(f"One path of {noun}", "Quarter", unit, curves)
    return _simulation_result(case, run, Sheet([chart]), [check])


def _test_findings(case: Case, tests: dict[str, ChiSquaredTest]) -> list[Check]:
    passing = case.methods if case is BENCHMARK else afr.GLOBAL
    who = "No method" if case is BENCHMARK else "No global method"
    checks = [
        finding(
            f"{who} has over 10% in the upper tail.", all(tests[m].upper_tail < 10 for m in passing)
        )
    ]
    if case is EXTREME:
        rejected = min(tests[afr.LINEAR].upper_tail, tests[afr.LOG_LINEAR].upper_tail) > 15
        checks.append(finding("Both linear methods have over 15% there.", rejected))
    return checks


def _test_table(case: Case, label: str, run: Run) -> Result:
    tests = {method: test for method, (_, test) in _panels(case, run).items()}
    rows: list[list[Any]] = [
        [
            row["method"],
            *(Pair(getattr(tests[row["method"]], t), row[t]) for t in ("lower_tail", "upper_tail")),
            float(tests[row["method"]].explosive),
        ]
        for row in published(f"afr-table-{label}")
    ]
    columns = ["Method", "% below the 5% point", "% above the 95% point", "Explosive paths"]
    # Three standard errors of the difference between two independent shares.
    noise = [
        3 * np.sqrt(share * (100 - share) * (1 / run.size(400, 1000) + 1e-3)) for share in (5, 25)
    ]
    small = [x for row in rows for x in row[1:3] if x.published < 10]
    checks = [within("Shares under 10%", small, round(noise[0], 1)), *_test_findings(case, tests)]
    if large := [x for row in rows for x in row[1:3] if x.published >= 10]:
        checks.append(within("Larger shares", large, round(noise[1], 1), _SECOND_ORDER))
    return _simulation_result(case, run, Sheet(tables=[Table("", columns, rows, digits=3)]), checks)


def _test_figure(case: Case, run: Run) -> Result:
    tests, x = {m: test for m, (_, test) in _panels(case, run).items()}, np.linspace(0, 20, 200)
    curves = [Curve("χ² with 5 degrees of freedom", x, chdtr(5, x), "reference")]
    curves += [Curve(method, x, test.cdf(x), STYLES[method]) for method, test in tests.items()]
    chart = Chart(
        "Distribution of the test statistic", "Statistic", "Cumulative probability", curves
    )
    return _simulation_result(case, run, Sheet([chart]), _test_findings(case, tests))


def _times(run: Run) -> Result:
    printed = published("afr-section-5.5")
    ours = {row["method"]: BENCHMARK.solution(row["method"], run).seconds for row in printed}
    rows = [
        [
            m,
            ours[m],
            " to ".join(
                dict.fromkeys(number(row[end]) for end in ("fastest_seconds", "slowest_seconds"))
            ),
        ]
        for m, row in zip(ours, printed, strict=True)
    ]
    ranked = (
        ours[afr.LINEAR] < ours[afr.ELEMENTS] < ours[afr.VALUE]
        and ours[afr.CHEBYSHEV] < ours[afr.ELEMENTS]
    )
    check = ranking(
        "As then, linearisation and Chebyshev beat finite elements, which beat the value function.",
        ranked,
    )
    table = Table("", ["Method", "Our seconds", "Published seconds (2003)"], rows, digits=2)
    return Result(Sheet(tables=[table]), [check], afr.grid_setting(run))


_POLICY_TEXTS = (
    "Hours fall gently as capital rises. Near the steady state all methods agree; only the linear "
    "rules drift away at the edges.",
    "The nonlinear methods lie on top of each other. The log-linear rule bends away at both ends, "
    "a first hint that logs are no cure-all.",
    "A very risk-averse household works more, to build a buffer. Linear rules ignore risk and "
    "miss that; the second order already gets most of it.",
    "Precautionary saving lifts investment far above the linear rules. The higher orders follow "
    "the global rules over this range, but the second order in logs overshoots.",
)
_SAME = (
    "The model is nearly linear where it spends its time, so the choice of method does not show."
)
_SPLIT = (
    "The global methods coincide, and the linear ones lie to their left because they ignore the "
    "precautionary motive. Higher orders in levels come close; the second order in logs overshoots."
)


def _figures(case: Case, policy: int, density: int, test: int) -> list[Exhibit]:
    mild = case is BENCHMARK
    figures = [
        Exhibit(
            f"afr-figure-5.1.{number}",
            f"{_SERIES[name][0]}, {case.name}",
            _POLICY_TEXTS[number - 1],
            partial(_policy_figure, case, name),
            case.setup("policy"),
        )
        for number, name in enumerate("li", start=policy)
    ]
    figures += [
        Exhibit(
            f"afr-figure-5.2.{number}",
            f"density of {_SERIES[name][0]}, {case.name}",
            f"All curves lie on top of each other. {_SAME}" if mild else _SPLIT,
            partial(_density_figure, case, name),
            case.setup("simulation"),
        )
        for number, name in enumerate("yklc", start=density)
    ]
    figures += [
        Exhibit(
            f"afr-figure-5.2.{number}",
            f"a path of {_SERIES[name][0]}, {case.name}",
            "Every method meets the same shocks. "
            + (
                _SAME
                if mild
                else (
                    "Those that see risk build up capital over the first decades and stay above "
                    "the linear ones."
                )
            ),
            partial(_path_figure, case, name),
            case.setup("simulation"),
        )
        for number, name in enumerate("yk", start=density + 4)
    ]
    verdict = (
        "An accurate rule leaves forecast errors that nothing predicts, so the statistic is χ². "
        + (
            "Every method passes, even the linear ones: the test has little power here."
            if mild
            else (
                "The linear rules now fail in about a quarter of the samples; the global methods "
                "still pass."
            )
        )
    )
    subject, setup = f"the den Haan-Marcet test, {case.name}", case.setup("tests")
    return [
        *figures,
        Exhibit(f"afr-figure-5.3.{test}", subject, verdict, partial(_test_figure, case), setup),
        Exhibit(
            f"afr-table-5.3.{test}",
            subject,
            verdict,
            partial(_test_table, case, f"5.3.{test}"),
            setup,
        ),
    ]


EXHIBITS = [
    Exhibit(
        "afr-table-4.1",
        "the benchmark calibration",
        "These are standard quarterly values for the United States. Their τ is our γ, and their θ "
        "our consumption share.",
        _parameters_table,
        BENCHMARK.setup("policy"),
    ),
    Exhibit(
        "afr-table-4.2",
        "the six cases",
        "Risk aversion and the shock's size rise from realistic to absurd. The aim is to find "
        "where each method breaks.",
        _cases_table,
        EXTREME.setup("policy"),
    ),
    *_figures(BENCHMARK, 1, 1, 1),
    *_figures(EXTREME, 3, 7, 2),
    Exhibit(
        "afr-section-5.5",
        "computing times",
        "Their times are from a 2003 desktop and two languages, so only the order can be compared. "
        "Dynamic programming is still the slowest by far.",
        _times,
        BENCHMARK.setup("compare"),
    ),
]
