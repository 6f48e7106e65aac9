"""Aruoba et al. (2003), section 5.3: the test of den Haan and Marcet."""

from functools import partial

import numpy as np
from scipy.special import chdtr, chdtri

from growthlab.figures.sheets import Chart, Curve, Pair, Sheet, Table, Value
from growthlab.papers.aruoba import methods as afr
from growthlab.papers.aruoba import samples
from growthlab.papers.aruoba.methods import BENCHMARK, EXTREME, Case
from growthlab.papers.aruoba.prose import COINCIDE, coincide
from growthlab.papers.aruoba.samples import THEIR_PATHS
from growthlab.papers.cells import published, share
from growthlab.papers.checks import finding, numbers
from growthlab.papers.exhibit import Exhibit, Result, Run, inferred, stated
from growthlab.solvers.diagnostics.den_haan_marcet import ChiSquaredTest

_NOMINAL, _FREEDOM = 5, 5
_SETTINGS = (
    *samples.SETTINGS,
    stated("instruments: a constant, z, and capital with two lags; Newey-West with three lags"),
    stated("paths that explode are left out"),
    inferred("the test uses all 500 periods"),
)
_CLOSURE = (
    "The second order's upper tail turns on how consumption is computed: it is below the print "
    "with the resource constraint, and above it with a series of its own. Why neither gives the "
    "print is not known."
)


def _tail(ours: float, theirs: float, test: ChiSquaredTest, their_paths: int) -> Pair:
    return share(ours, theirs, len(test.statistics), their_paths)


def _table(case: Case, label: str, run: Run) -> Result:
    tests = {method: sample.test for method, sample in samples.samples(case, run).items()}
    paths = samples.paths_in(run)
    lower, upper, lost = {}, {}, dict[str, Value]()
    for row in published(f"afr-table-{label}"):
        test, exploded = tests[method := row["method"]], np.nan_to_num(row.get("explosive", 0))
        kept = THEIR_PATHS - int(exploded)
        lower[method] = _tail(test.lower_tail, row["lower_tail"], test, kept)
        upper[method] = _tail(test.upper_tail, row["upper_tail"], test, kept)
        ours, theirs = 100 * test.explosive / paths, 100 * exploded / THEIR_PATHS
        lost[method] = share(ours, theirs, paths, THEIR_PATHS) if exploded else ours
    columns = ["Method", "% below the 5% point", "% above the 95% point"]
    rows: list[list[Value]] = [[method, lower[method], upper[method]] for method in lower]
    checks = [numbers("Lower tails", lower.values())]
    if case is BENCHMARK:
        sane = not any(test.explosive for test in tests.values())
        checks += [numbers("Upper tails", upper.values()), finding("No path explodes.", sane)]
    else:
        second = [upper.pop(method) for method in (afr.SECOND, afr.SECOND_LOG)]
        checks += [
            numbers("Upper tails of the second order", second, _CLOSURE),
            numbers("The other upper tails", upper.values()),
            numbers("Shares of paths that explode", lost.values()),
        ]
        columns.append("% that explode")
        rows = [[*row, lost[method]] for row, method in zip(rows, lost, strict=True)]
    tables = [Table("", columns, rows, digits=3), *([_closures(run)] if case is EXTREME else [])]
    settings = [*case.settings(), *_SETTINGS]
    return Result(Sheet(tables=tables), checks, samples.scope(case, run), settings, not run.full)


def _closures(run: Run) -> Table:
    rows: list[list[Value]] = [
        [
            method,
            *(
                samples.simulated(EXTREME.varied(method, run, consumption=how), run).test.upper_tail
                for how in afr.CLOSURES
            ),
        ]
        for method in (afr.SECOND, afr.SECOND_LOG)
    ]
    title = "% above the 95% point, by where consumption comes from"
    return Table(title, ["Method", *afr.CLOSURES.values()], rows, digits=3)


def _figure(case: Case, run: Run) -> Result:
    found, x = samples.samples(case, run), np.linspace(0, 25, 200)
    tests = {method: sample.test for method, sample in found.items()}
    shares = {method: test.cdf(x) for method, test in tests.items()}
    off = {m: _tail(t.upper_tail, _NOMINAL, t, THEIR_PATHS).misses for m, t in tests.items()}
    if case is BENCHMARK:
        right = all(np.median(test.statistics) > chdtri(_FREEDOM, 0.5) for test in tests.values())
        checks = [
            finding("All methods perform alike.", coincide(shares, shares)),
            finding("Their upper tails are close to 5%.", not any(off.values())),
            finding("The statistic leans to the right of χ².", right),
        ]
    else:
        linear, logs = (tests[method].upper_tail for method in afr.STRAIGHT)
        checks = [
            finding("Both linear methods fail.", all(off[method] for method in afr.STRAIGHT)),
            finding("Levels are no worse than logs.", linear <= logs),
            finding(
                "The global methods and the fifth order keep upper tails close to 5%.",
                not any(off[method] for method in (*afr.GLOBAL, afr.FIFTH)),
            ),
            finding(
                "Every method falls short of 5% in the lower tail.",
                all(_tail(t.lower_tail, _NOMINAL, t, THEIR_PATHS).misses for t in tests.values()),
            ),
        ]
    curves = [Curve("χ² with 5 degrees of freedom", x, chdtr(_FREEDOM, x), "reference")]
    curves += afr.curves(x, shares)
    chart = Chart("Distribution of the statistic", "Statistic", "Cumulative probability", curves)
    close = inferred("a tail is close to 5% within the sampling error of the paper's 1,000 paths")
    settings = [*case.settings(), *_SETTINGS, close, *[COINCIDE] * (case is BENCHMARK)]
    sheet = Sheet([chart], notes=samples.lost_paths(found))
    return Result(sheet, checks, samples.scope(case, run), settings)


def _exhibits(case: Case, label: str, outcome: str) -> list[Exhibit]:
    subject, setup = f"the den Haan-Marcet test, {case.name}", case.setup("tests")
    text = (
        "An accurate rule leaves forecast errors that nothing predicts, so in long samples the "
        f"statistic is χ². {outcome}"
    )
    return [
        Exhibit(f"afr-figure-{label}", subject, text, partial(_figure, case), setup),
        Exhibit(f"afr-table-{label}", subject, text, partial(_table, case, label), setup),
    ]


EXHIBITS = [
    *_exhibits(
        BENCHMARK, "5.3.1", "Every method passes, even the linear ones: the test has little power."
    ),
    *_exhibits(
        EXTREME,
        "5.3.2",
        "The linear rules now fail in about a quarter of the samples. The global methods pass in "
        "the upper tail; their thin lower tail shows that 500 periods are too few for χ² to hold. "
        "Our second order in levels nearly passes too, where theirs does not.",
    ),
]
