"""Christiano and Fisher (2000): Figures 1 to 7. As in the paper, capital is drawn in logs."""

from functools import partial

import numpy as np

from growthlab.figures.sheets import Chart, Curve, Landmarks, Note, Sheet, extent
from growthlab.papers.checks import finding
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup
from growthlab.solvers.arrays import Array
from growthlab.solvers.batch.cells import solved
from growthlab.solvers.diagnostics.distribution import stationary_distribution
from growthlab.solvers.diagnostics.euler import euler_errors
from growthlab.solvers.errors import SolveError
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.solve import solve
from growthlab.solvers.models.euler import fine_quadrature, look_ahead
from growthlab.solvers.models.growth.presets import growth_preset
from growthlab.solvers.models.protocol import log_marginal_value
from growthlab.solvers.numerics.bases import Axis, chebyshev_nodes
from growthlab.solvers.numerics.interpolation import (
    TARGETS,
    interpolate,
    interpolation_nodes,
    sup_error,
)
from growthlab.solvers.numerics.quadrature import gauss_hermite, log_mean_exp
from growthlab.solvers.progress import recording
from growthlab.solvers.solution import Solution, policy_of, rule_of

LOG_LINEAR = "perturbation:order=1,variables=logs"
CONVENTIONAL = "pea-conventional:regression=levels"
_LOG_K, _GROWTH = "log capital", "log k′ − log (1 − δ)k"
_WRIGHT_WILLIAMS = (
    "pea-collocation:expectation=wright-williams,degree=4,shock_degree=1,quadrature=4"
)


def _investment(solution: Solution, k: Array, z: float) -> Array:
    return np.log(policy_of(solution, k, z).k_next / solution.model.capital_floor(k))


def _visited(exact: Solution, tail: float = 1e-5) -> Array:
    low, high = stationary_distribution(exact).quantiles([tail, 1 - tail])
    return np.geomspace(low, high, 300)


def _figure_1(run: Run) -> Result:
    target, charts = TARGETS["runge"], []
    k = target.axis.grid(401)
    for spacing, style in (("uniform", "spare-1"), ("chebyshev", "spare-0")):
        nodes, label = interpolation_nodes("runge", spacing, 11), f"{spacing.title()} nodes"
        curves = [
            Curve("The function", k, target.function(k), "reference"),
            Curve(label, k, interpolate("runge", spacing, 11, k), style),
            Curve("", nodes, target.function(nodes), style, "points"),
        ]
        charts.append(Chart(label, "k", target.formula, curves, y_range=(-0.4, 2.1)))
    grows, falls = (
        sup_error("runge", s, 21) / sup_error("runge", s, 11) for s in ("uniform", "chebyshev")
    )
    check = finding(
        "More uniform nodes raise the error; more Chebyshev nodes cut it.", grows > 1 > falls
    )
    return Result(Sheet(charts), [check])


def _policies(numbers: range, run: Run) -> Result:
    investment, prices, checks = [], [], []
    for number in run.each(numbers, "Model"):
        model = growth_preset(f"cf-{number}")
        exact, local = solved(model), solved(model, LOG_LINEAR)
        k, (low, high) = _visited(exact), (exact.domain.z_min, exact.domain.z_max)
        lower, upper = np.log(stationary_distribution(exact).quantiles([0.025, 0.975]))
        marks, x = Landmarks(float(np.log(model.steady_state.k)), (lower, upper)), np.log(k)
        curves, q = [], []
        for z, name, style in ((high, "z = σ", "spare-0"), (low, "z = −σ", "spare-1")):
            curves.append(Curve(f"Exact, {name}", x, _investment(exact, k, z), style))
            curves.append(Curve("Log-linear", x, _investment(local, k, z), "perturbation"))
            q.append(Curve(f"Exact, {name}", x, policy_of(exact, k, z).q, style))
        investment.append(Chart(f"({number}) Investment", _LOG_K, _GROWTH, curves, marks=marks))
        prices.append(Chart(f"({number}) Tobin's q", _LOG_K, "Goods per unit", q, marks=marks))
        binds, side = q[1].y < 1, "low" if number == 2 else "high"
        expected = (
            (q[0].y == 1).all() and binds.any() and (x[binds].mean() < x.mean()) == (number == 2)
        )
        checks.append(finding(f"Model {number} binds only at z = −σ, at {side} capital.", expected))
    return Result(Sheet(investment + prices, rows=[len(numbers)] * 2), checks)


