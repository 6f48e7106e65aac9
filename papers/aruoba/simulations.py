"""Aruoba et al. (2003), section 5.2: simulated densities and paths."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from growthlab.figures.sheets import Chart, Sheet, Table
from growthlab.papers.aruoba import methods as afr
from growthlab.papers.aruoba import samples
from growthlab.papers.aruoba.methods import BENCHMARK, EXTREME, Case
from growthlab.papers.aruoba.prose import COINCIDE, MUCH, coincide
from growthlab.papers.aruoba.samples import SERIES
from growthlab.papers.cells import FACTOR
from growthlab.papers.checks import Check, finding
from growthlab.papers.exhibit import Exhibit, Result, Run, inferred
from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.paths import densities

_BINS = 40


def _density(case: Case, name: str, run: Run) -> Result:
    (noun, unit), found = SERIES[name], samples.samples(case, run)
    pooled = {method: sample.pooled[name].astype(float) for method, sample in found.items()}
    x, columns = densities(list(pooled.values()), _BINS)
    heights = dict(zip(pooled, columns, strict=True))
    settings = [*case.settings(), *samples.SETTINGS, samples.BURNT_IN, COINCIDE]
    tables: list[Table] = []
    if case is BENCHMARK:
        checks = [finding("All methods give the same density.", coincide(heights, heights))]
    else:
        middle = {method: np.median(values) for method, values in pooled.items()}
        shifted = min(middle[m] for m in case.nonlinear) > max(middle[m] for m in afr.STRAIGHT)
        checks = [
            finding("The three global methods coincide.", coincide(heights, afr.GLOBAL)),
            finding("Every nonlinear method lies to the right of the linear ones.", shifted),
        ]
    if case is EXTREME and name == "k":
        tables, more = _capital_claims(pooled)
        checks += more
        settings += [MUCH, inferred("the perturbations that lack variance are those in levels")]
    label, x_range = f"{noun.title()} ({unit.lower()})", (max(x[0], 0), x[-1])
    chart = Chart(f"Density of {noun}", label, "Density", afr.curves(x, heights), x_range)
    sheet = Sheet([chart], tables, samples.lost_paths(found))
    return Result(sheet, checks, samples.scope(case, run), settings)


def _capital_claims(pooled: Mapping[str, Array]) -> tuple[list[Table], list[Check]]:
    high = {method: 100 * np.mean((k >= 40) & (k <= 50)) for method, k in pooled.items()}
    spread = {method: k.std() for method, k in pooled.items()}
    rarely = FACTOR * max(high[m] for m in afr.STRAIGHT) < min(high[m] for m in EXTREME.nonlinear)
    narrower = (spread[afr.SECOND] + spread[afr.FIFTH]) / 2 < min(spread[m] for m in afr.GLOBAL)
    table = Table(
        "Simulated capital",
        ["Method", "Mean", "Standard deviation", "% between 40 and 50"],
        [[method, k.mean(), spread[method], high[method]] for method, k in pooled.items()],
        digits=3,
    )
    return [table], [
        finding("Only the nonlinear methods spend much time between k = 40 and 50.", rarely),
        finding("As a group, the perturbations have less variance than global methods.", narrower),
    ]


def _path(case: Case, name: str, run: Run) -> Result:
    noun, unit = SERIES[name]
    panels = {method: sample.first[name] for method, sample in samples.samples(case, run).items()}
    first_sane = np.isfinite(sum(panel[-1] for panel in panels.values())).argmax()
    paths = {method: panel[:, first_sane] for method, panel in panels.items()}
    if case is BENCHMARK:
        checks = [finding("All methods give the same path.", coincide(paths, paths))]
    else:
        apart = not any(coincide(paths, (method, afr.CHEBYSHEV)) for method in afr.STRAIGHT)
        checks = [finding("The linear paths are visibly apart from the global ones.", apart)]
    curves = afr.curves(np.arange(float(samples.PERIODS)), paths)
    return Result(
        Sheet([Chart(f"One path of {noun}", "Quarter", unit, curves)]),
        checks,
        f"The first path on which no method explodes. {case.scope(run, smooth=True)}",
        [*case.settings(), *samples.SETTINGS, COINCIDE],
    )


_SAME = "The model is nearly linear where it spends its time, so the method does not show."
_DENSITIES = {
    BENCHMARK.name: f"The curves lie on top of each other. {_SAME}",
    EXTREME.name: "The global methods coincide, and the linear ones lie to their left because they "
    "ignore the precautionary motive. Higher orders in levels come close. The second order in logs "
    "overshoots, and spreads capital far wider than the global methods do.",
}
_PATHS = {
    BENCHMARK.name: f"Every method meets the same shocks. {_SAME}",
    EXTREME.name: "Every method meets the same shocks. Those that see risk build up capital over "
    "the first decades, and leave the linear ones behind.",
}


def _figures(case: Case, first: int) -> list[Exhibit]:
    shown = [
        *((f"density of {SERIES[x][0]}", _DENSITIES, partial(_density, case, x)) for x in "yklc"),
        *((f"a path of {SERIES[x][0]}", _PATHS, partial(_path, case, x)) for x in "yk"),
    ]
    setup = case.setup("simulation")
    return [
        Exhibit(f"afr-figure-5.2.{n}", f"{subject}, {case.name}", texts[case.name], recipe, setup)
        for n, (subject, texts, recipe) in enumerate(shown, start=first)
    ]


EXHIBITS = [*_figures(BENCHMARK, 1), *_figures(EXTREME, 7)]
