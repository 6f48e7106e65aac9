"""Santos (1999): interpolation, error constants, and the linear-quadratic approximation."""

from functools import partial

import numpy as np

from growthlab.figures.sheets import (
    CAPITAL,
    Chart,
    Curve,
    Landmarks,
    Pair,
    Sheet,
    Table,
    Value,
    log_size,
)
from growthlab.papers.checks import finding, published, within, within_percent
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup
from growthlab.solvers.arrays import Array
from growthlab.solvers.batch.cells import solved
from growthlab.solvers.diagnostics.bounds import curvatures, net_gain
from growthlab.solvers.diagnostics.paths import draw_shocks, follow
from growthlab.solvers.methods.registry import method_named
from growthlab.solvers.models.growth.presets import growth_preset
from growthlab.solvers.models.protocol import log_marginal_value
from growthlab.solvers.numerics.interpolation import TARGETS, interpolate, sup_error
from growthlab.solvers.solution import Solution, policy_of, rule_of

_GRID = "vfi:k_min=2.5,k_max=7.1711,z_max=0.32,discretization=quadrature,spacing=levels"
_PEA = "pea-collocation:degree=7,shock_degree=4,k_min=2.5,k_max=7.1711,z_max=0.32"
_LQ = "linear-quadratic"
_QUICK_GRID = f"{_GRID},points=100,shock_points=13"
_FULL_DEPRECIATION = Setup(
    "santos-stochastic", [_QUICK_GRID, _LQ], changes={"beta": 0.99, "tfp": 17}
)
_BUSINESS_CYCLE = Setup("santos-business-cycle", [_PEA, _QUICK_GRID, _LQ])
_K, _Z = np.linspace(2.5, 7.1711, 200), np.zeros(200)
_MOMENTS = {
    "sd_y": "S.d. of output",
    "sd_i": "S.d. of investment",
    "sd_c": "S.d. of consumption",
    "sd_l": "S.d. of work",
    "corr_w_l": "Corr(wage, work)",
    "corr_c_y": "Corr(c, y)",
}


def _interpolation_table(number: int, name: str, run: Run) -> Result:
    target, rows = TARGETS[name], []
    for row in run.each(published(f"santos-table-{number}"), "Row"):
        count = int(row["points"])
        nodes, cells = target.axis.grid(count), list[Value]([str(count)])
        his_points = {
            "chebyshev": target.axis.grid(2 * count),
            "uniform": (nodes[1:] + nodes[:-1]) / 2,
        }
        for spacing, x in his_points.items():
            errors = np.abs(interpolate(name, spacing, count, x) - target.function(x))
            cells += [Pair(errors.max(), row[spacing]), sup_error(name, spacing, count)]
        rows.append(cells)
    columns = [
        "Nodes",
        "Chebyshev, at his points",
        "Chebyshev, true",
        "Uniform, at midpoints",
        "Uniform, true",
    ]
    uniform = [row[3] for row in rows]
    rounding = (
        "Beyond 50 evenly spaced nodes the error for √x is amplified rounding, so its digits "
        "belong to the machine and the formula used."
    )
    checks = [
        within_percent("Chebyshev nodes", [row[1] for row in rows], 5),
        within_percent("Up to 50 uniform nodes", uniform[:3], 5),
        within_percent("More uniform nodes", uniform[3:], 5, rounding if name == "sqrt" else ""),
    ]
    table = Table(f"Largest error in interpolating {target.formula}", columns, rows, digits=3)
    return Result(Sheet(tables=[table]), checks)


def _constants_table(run: Run) -> Result:
    model = growth_preset("santos-deterministic")
    rule, rows, z = rule_of(solved(model)), [], np.zeros(1)
    for row in published("santos-table-4"):
        k = np.linspace(row["k_min"], 10, 50)[:, None]
        above, below = (
            np.exp(log_marginal_value(model, x, z, rule(x, z))) for x in (k + 1e-6, k - 1e-6)
        )
        bends = np.abs(above - below).max() / 2e-6, curvatures(model, k, z, rule(k, z).k_next)[1]
        cells: list[Value] = [f"{row['k_min']:g} to 10"]
        for bend, name in zip(bends, ("m", "m_hat"), strict=True):
            constant, stopping = bend / (2 * (1 - model.beta)), 1 / (5 * (1 - model.beta))
            cells += [Pair(constant, row[name]), Pair(constant + stopping, row[f"{name}_total"])]
        rows.append(cells)
    columns = ["Capital", "M, from the value", "M + stopping", "M̂, from the return", "M̂ + stopping"]
    table = Table("The value's error is at most this constant × h²", columns, rows, digits=6)
    return Result(
        Sheet(tables=[table]),
        [
            within_percent("M", [x for r in rows for x in r[1:3]], 0.1),
            within_percent("M̂", [x for r in rows for x in r[3:]], 3),
        ],
    )