def _figure_4(run: Run) -> Result:
    exact = solved(growth_preset("cf-7"))
    k, z, count = _visited(exact), exact.domain.z_min, run.size(6, 20)
    truth = Curve("Exact", np.log(k), _investment(exact, k, z), "reference")
    charts, worst, notes = [], [], []
    for method in (f"{CONVENTIONAL},periods=50000", "pea-modified:draws=50000"):
        choice, rules = MethodChoice.of(f"{method},degree=4"), []
        label = choice.method.label
        for seed in run.each(range(count), f"{label}, solve"):
            try:
                solution = solve(exact.model, choice.name, **choice.options, seed=seed)
            except SolveError as error:
                notes.append(Note(f"{label}, seed {seed}", str(error)))
            else:
                rules.append(_investment(solution, k, z))
        curves = [Curve(label, truth.x, rule, choice.name, "thin") for rule in rules]
        charts.append(
            Chart(label, _LOG_K, _GROWTH, [*curves, truth], y_range=extent([2 * truth.y]))
        )
        worst.append(np.mean([abs(rule[0] - truth.y[0]) for rule in rules]))
    check = finding(
        "At the lowest capital, conventional PEA errs over twice as much.", worst[0] > 2 * worst[1]
    )
    setting = run.size("Quick: 6 solves of each kind.", "The paper's 20 solves of each kind.")
    return Result(Sheet(charts, notes=notes), [check], setting)


def _figure_5(run: Run) -> Result:
    exact = solved(growth_preset("cf-7"))
    long_run, axis = stationary_distribution(exact), Axis(*np.log(_visited(exact, 1e-6)[[0, -1]]))
    edges = axis.grid(61)
    x = (edges[1:] + edges[:-1]) / 2

    def visits(title: str, mass: Array) -> Chart:
        density = np.histogram(np.log(long_run.k), edges, weights=mass, density=True)[0]
        return Chart(
            title, _LOG_K, "Density", [Curve("Conventional PEA", x, density, "pea-conventional")]
        )

    arcsine = 2 / (np.pi * np.sqrt(1 - axis.to_unit(x) ** 2) * (axis.high - axis.low))
    nodes = axis.from_unit(chebyshev_nodes(5))
    chosen = [
        Curve("Modified PEA", x, arcsine, "pea-modified"),
        Curve("", nodes, np.zeros(5), "pea-modified", "points"),
    ]
    charts = [
        visits("A. Where the economy goes", long_run.mass.sum(axis=1)),
        Chart("B. Five nodes, and very many", _LOG_K, "Density", chosen),
        visits("C. Given z = σ", long_run.mass[:, 1]),
        visits("D. Given z = −σ", long_run.mass[:, 0]),
    ]
    middle = np.diff(long_run.cdf(np.exp(axis.from_unit(np.array([-0.8, 0.8])))))[0]
    nodes_there = np.mean(np.abs(chebyshev_nodes(1000)) < 0.8)
    claim = (
        f"The outer tenths of the domain hold {1 - middle:.0%} of the simulated points but "
        f"{1 - nodes_there:.0%} of the nodes."
    )
    check = finding(claim, middle > nodes_there)
    return Result(Sheet(charts), [check])


def _figure_6(run: Run) -> Result:
    model = growth_preset("cf-7")
    k, charts, worst = _visited(solved(model)), [], np.zeros(3)
    for z, name in ((solved(model).domain.z_max, "σ"), (solved(model).domain.z_min, "−σ")):
        curves = []
        for place, terms in enumerate((3, 5, 9)):
            errors = 100 * euler_errors(solved(model, f"pea-collocation:degree={terms - 1}"), k, z)
            curves.append(Curve(f"N = {terms}", np.log(k), errors, f"spare-{place}"))
            worst[place] = max(worst[place], np.abs(errors).max())
        charts.append(Chart(f"Euler errors at z = {name}", _LOG_K, "% of consumption", curves))
    check = finding(
        "Errors are below 0.5% with three terms, and fall with more.",
        worst[0] < 0.5 and (np.diff(worst) < 0).all(),
    )
    return Result(Sheet(charts), [check])


def expectation_slopes(solution: Solution, k: Array, z: float) -> tuple[Array, Array]:
    """dE/dk and dV/dk' in log capital: the expectation by today's and by tomorrow's capital."""
    model, rule, shocks = solution.model, rule_of(solution), np.full(k.shape, z)
    slopes = []
    for today in (rule(k, shocks), model.from_next_capital(k, shocks, k)):
        k_next, z_next, later, odds = look_ahead(model, rule, today, shocks, fine_quadrature(model))
        expectation = log_mean_exp(log_marginal_value(model, k_next, z_next, later), odds)
        slopes.append(np.diff(expectation) / np.diff(np.log(k)))
    return slopes[0], slopes[1]


