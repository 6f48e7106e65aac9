"""Section 8: how good the linear-quadratic rule is, Tables 22 and 23 and Figures 1 to 5."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from growthlab.figures.sheets import CAPITAL, Chart, Curve, Landmarks, Sheet, Table, log_size
from growthlab.papers.cells import Printed, digits, published, sampled
from growthlab.papers.checks import Check, finding, numbers, paper_errs
from growthlab.papers.exhibit import Exhibit, Result, Run, Setting, Setup, inferred, stated
from growthlab.papers.santos.experiment import in_the_text
from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.bounds import net_gain
from growthlab.solvers.diagnostics.paths import draw_shocks, follow
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.methods.shared.first_guess import log_linear
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.models.growth.presets import growth_preset
from growthlab.solvers.solution import Solution, rule_of

_DOMAIN = "k_min=2.5,k_max=7.1711,z_max=0.32"
_GRID = f"vfi:{_DOMAIN},discretization=quadrature,spacing=levels,interpolation=schumaker"
_QUICK_GRID, _FULL_GRID = (
    f"{_GRID},points=200,shock_points=17",
    f"{_GRID},points=1000,shock_points=70",
)
_PEA, _LQ = f"pea-collocation:{_DOMAIN},degree=7,shock_degree=4", "linear-quadratic"
_LABELS = {
    "vfi": "Dynamic programming",
    "pea-collocation": "PEA collocation",
    _LQ: "Linear-quadratic",
}
_K, _Z = np.linspace(2.5, 7.1711, 200), np.zeros(200)
_AT_THE_MEAN = "Productivity is at its mean, which he writes as z = 1."
_SIZEABLE = "A sizeable part is read as a quarter, and an order as the rounded log₁₀."
_MOMENTS = {
    "sd_y": "S.d. output",
    "sd_i": "S.d. investment",
    "sd_c": "S.d. consumption",
    "sd_l": "S.d. work",
    "corr_w_l": "Corr(wage, work)",
    "corr_c_y": "Corr(c, y)",
}
# A sample of his length is made of several shorter paths, which are quicker to follow side by side.
_DRAWS, _PERIODS, _BURN_IN, _REGROUPINGS = 10_000, 1000, 100, 20_000
_ROUNDING = 1e-9  # a standard deviation below this is that of a constant


@dataclass(frozen=True)
class _Case:
    setup: Setup
    steady_state: Printed
    settings: tuple[Setting, ...]

    @property
    def model(self) -> GrowthModel:
        return growth_preset(self.setup.preset).replace(**self.setup.changes)

    def solution(self, method: str, run: Run) -> Solution:
        return solved(self.model, run.size(_QUICK_GRID, _FULL_GRID) if method == _GRID else method)


_SPLINES = stated("dynamic programming by multigrid with splines")
_FULL_DEPRECIATION = _Case(
    Setup("santos-stochastic", [_QUICK_GRID, _LQ], changes={"beta": 0.99, "tfp": 17}),
    Printed("4.669"),
    (_SPLINES, stated("k from 2.5 to 7.1711, log z within ±0.32")),
)
_BUSINESS_CYCLE = _Case(
    Setup("santos-business-cycle", [_PEA, _QUICK_GRID, _LQ]),
    Printed("5.0294"),
    (_SPLINES, stated("PEA on 8 × 5 nodes"), inferred("the domain of Table 22")),
)


def _scope(run: Run) -> str:
    return run.size(
        "A grid of 200 × 17 points in place of his 1,000 × 70.", "His grid of 1,000 × 70 points."
    )


def _sample_moments(solution: Solution, samples: int, seed: int) -> Array:
    """A row per moment, and a column per sample of his length.

    There are paths enough for `samples`. Regrouping them at random makes many more, whose spread
    is far better known than that of so few.
    """
    per_sample = _DRAWS // _PERIODS
    shocks = draw_shocks(solution.model, _BURN_IN + _PERIODS, samples * per_sample, seed)
    paths = follow(solution, shocks)
    y, i, c, l = (paths.series(name)[_BURN_IN:] for name in "yicl")
    y, i, c, l, wage = (x - x.mean() for x in (y, i, c, l, y / l))
    groups = np.random.default_rng(seed).integers(y.shape[1], size=(per_sample, _REGROUPINGS))

    def covariance(a: Array, b: Array) -> Array:
        both, first, second = (x.mean(axis=0)[groups].mean(axis=0) for x in (a * b, a, b))
        return both - first * second

    def spread(x: Array) -> Array:
        return np.sqrt(covariance(x, x)) if x.std() > _ROUNDING else np.zeros(_REGROUPINGS)

    def correlation(a: Array, b: Array) -> Array:
        scale = spread(a) * spread(b)
        return covariance(a, b) / np.where(scale > 0, scale, np.nan)

    return np.array([*map(spread, (y, i, c, l)), correlation(wage, l), correlation(c, y)])


def _moments(number: int, case: _Case, first: str, run: Run) -> Result:
    rows: list[list[Any]] = []
    printed, samples = published(f"santos-table-{number}"), run.size(100, 300)
    for method, row in zip(run.each([first, _GRID, _LQ], "Method"), printed, strict=True):
        cells = []
        for name, x in zip(
            _MOMENTS, _sample_moments(case.solution(method, run), samples, run.seed), strict=True
        ):
            his_error = np.nan_to_num(x.std(ddof=1))
            cells.append(sampled(x.mean(), row[name], his_error, his_error / np.sqrt(samples)))
        rows.append([row["method"], *cells])
    steady, with_work = digits(case.model.steady_state.k, case.steady_state), [r[5] for r in rows]
    checks = [
        numbers("Standard deviations", [x for row in rows for x in row[1:5]]),
        numbers("Correlations of consumption and output", [row[6] for row in rows]),
        numbers("Correlations of the wage and work", with_work)
        if case.model.closed_form is None
        else paper_errs(
            "He prints a correlation of 1 between the wage and work, beside a standard deviation "
            "of 0 for work.",
            finding(
                "Work is constant in the exact solution, so it has no correlation, and in the "
                "other two it moves only by their errors.",
                rows[0][4].ours == 0,
            ),
            with_work,
        ),
        numbers("The steady state", [steady]),
        finding(
            "The linear rule makes output and investment slightly less volatile.",
            all(rows[2][at].ours < row[at].ours for row in rows[:2] for at in (1, 2)),
        ),
    ]
    tables = [
        Table("", ["Method", *_MOMENTS.values()], rows),
        in_the_text({"Steady-state capital": steady}),
    ]
    scope = f"{_scope(run)} {samples} times his draws, which also give his sampling error."
    settings = *case.settings, stated("samples of 10,000 draws")
    return Result(Sheet(tables=tables), checks, scope, settings)


def _chart(case: _Case, title: str, unit: str, curves: list[Curve]) -> Chart:
    return Chart(title, CAPITAL, unit, curves, marks=Landmarks(case.model.steady_state.k))


def _shape(case: _Case, what: str, errors: Array) -> list[Check]:
    """What he says of the linear rule's residuals and of its errors alike."""
    size, at = np.abs(errors), int(np.abs(_K - case.model.steady_state.k).argmin())
    part = np.mean(log_size(errors).round() == -3)
    return [
        finding(
            f"The linear rule's {what} are of order 10⁻³ on a sizeable part of the domain.",
            part >= 0.25,
            f"They are so on {part:.0%} of it, and their median is {np.median(size):.1g}. Why he "
            "saw otherwise is not known.",
        ),
        finding(
            "They are nearly zero at the steady state and grow away from it, most at low capital.",
            size[at] < size[[at // 2, (at + len(_K)) // 2]].min() and size.argmax() == 0,
        ),
    ]


def _residuals(case: _Case, method: str, run: Run) -> Result:
    signed, sizes = [], []
    for solution in (case.solution(name, run) for name in (method, _LQ)):
        rule, label = rule_of(solution), _LABELS[solution.method]
        residuals = net_gain(case.model, rule, _K, _Z, rule(_K, _Z).k_next)
        signed.append(Curve(label, _K, residuals, solution.method))
        sizes.append(Curve(label, _K, log_size(residuals), solution.method))
    checks = _shape(case, "residuals", signed[1].y)
    if method == _PEA:
        rule, k, z = rule_of(case.solution(_PEA, run)), _K[:, None], np.linspace(-0.32, 0.32, 17)
        largest = np.abs(net_gain(case.model, rule, k, z, rule(k, z).k_next)).max()
        claim = "PEA collocation gets its residuals down to order 10⁻⁶ on the whole domain."
        checks.append(finding(claim, largest < 1e-5))
    plots = [
        _chart(case, "Euler residuals", "Utility per unit of capital", signed),
        _chart(case, "Their size", "log₁₀ |residual|", sizes),
    ]
    scope = "His 8 × 5 nodes." if method == _PEA else _scope(run)
    return Result(Sheet(plots, caption=_AT_THE_MEAN), checks, f"{scope} {_SIZEABLE}", case.settings)


def _policies(case: _Case, difference: bool, run: Run) -> Result:
    curved, straight = (rule_of(case.solution(x, run))(_K, _Z).k_next for x in (_GRID, _LQ))
    gap, steady = straight - curved, case.model.steady_state.k
    # Risk shifts the true rule a little, which shows only where the economy lives.
    spread = log_linear(case.model).log_capital_std
    above = (gap[np.abs(np.log(_K / steady)) > 2 * spread] > 0).all()
    checks = [
        finding("The linear rule overstates next capital on both sides of the steady state.", above)
    ]
    if difference:
        curves = [Curve("Linear-quadratic minus dynamic programming", _K, gap, "spare-1")]
        chart = _chart(case, "Gap in next capital", "Goods", curves)
        reach = min(steady - _K[0], _K[-1] - steady)
        below, beyond = np.interp([steady - reach, steady + reach], _K, gap)
        checks += [
            *_shape(case, "errors", gap),
            finding("The gap grows faster below the steady state.", below > beyond),
        ]
    else:
        curves = [Curve(_LABELS["vfi"], _K, curved, "vfi"), Curve(_LABELS[_LQ], _K, straight, _LQ)]
        chart = _chart(case, "Next capital k′", "Goods", curves)
        checks.append(finding("The true rule is concave.", (np.diff(curved[::10], 2) < 0).all()))
    scope = f"{_scope(run)} {_SIZEABLE}" if difference else _scope(run)
    return Result(Sheet([chart], caption=_AT_THE_MEAN), checks, scope, case.settings)


EXHIBITS = [
    Exhibit(
        "santos-table-22",
        "moments with full depreciation",
        "With shocks this small the linear rule has almost the exact second moments. His rows "
        "share one sample, so they all differ from ours by the same sampling error.",
        partial(_moments, 22, _FULL_DEPRECIATION, "reference"),
        _FULL_DEPRECIATION.setup,
    ),
    Exhibit(
        "santos-table-23",
        "business-cycle moments",
        "With realistic depreciation there is no closed form, and three very different methods "
        "still agree: second moments are an easy test. On common draws ours agree far more closely "
        "than his, whose rows differ by up to 6%.",
        partial(_moments, 23, _BUSINESS_CYCLE, _PEA),
        _BUSINESS_CYCLE.setup,
    ),
    Exhibit(
        "santos-figure-1",
        "Euler residuals with full depreciation",
        "The linear rule is nearly exact at the steady state and loses digits quickly on both "
        "sides. Dynamic programming is accurate everywhere; the dips in the right panel are where "
        "a residual crosses or touches zero.",
        partial(_residuals, _FULL_DEPRECIATION, _GRID),
        _FULL_DEPRECIATION.setup,
    ),
    Exhibit(
        "santos-figure-2",
        "the two policy functions",
        "The true rule is concave. The linear-quadratic rule is its tangent at the steady state.",
        partial(_policies, _FULL_DEPRECIATION, False),
        _FULL_DEPRECIATION.setup,
    ),
    Exhibit(
        "santos-figure-3",
        "the gap between them",
        "A tangent to a concave curve lies above it on both sides. The errors in volatility that "
        "this causes have opposite signs, and nearly cancel in the moments. The gap is as small "
        "as he says only near the steady state; at the ends it is above 0.1.",
        partial(_policies, _FULL_DEPRECIATION, True),
        _FULL_DEPRECIATION.setup,
    ),
    Exhibit(
        "santos-figure-4",
        "Euler residuals in the business-cycle model",
        "Forty coefficients give PEA collocation tiny residuals on the whole domain, with a dip at "
        "each node. Ours are far below his 10⁻⁶. Our polynomials are in logs, as in his section "
        "6.1; in levels, which his footnote 14 allows, the residuals are of his order.",
        partial(_residuals, _BUSINESS_CYCLE, _PEA),
        _BUSINESS_CYCLE.setup,
    ),
    Exhibit(
        "santos-figure-5",
        "the policy gap in the business-cycle model",
        "Slow depreciation makes the rule straighter, so the gap is smaller than in Figure 3. It "
        "is still widest where capital is scarce.",
        partial(_policies, _BUSINESS_CYCLE, True),
        _BUSINESS_CYCLE.setup,
    ),
]