def _solution(setup: Setup, method: str, run: Run) -> Solution:
    if method == _GRID:
        method = run.size(_QUICK_GRID, f"{_GRID},points=1000,shock_points=70")
    return solved(growth_preset(setup.preset).replace(**setup.changes), method)


def _setting(run: Run) -> str:
    return run.size("Quick: a grid of 100 × 13 points.", "The paper's grid of 1,000 × 70 points.")


def _correlation(a: Array, b: Array) -> float:
    constant = min(a.std() / abs(a.mean()), b.std() / abs(b.mean())) < 1e-5
    return np.nan if constant else float(np.corrcoef(a, b)[0, 1])


def _moments_table(number: int, setup: Setup, first: str, run: Run) -> Result:
    rows, printed = [], published(f"santos-table-{number}")
    for method, row in zip(run.each([first, _GRID, _LQ], "Method"), printed, strict=True):
        solution = _solution(setup, method, run)
        panel = follow(solution, draw_shocks(solution.model, 10_000, 1, 0))
        y, i, c, l = (panel.pooled(name) for name in "yicl")
        ours = [
            y.std(),
            i.std(),
            c.std(),
            round(l.std(), 6),
            _correlation(y / l, l),
            _correlation(c, y),
        ]
        rows.append([row["method"], *map(Pair, ours, (row[name] for name in _MOMENTS))])
    spreads = np.array([[pair.ours for pair in row[1:4]] for row in rows])
    constant = "Work is constant in this model, so its correlation is not defined; he prints 1."
    checks = [
        within_percent("Standard deviations of y, i and c", [x for r in rows for x in r[1:4]], 10),
        within(
            "Correlations", [x for r in rows for x in r[5:]], 0.05, constant if number == 22 else ""
        ),
        finding("The methods agree within 1%.", np.abs(spreads / spreads[0] - 1).max() < 0.01),
    ]
    table = Table("", ["Method", *_MOMENTS.values()], rows)
    return Result(Sheet(tables=[table]), checks, f"{_setting(run)} 10,000 draws, not his.")


def _chart(title: str, unit: str, curves: list[Curve], solution: Solution) -> Sheet:
    marks = Landmarks(solution.model.steady_state.k)
    return Sheet([Chart(f"{title} at z = 0", CAPITAL, unit, curves, marks=marks)])


def _residuals_figure(setup: Setup, method: str, run: Run) -> Result:
    curves = []
    for solution in (_solution(setup, name, run) for name in (method, _LQ)):
        model, rule = solution.model, rule_of(solution)
        residuals = log_size(net_gain(model, rule, _K, _Z, rule(_K, _Z).k_next))
        curves.append(Curve(method_named(solution.method).label, _K, residuals, solution.method))
    accurate, quadratic = (curve.y for curve in curves)
    near = np.abs(_K / model.steady_state.k - 1) < 0.05
    checks = [
        finding("The global method's residuals stay below 1e-5.", accurate.max() < -5),
        finding("The linear rule is worst at low capital.", quadratic.argmax() == 0),
        finding(
            "It is a hundred times better near the steady state.",
            quadratic[near].max() < quadratic.max() - 2,
        ),
    ]
    return Result(
        _chart("Euler residuals", "log₁₀ |residual|", curves, solution), checks, _setting(run)
    )


