"""Aruoba et al. (2003), section 4: the calibrations, and what the text says that they imply."""

import numpy as np

from growthlab.figures.sheets import Sheet, Table, Value
from growthlab.papers.aruoba import methods as afr
from growthlab.papers.aruoba.methods import BENCHMARK, EXTREME
from growthlab.papers.cells import Printed, digits, published
from growthlab.papers.checks import finding, in_the_text
from growthlab.papers.exhibit import Exhibit, Result, Run, inferred, stated
from growthlab.solvers.diagnostics.norms import integrated_euler_error
from growthlab.solvers.files.settings import SETTINGS, settings_of
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.models.growth.presets import growth_preset

_LOCAL = afr.LINEAR, afr.LOG_LINEAR, afr.SECOND, afr.FIFTH


def _parameters(run: Run) -> Result:
    model, (printed,) = BENCHMARK.model, published("afr-table-4.1")
    ours, steady = settings_of(model), model.steady_state
    table = Table(
        "Parameters", ["Parameter", "Value"], [[SETTINGS[n].label, ours[n]] for n in printed]
    )
    quarterly = model.alpha * steady.y / steady.k + 1 - model.delta
    targets, checks = in_the_text(
        {
            "Annual interest rate, %": digits(100 * (quarterly**4 - 1), Printed("4")),
            "Time spent working, %": digits(100 * steady.l, Printed("31")),
            "Steady-state capital": digits(steady.k, Printed("23.14")),
        },
        digits=5,
    )
    same = all(ours[name] == value for name, value in printed.items())
    checks.append(finding("The preset has the printed parameters.", same))
    settings = [stated("the seven parameters"), stated("the targets hold in the steady state")]
    return Result(Sheet(tables=[table, *targets]), checks, settings=settings)


def _cases(run: Run) -> Result:
    rows: list[list[Value]] = []
    errors, same = {}, True
    for row in run.each(published("afr-table-4.2"), "Case"):
        model = growth_preset(name := f"afr-{row['case']}")
        case = tuple(settings_of(model)[parameter] for parameter in ("gamma", "sigma"))
        same &= case == (row["gamma"], row["sigma"])
        yardstick = solved(model, EXTREME.spelling(afr.CHEBYSHEV, run))
        rules = [solved(model, EXTREME.spelling(method, run)) for method in _LOCAL]
        errors[case] = np.log10([integrated_euler_error(rule, yardstick) for rule in rules])
        rows.append([name, *case, *errors[case]])
    falls = [
        (errors[milder][at] - errors[harder][at], method, milder, harder)
        for milder in errors
        for harder in errors
        if np.greater_equal(harder, milder).all()
        for at, method in enumerate(_LOCAL)
    ]
    fall, method, milder, harder = max(falls)
    exception = (
        f"From (γ, σ) = {milder} to {harder}, the mean error of {method} falls by "
        f"{1 - 10**-fall:.0%}. The text does not say which measure of the error it compared."
    )
    checks = [
        finding("The presets have the printed parameters.", same),
        finding("Every error rises with risk aversion and with the shock.", fall <= 0, exception),
    ]
    title = "The cases, and log₁₀ of each local method's mean Euler error"
    table = Table(title, ["Preset", "γ", "σ", *_LOCAL], rows, digits=3)
    measure = inferred("errors under the AR(1), weighted by the long-run distribution")
    settings = [stated("the six cases"), *EXTREME.settings(*_LOCAL), measure]
    return Result(Sheet(tables=[table]), checks, settings=settings)


EXHIBITS = [
    Exhibit(
        "afr-table-4.1",
        "the benchmark calibration",
        "These are standard quarterly values for the United States; their τ is our γ, and their θ "
        "our consumption share. The parameters are typed in, so the check is of the steady state "
        "that they imply.",
        _parameters,
        BENCHMARK.setup("policy"),
    ),
    Exhibit(
        "afr-table-4.2",
        "the six cases",
        "Risk aversion and the shock's size rise from realistic to absurd, to find where each "
        "method breaks. The paper reports only the first and the last case, and says that the "
        "errors of the others lie in order between them. They do, except that the log-linear "
        "rule's dips by about a fifth from γ = 2 to 10.",
        _cases,
        EXTREME.setup("policy"),
    ),
]
