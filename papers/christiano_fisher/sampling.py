"""Christiano and Fisher (2000): why the tails must be sampled (Figures 1, 4 and 5)."""

import numpy as np

from growthlab.figures.sheets import Chart, Curve, Note, Sheet, extent
from growthlab.papers.checks import finding
from growthlab.papers.christiano_fisher import methods
from growthlab.papers.christiano_fisher.methods import GROWTH, LOG_K, investment
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup, stated
from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.distribution import stationary_distribution
from growthlab.solvers.errors import SolveError
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.methods.solve import solve
from growthlab.solvers.models.growth.presets import growth_preset
from growthlab.solvers.numerics.bases import Axis, chebyshev_nodes
from growthlab.solvers.numerics.interpolation import (
    TARGETS,
    interpolate,
    interpolation_nodes,
    sup_error,
)

_CONVENTIONAL = f"{methods.CONVENTIONAL},degree=4,{methods.SUCCESSIVE}"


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
    uniform, chebyshev = (
        np.array([sup_error("runge", spacing, n) for n in (11, 21, 31)])
        for spacing in ("uniform", "chebyshev")
    )
    checks = [
        finding("With 11 nodes, Chebyshev's give the smaller error.", chebyshev[0] < uniform[0]),
        finding(
            "More uniform nodes raise the error; more Chebyshev nodes cut it.",
            (np.diff(uniform) > 0).all() and (np.diff(chebyshev) < 0).all(),
        ),
    ]
    return Result(Sheet(charts), checks, settings=[stated("11 nodes from −5 to 5")])


def _figure_4(run: Run) -> Result:
    exact = solved(growth_preset("cf-7"), f"reference:{methods.IN_MODEL_7}")
    k, z, count = np.geomspace(*methods.DOMAIN_7, 300), exact.domain.z_min, run.size(4, 20)
    truth = Curve("Exact", np.log(k), investment(exact, k, z), "reference")
    charts, stopped, notes = [], [], []
    size = run.size(10_000, 50_000)
    for method in (f"{_CONVENTIONAL},periods={size}", f"{methods.MODIFIED},draws={size}"):
        choice, rules = MethodChoice.of(method), []
        label = choice.method.label
        for seed in run.each(range(run.seed * count, (run.seed + 1) * count), f"{label}, solve"):
            try:
                solution = solve(exact.model, choice.name, **choice.options, seed=seed)
            except SolveError as error:
                notes.append(Note(f"{label}, seed {seed}", str(error)))
            else:
                rules.append(investment(solution, k, z))
        curves = [Curve(label, truth.x, rule, choice.name, "thin") for rule in rules]
        charts.append(Chart(label, LOG_K, GROWTH, [*curves, truth], y_range=extent([2 * truth.y])))
        stopped.append(sum(rule[0] < 1e-9 for rule in rules))
    checks = [
        finding(
            "In several of conventional PEA's rules investment goes to zero at low capital: "
            f"{stopped[0]} of {count}.",
            stopped[0] > 1,
        ),
        finding(f"Modified PEA removes that fault: {stopped[1]} of {count}.", not stopped[1]),
    ]
    scope = run.size(
        "Quick: 4 solves of each kind, with M = 10,000.",
        "The paper's 20 solves of each kind.",
    )
    settings = [
        stated("N = 5 and M = 50,000"),
        *(methods.STARTED, methods.REGRESSED, methods.ITERATED),
        *(methods.STOPPED, methods.FITTED_DOMAIN, methods.EXACT),
    ]
    return Result(Sheet(charts, notes=notes), checks, scope, settings, partial=not run.full)


def _figure_5(run: Run) -> Result:
    long_run = stationary_distribution(solved(growth_preset("cf-7")))
    axis = Axis(*np.log(methods.DOMAIN_7))
    edges = axis.grid(61)
    x = (edges[1:] + edges[:-1]) / 2

    def visits(title: str, mass: Array) -> Chart:
        density = np.histogram(np.log(long_run.k), edges, weights=mass, density=True)[0]
        curve = Curve("Conventional PEA", x, density, "pea-conventional")
        return Chart(title, LOG_K, "Density", [curve])

    arcsine = 2 / (np.pi * np.sqrt(1 - axis.to_unit(x) ** 2) * (axis.high - axis.low))
    nodes = axis.from_unit(chebyshev_nodes(5))
    chosen = [
        Curve("Modified PEA", x, arcsine, "pea-modified"),
        Curve("", nodes, np.zeros(5), "pea-modified", "points"),
    ]
    charts = [
        visits("A. Where the economy goes", long_run.mass.sum(axis=1)),
        Chart("B. Five nodes, and very many", LOG_K, "Density", chosen),
        visits("C. Given z = σ", long_run.mass[:, 1]),
        visits("D. Given z = −σ", long_run.mass[:, 0]),
    ]
    middle = np.diff(long_run.cdf(np.exp(axis.from_unit(np.array([-0.8, 0.8])))))[0]
    nodes_there = np.mean(np.abs(chebyshev_nodes(1000)) < 0.8)
    claim = (
        "The simulation is more concentrated in the interior: the domain's outer tenths hold "
        f"{1 - middle:.0%} of its points, and {1 - nodes_there:.0%} of the nodes."
    )
    settings = [methods.FITTED_DOMAIN, methods.EXACT]
    return Result(Sheet(charts), [finding(claim, middle > nodes_there)], settings=settings)


_SIMULATED = Setup(
    "cf-7", ["reference", f"{_CONVENTIONAL},periods=10000", f"{methods.MODIFIED},draws=10000"]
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
]