def _figure_7(run: Run) -> Result:
    model, choice = growth_preset("cf-normal"), MethodChoice.of(_WRIGHT_WILLIAMS)
    with recording() as frames:
        solution = solve(model, choice.name, **choice.options, k_min=8, k_max=70)
    k, style = np.geomspace(8, 70, 435), choice.name
    x, nodes = np.log(k), solution.details["capital_nodes"]
    errors = [
        Curve("", x, 100 * euler_errors(solution, k, 0), style),
        Curve("", np.log(nodes), 100 * euler_errors(solution, nodes, 0), style, "points"),
    ]
    rules = {"First iterate": frames[0].rule(), "Solution": rule_of(solution)}
    iterates = [
        Curve(name, x, rule.values(k, np.zeros(1))[0], key)  # type: ignore[union-attr]
        for (name, rule), key in zip(rules.items(), ("reference", style), strict=True)
    ]
    top = [
        Chart("A. Euler errors at z = 0", _LOG_K, "% of consumption", errors),
        Chart("B. The expectation v", "log next capital", "log", iterates),
    ]
    middle, bottom, ratios = [], [], []
    for z, letters in zip(model.process.std * gauss_hermite(4)[0], ("CE", "DF"), strict=False):
        at = f"z = {z:.2f}".replace("-", "−")
        investment = [Curve("", x, _investment(solution, k, z), style)]
        middle.append(Chart(f"{letters[0]}. Investment at {at}", _LOG_K, _GROWTH, investment))
        marcet, wright = expectation_slopes(solution, k, z)
        slopes = [
            Curve("dE/dk", x[1:], marcet, "spare-0"),
            Curve("dV/dk′", x[1:], wright, "spare-2"),
        ]
        bottom.append(Chart(f"{letters[1]}. Slopes at {at}", _LOG_K, "Elasticity", slopes))
        ratios.append(np.abs(np.diff(marcet)).max() / np.abs(np.diff(wright)).max())
    checks = [
        finding(
            "The first and last expectations fall with capital.",
            all((np.diff(c.y) < 0).all() for c in iterates),
        ),
        finding("dE/dk jumps over five times as much as dV/dk′ ever does.", min(ratios) > 5),
    ]
    charts = [top[0], middle[0], bottom[0], top[1], middle[1], bottom[1]]
    setting = (
        "The paper gives no domain; we take capital from 8 to 70. Errors are measured with finer "
        "quadrature than the solver's four points, so they are not zero at the nodes."
    )
    return Result(Sheet(charts), checks, setting)


_SIMULATED = Setup(
    "cf-7",
    ["reference", f"{CONVENTIONAL},degree=4,periods=50000", "pea-modified:degree=4,draws=50000"],
)
EXHIBITS = [
    Exhibit(
        "cf-figure-1",
        "two ways to place the nodes",
        "Both polynomials have degree ten and pass through their eleven nodes. Evenly spaced nodes "
        "let it swing wildly near the ends; crowding the ends tames it everywhere.",
        _figure_1,
        Setup("cf-1", ["pea-collocation"], "interpolation"),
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
        "Persistent or large shocks spread capital widely. In model 7 it lives far above its "
        "steady state, and the log-linear rule is badly wrong.",
        partial(_policies, range(5, 8)),
        Setup("cf-7", ["reference", LOG_LINEAR]),
    ),
    Exhibit(
        "cf-figure-4",
        "simulated PEA rules in model 7",
        "Each thin line is investment after a bad shock under one seed. Conventional PEA meets "
        "the lowest capital only in a few long spells, so its rules fan out there; choosing the "
        "states in advance holds them together.",
        _figure_4,
        _SIMULATED,
    ),
    Exhibit(
        "cf-figure-5",
        "where the two PEAs take their samples",
        "A simulation puts its points where the economy goes. Chebyshev nodes do the opposite and "
        "crowd the edges, where a polynomial most needs holding down.",
        _figure_5,
        _SIMULATED,
    ),
    Exhibit(
        "cf-figure-6",
        "Euler errors of PEA collocation in model 7",
        "Three terms already give errors that look negligible. Yet in Table 4 the return on "
        "equity is off by several percent: prices need smaller errors than quantities do.",
        _figure_6,
        Setup("cf-7", [f"pea-collocation:degree={n}" for n in (2, 4, 8)], "accuracy"),
    ),
    Exhibit(
        "cf-figure-7",
        "the Wright-Williams expectation",
        "Marcet's expectation E depends on today's choice, so it inherits the kink: its slope "
        "jumps where investment hits zero. V depends on tomorrow's capital alone and stays smooth.",
        _figure_7,
        Setup("cf-normal", [_WRIGHT_WILLIAMS, "pea-collocation:degree=4"], "accuracy"),
    ),
]
