"""Christiano and Fisher (2000): collocation on the two expectations (Figures 6 and 7)."""

import numpy as np

from growthlab.figures.sheets import Chart, Curve, Sheet
from growthlab.papers.cells import Printed, size
from growthlab.papers.checks import finding, in_the_text
from growthlab.papers.christiano_fisher import methods
from growthlab.papers.christiano_fisher.methods import GROWTH, LOG_K, investment
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup, inferred, stated
from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.euler import euler_errors
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.methods.shared.formulations import FittedRule
from growthlab.solvers.methods.solve import solve
from growthlab.solvers.models.euler import look_ahead
from growthlab.solvers.models.growth.presets import growth_preset
from growthlab.solvers.models.protocol import Policy, log_marginal_value
from growthlab.solvers.numerics.quadrature import gauss_hermite, log_mean_exp
from growthlab.solvers.progress import recording
from growthlab.solvers.solution import Solution, rule_of

_TERMS = (3, 5, 9)
_DOMAIN, _STEP, _NODES = (8.0, 70.0), 0.005, 4
_NO_DOMAIN = (
    "The paper gives no domain. None of nine that we tried gives both the size and the place, and "
    "the cause is not known."
)
_WRIGHT_WILLIAMS = (
    f"pea-collocation:expectation=wright-williams,degree=4,shock_degree=1,quadrature={_NODES},"
    f"{methods.START},k_min={_DOMAIN[0]:g},k_max={_DOMAIN[1]:g}"
)


def _figure_6(run: Run) -> Result:
    model, k = growth_preset("cf-7"), np.geomspace(*methods.DOMAIN_7, 300)
    rules = [solved(model, f"{methods.COLLOCATION_7},degree={n - 1}") for n in _TERMS]
    states = {"σ": (rules[0].domain.z_max, "0.006"), "−σ": (rules[0].domain.z_min, "0.01")}
    charts, cells, falling = [], {}, []
    for name, (z, printed) in states.items():
        errors = [100 * euler_errors(rule, k, z) for rule in rules]
        curves = [
            Curve(f"N = {n}", np.log(k), errors[place], f"spare-{place}")
            for place, n in enumerate(_TERMS)
        ]
        charts.append(Chart(f"Euler errors at z = {name}", LOG_K, "% of consumption", curves))
        worst = np.abs(errors).max(axis=1)
        cells[f"Largest error with N = 3 at z = {name}, %"] = size(worst[0], Printed(printed))
        falling.append((np.diff(worst) < 0).all())
    tables, checks = in_the_text(cells)
    checks.append(finding("The errors fall as N rises.", all(falling)))
    settings = [stated("N = M"), methods.STARTED, methods.FITTED_DOMAIN]
    return Result(Sheet(charts, tables), checks, settings=settings)


def _expectation(solution: Solution, today: Policy, z: Array) -> Array:
    """log beta E[m'] after today's choices, by the paper's quadrature."""
    model, quadrature = solution.model, gauss_hermite(_NODES)
    k_next, z_next, later, odds = look_ahead(model, rule_of(solution), today, z, quadrature)
    worth = log_marginal_value(model, k_next, z_next, later)
    return log_mean_exp(worth, odds) + np.log(model.beta)


def _figure_7(run: Run) -> Result:
    model, choice = growth_preset("cf-normal"), MethodChoice.of(_WRIGHT_WILLIAMS)
    with recording() as frames:
        solution = solve(model, choice.name, **choice.options)
    x, style = np.arange(np.log(_DOMAIN[0]), np.log(_DOMAIN[1]), _STEP), choice.name
    k, zero, nodes = np.exp(x), np.zeros(x.shape), solution.details["capital_nodes"]
    rules = [*(frame.rule() for frame in frames), rule_of(solution)]
    iterates = [rule.values(k, zero[:1])[0] for rule in rules if isinstance(rule, FittedRule)]
    wright_williams = _expectation(solution, model.from_next_capital(k, zero, k), zero)
    errors = 100 * np.expm1((iterates[-1] - wright_williams) / model.curvature)
    at_nodes = Curve(
        "Nodes", np.log(nodes), np.interp(np.log(nodes), x, errors), "spare-3", "points"
    )
    ends = [
        Curve("First iterate", x, iterates[0], "reference"),
        Curve("Solution", x, iterates[-1], style),
    ]
    next_k, curve = "log next capital", Curve("", x, errors, style)
    columns = [
        [Chart("A. Euler errors", next_k, "% of consumption", [curve, at_nodes])],
        [Chart("B. The expectation v", next_k, "log β E m′", ends)],
    ]
    smoother = []
    lowest = model.process.std * gauss_hermite(_NODES)[0]
    for column, z, letters in zip(columns, lowest, ("CE", "DF"), strict=False):
        at = f"z = {z:.2f}".replace("-", "−")
        marcet = _expectation(solution, rule_of(solution)(k, zero + z), zero + z)
        slopes = [
            Curve("dE/dk", x[1:], np.diff(marcet) / _STEP, "spare-0"),
            Curve("dV/dk′", x[1:], np.diff(wright_williams) / _STEP, "spare-2"),
        ]
        invested = [Curve("", x, investment(solution, k, z), style)]
        column.append(Chart(f"{letters[0]}. Investment at {at}", LOG_K, GROWTH, invested))
        column.append(Chart(f"{letters[1]}. Slopes at {at}", LOG_K, "Elasticity", slopes))
        falls, jumps = (np.diff(slope.y) for slope in slopes)
        smoother.append(-falls.min() > np.abs(jumps).max())
    largest = {"Largest error, %": size(np.abs(errors).max(), Printed("0.06"))}
    tables, checks = in_the_text(largest, why=_NO_DOMAIN)
    where = x[np.abs(errors).argmax()]
    checks += [
        finding(
            f"The largest error is at log capital just above 4 (ours is at {where:.2f}).",
            4 < where < 4.5,
            _NO_DOMAIN,
        ),
        finding("Every iterate falls with capital.", (np.diff(iterates) < 0).all()),
        finding(
            "The last iterate is steeper than the first.",
            np.ptp(iterates[-1]) > np.ptp(iterates[0]),
        ),
        finding("dE/dk falls abruptly, by more than dV/dk′ ever moves.", all(smoother)),
    ]
    settings = [
        stated(f"N = M = 5, {_NODES} quadrature nodes, and slopes over steps of {_STEP}"),
        methods.STARTED,
        inferred(f"capital from {_DOMAIN[0]:g} to {_DOMAIN[1]:g}, so that its log goes past 4"),
    ]
    return Result(Sheet([*columns[0], *columns[1]], tables), checks, settings=settings)


EXHIBITS = [
    Exhibit(
        "cf-figure-6",
        "Euler errors of PEA collocation in model 7",
        "Three terms already give errors that look negligible. Yet in Table 4 the return on "
        "equity is off by 30%: prices need smaller errors than quantities do.",
        _figure_6,
        Setup("cf-7", [f"{methods.COLLOCATION_7},degree={n - 1}" for n in _TERMS], "accuracy"),
    ),
    Exhibit(
        "cf-figure-7",
        "the Wright-Williams expectation",
        "Marcet's expectation E depends on today's choice, so it inherits the kink: its slope "
        "jumps where investment hits zero. V depends on tomorrow's capital alone, and is smoother.",
        _figure_7,
        Setup("cf-normal", [_WRIGHT_WILLIAMS, "pea-collocation:degree=4"], "accuracy"),
    ),
]