def _policy_figure(setup: Setup, difference: bool, run: Run) -> Result:
    grid, quadratic = (_solution(setup, name, run) for name in (_GRID, _LQ))
    curved, straight = policy_of(grid, _K, _Z).k_next, policy_of(quadratic, _K, _Z).k_next
    gap = straight - curved
    if difference:
        curves = [Curve("Linear-quadratic minus value iteration", _K, gap, _LQ)]
    else:
        curves = [
            Curve("Value iteration", _K, curved, "vfi"),
            Curve("Linear-quadratic", _K, straight, _LQ),
        ]
    checks = [
        finding(
            "The linear rule lies above the true one away from the steady state.",
            min(gap[0], gap[-1]) > 0 and gap.min() > -1e-3,
        ),
        finding("The gap is largest at low capital.", gap.argmax() == 0),
    ]
    title = "Gap in next capital" if difference else "Next capital"
    return Result(_chart(title, "Goods", curves, grid), checks, _setting(run))


_NODES = Setup("santos-deterministic", ["chebyshev"], "interpolation")
EXHIBITS = [
    Exhibit(
        "santos-table-1",
        "interpolating √x",
        "The infinite slope at zero holds Chebyshev interpolation to an error of 1 / 2n. Uniform "
        "nodes look better at first only because he checks the midpoints; the true error is "
        "larger, and then rounding takes over.",
        partial(_interpolation_table, 1, "sqrt"),
        _NODES,
    ),
    Exhibit(
        "santos-table-2",
        "interpolating |x|",
        "At a kink Chebyshev nodes converge slowly, and uniform nodes diverge without bound. His "
        "checking points miss the worst places, so the true errors stand beside his.",
        partial(_interpolation_table, 2, "abs"),
        _NODES,
    ),
    Exhibit(
        "santos-table-4",
        "constants in the error bound",
        "The bound rests on the value function's largest curvature, which explodes near zero "
        "capital. On the range that the economy visits it is close to the 3.8 h² seen in Table 3.",
        _constants_table,
        Setup("santos-deterministic", ["vfi:interpolation=linear,points=100"], "tests"),
    ),
    Exhibit(
        "santos-table-22",
        "moments with full depreciation",
        "With shocks this small the linear rule has almost the exact second moments. Our draws are "
        "not his, so all rows differ from the printed ones by the same sampling error.",
        partial(_moments_table, 22, _FULL_DEPRECIATION, "reference"),
        _FULL_DEPRECIATION,
    ),
    Exhibit(
        "santos-table-23",
        "business-cycle moments",
        "With realistic depreciation there is no closed form, and three very different methods "
        "still agree. Second moments are an easy test.",
        partial(_moments_table, 23, _BUSINESS_CYCLE, _PEA),
        _BUSINESS_CYCLE,
    ),
    Exhibit(
        "santos-figure-1",
        "Euler residuals with full depreciation",
        "The linear rule is nearly exact at the steady state and loses digits quickly on both "
        "sides. Dynamic programming is accurate everywhere.",
        partial(_residuals_figure, _FULL_DEPRECIATION, _GRID),
        _FULL_DEPRECIATION,
    ),
    Exhibit(
        "santos-figure-2",
        "the two policy functions",
        "The true rule is concave. The linear-quadratic rule is its tangent at the steady state.",
        partial(_policy_figure, _FULL_DEPRECIATION, False),
        _FULL_DEPRECIATION,
    ),
    Exhibit(
        "santos-figure-3",
        "the gap between them",
        "A tangent to a concave curve lies above it on both sides. The errors in volatility that "
        "this causes have opposite signs, and nearly cancel in the moments.",
        partial(_policy_figure, _FULL_DEPRECIATION, True),
        _FULL_DEPRECIATION,
    ),
    Exhibit(
        "santos-figure-4",
        "Euler residuals in the business-cycle model",
        "Forty coefficients give PEA collocation tiny residuals on the whole domain. The linear "
        "rule matches it only at the steady state.",
        partial(_residuals_figure, _BUSINESS_CYCLE, _PEA),
        _BUSINESS_CYCLE,
    ),
    Exhibit(
        "santos-figure-5",
        "the policy gap in the business-cycle model",
        "Slow depreciation makes the rule straighter, so the gap is smaller than in Figure 3. It "
        "is still widest where capital is scarce.",
        partial(_policy_figure, _BUSINESS_CYCLE, True),
        _BUSINESS_CYCLE,
    ),
]
