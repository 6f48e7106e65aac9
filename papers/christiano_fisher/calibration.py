"""Christiano and Fisher (2000): the seven models (Table 2) and their policies (Figures 2 and 3)."""

from functools import partial

import numpy as np

from growthlab.figures.sheets import Chart, Curve, Landmarks, Sheet, Table, Value
from growthlab.papers.cells import digits, published
from growthlab.papers.checks import finding, paper_errs
from growthlab.papers.christiano_fisher.methods import (
    EXACT,
    GROWTH,
    LOG_K,
    LOG_LINEAR,
    investment,
    visited,
)
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup, inferred, stated
from growthlab.solvers.diagnostics.distribution import stationary_distribution
from growthlab.solvers.diagnostics.moments import long_run_moments
from growthlab.solvers.diagnostics.prices import PERIODS_PER_YEAR
from growthlab.solvers.files.settings import settings_of
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.models.growth.presets import growth_preset
from growthlab.solvers.solution import policy_of

_SCARCE = 2  # the one model in which the floor binds where capital is low


def _table_2(run: Run) -> Result:
    rows: list[list[Value]] = []
    printed, moments = published("cf-table-2"), {}
    for row in run.each(printed, "Model"):
        model = growth_preset(name := f"cf-{row['model']:g}")
        found = moments[row["model"]] = long_run_moments(solved(model))
        rest = (settings_of(model)[key] for key in ("gamma", "alpha", "delta", "sigma", "rho"))
        rows.append([name, digits(model.beta, row["beta"]), *rest, found["binding_percent"]])
    rate = moments[3]["mean_risk_free_rate"]  # model 3 has almost no risk
    theirs = next(
        row["exact"]
        for row in published("cf-table-3")
        if (row["column"], row["statistic"]) == (3, "mean_risk_free_rate")
    )
    misprinted = 100 * (printed[0]["beta"] ** -PERIODS_PER_YEAR - 1)
    checks = [
        paper_errs(
            "The table prints β = 1.03^(1/4), which exceeds 1; the text has 1.03^(−1/4).",
            finding(
                f"With the text's β, model 3 has a risk-free rate of {rate:.2f}%, and Table 3 has "
                f"{theirs:.2f}%. The printed β implies {misprinted:.2f}%.".replace(" -", " −"),
                not digits(rate, theirs).misses and digits(misprinted, theirs).misses,
            ),
            [row[1] for row in rows],
        ),
        finding(
            "In models 3 and 4 the floor binds roughly 20% of the time.",
            all(round(moments[n]["binding_percent"], -1) == 20 for n in (3, 4)),
        ),
    ]
    table = Table("", ["Preset", *"βγαδσρ", "Time at zero investment, %"], rows)
    settings = [stated("the presets copy the other parameters, so they are not counted"), EXACT]
    return Result(Sheet(tables=[table]), checks, settings=settings)


def _policies(models: range, run: Run) -> Result:
    quantities, prices, slack, sides, falling = [], [], [], [], []
    for number in run.each(models, "Model"):
        model = growth_preset(f"cf-{number}")
        exact, local = solved(model), solved(model, LOG_LINEAR)
        k, (low, high) = visited(exact), (exact.domain.z_min, exact.domain.z_max)
        lower, upper = np.log(stationary_distribution(exact).quantiles([0.025, 0.975]))
        marks, x = Landmarks(float(np.log(model.steady_state.k)), (lower, upper)), np.log(k)
        curves, q = [], []
        for z, name, style in ((high, "z = σ", "reference"), (low, "z = −σ", "spare-2")):
            curves.append(Curve(f"Exact, {name}", x, investment(exact, k, z), style))
            curves.append(Curve("Log-linear", x, investment(local, k, z), "spare-0"))
            q.append(Curve(f"Exact, {name}", x, policy_of(exact, k, z).q, style))
        quantities.append(Chart(f"({number}) Investment", LOG_K, GROWTH, curves, marks=marks))
        prices.append(Chart(f"({number}) Tobin's q", LOG_K, "Goods per unit", q, marks=marks))
        binds, after_bad = q[1].y < 1, curves[2].y
        slack.append((q[0].y == 1).all())
        sides.append(x[binds].mean() < x.mean() if number == _SCARCE else binds[-1])
        falling.append((after_bad[-1] > after_bad[0] + 1e-9) == (number == _SCARCE))
    but = f", except in model {_SCARCE}" * (_SCARCE in models)
    checks = [
        finding("The floor never binds at z = σ.", all(slack)),
        finding(f"At z = −σ it binds where capital is high{but}.", all(sides)),
        finding(f"At z = −σ investment does not rise with capital{but}.", all(falling)),
    ]
    settings = [EXACT, inferred("capital is drawn where it lives all but 2e-5 of the time")]
    return Result(Sheet(quantities + prices, rows=[len(models)] * 2), checks, settings=settings)


EXHIBITS = [
    Exhibit(
        "cf-table-2",
        "the seven models",
        "Each model changes the benchmark in one direction: curvature, depreciation, persistence "
        "or risk. The shocks are large on purpose, so that the constraint binds often.",
        _table_2,
        Setup("cf-1", ["reference", LOG_LINEAR]),
    ),
    Exhibit(
        "cf-figure-2",
        "policy functions, models 1 to 4",
        "After a bad shock investment hits zero and q falls below one. That usually happens when "
        "capital is plentiful, but with high risk aversion (model 2) when it is scarce.",
        partial(_policies, range(1, 5)),
        Setup("cf-1", ["reference", LOG_LINEAR]),
    ),
    Exhibit(
        "cf-figure-3",
        "policy functions, models 5 to 7",
        "Persistent or large shocks spread capital widely. In model 6 a bad shock stops investment "
        "at every capital shown. In model 7 capital lives far above its steady state, and the "
        "log-linear rule is badly wrong.",
        partial(_policies, range(5, 8)),
        Setup("cf-7", ["reference", LOG_LINEAR]),
    ),
]
