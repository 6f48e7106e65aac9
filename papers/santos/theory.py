"""The bounds on the value's error: the constants of Table 4, and Theorem 4.5."""

from collections.abc import Callable

import numpy as np

from growthlab.figures.sheets import Chart, Curve, Sheet, Table, Value, log_size
from growthlab.papers.cells import Printed, digits, published
from growthlab.papers.checks import finding, numbers, paper_errs
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup, inferred, stated
from growthlab.papers.santos.experiment import in_the_text
from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.bounds import bellman_residual, curvatures
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.models.growth.presets import growth_preset
from growthlab.solvers.models.protocol import ClosedForm

_MODEL, _Z = "santos-deterministic", np.zeros(1)
_STEP = 1e-2  # relative, of the second differences
_FIXED_POINT = "policy-iteration:k_min=1,k_max=10,spacing=levels,stopping=santos,tolerance=1e-12"
_POINTS = (25, 50, 100, 200, 400, 800, 1600)


def _closed_form(model: GrowthModel) -> ClosedForm:
    assert model.closed_form is not None
    return model.closed_form


def _bend(function: Callable[[Array], Array], x: Array) -> float:
    """The largest second derivative in size, by Richardson's extrapolation."""
    step = _STEP * x
    coarse, fine = (
        (function(x + h) - 2 * function(x) + function(x - h)) / h**2 for h in (step, step / 2)
    )
    return float(np.abs(4 * fine - coarse).max() / 3)


def value_curvature(model: GrowthModel, k: Array, z: Array) -> float:
    """His gamma, in capital and the level of productivity. The value has no cross derivative."""
    value = _closed_form(model).value
    assert value is not None
    in_shock = _bend(lambda x: value(k, np.log(x)), np.exp(z)) if model.shock else 0
    return max(_bend(lambda x: value(x, z), k), in_shock)


def _return_curvature(model: GrowthModel, k: Array) -> float:
    """In capital, with next capital and work held at their optimum."""
    best = _closed_form(model).rule(k, _Z)
    return _bend(lambda x: model.utility(model.output(x, _Z, best.l) - best.k_next, best.l), k)


def _constants(run: Run) -> Result:
    model = growth_preset(_MODEL)
    rule, horizon = _closed_form(model).rule, 1 / (1 - model.beta)
    rows: list[list[Value]] = []
    for row in published("santos-table-4"):
        k = np.linspace(row["k_min"], 10, 50)[:, None]
        cells: list[Value] = [f"{row['k_min']:g} to 10"]
        for name, bend in (
            ("m", value_curvature(model, k, _Z)),
            ("m_hat", _return_curvature(model, k)),
        ):
            constant = bend * horizon / 2
            cells += [
                digits(constant, row[name]),
                digits(constant + horizon / 5, row[f"{name}_total"]),
            ]
        rows.append([*cells, curvatures(model, k, _Z, rule(k, _Z).k_next)[1] * horizon / 2])
    columns = ["Capital", "M", "M + stopping", "M̂", "M̂ + stopping", "M̂ if work adjusts"]
    table = Table("The value's error is at most this constant × h²", columns, rows, digits=7)

    steady = digits(model.steady_state.k, Printed("1.9696"))
    rest, his = (float(rule(np.array([k]), _Z).k_next[0]) for k in (steady.ours, steady.published))
    checks = [
        numbers("M on the two narrower ranges", [row[1] for row in rows[:-1]]),
        numbers("M̂", [x for row in rows for x in row[3:]]),
        paper_errs(
            "The steady state is not 1.9696.",
            finding(
                f"His own closed-form rule takes that to {his:.4f}, and rests at {rest:.4f}.",
                np.isclose(rest, steady.ours) and not steady.low <= his <= steady.high,
            ),
            [steady],
        ),
        paper_errs(
            "The last M is one off in its last digit.",
            numbers("The next column, which is M + 4", [row[2] for row in rows]),
            [rows[-1][1]],
        ),
    ]
    settings = stated("γ from the closed-form value"), inferred("M̂ holds work fixed")
    tables = [table, in_the_text({"Steady-state capital": steady})]
    return Result(Sheet(tables=tables), checks, "All rows.", settings)


def _stability(run: Run) -> Result:
    model = growth_preset(_MODEL)
    value, horizon, measured = _closed_form(model).value, 1 / (1 - model.beta), []
    assert value is not None
    for points in run.each(_POINTS, "Grid"):
        exact, rough = (
            solved(model, f"{_FIXED_POINT},points={points},interpolation={kind}")
            for kind in ("linear", "discrete")
        )
        k = np.linspace(1, 10, 4 * points - 3)  # the nodes, and between them
        mesh, error = 9 / (points - 1), bellman_residual(rough)
        grid_bound = value_curvature(model, k, _Z) * horizon / 2 * mesh**2
        gap, total = (np.abs(x - rough.value(k)).max() for x in (exact.value(k), value(k, _Z)))
        measured.append([mesh, error, gap, error * horizon, total, grid_bound + error * horizon])
    mesh, error, gap, first, total, second = np.transpose(measured)

    def chart(title: str, actual: Array, bound: Array) -> Chart:
        curves = [
            Curve("Bound", np.log10(_POINTS), log_size(bound), "spare-5", "marked"),
            Curve("Measured", np.log10(_POINTS), log_size(actual), "vfi", "marked"),
        ]
        ticks = [(np.log10(points), f"{points:,}") for points in _POINTS[::2]]
        return Chart(
            title, "Grid points", "log₁₀ error (utility)", curves, x_ticks=ticks, x_log=True
        )

    plots = [
        chart("(1) From the grid's value", gap, first),
        chart("(2) From the true value", total, second),
    ]
    columns = ["Points", "Error per step ε", "From the grid's value", "Bound (1)"]
    rows = [[f"{points:,}", *row[1:]] for points, row in zip(_POINTS, measured, strict=True)]
    table = Table("", [*columns, "From the true value", "Bound (2)"], rows, digits=3)
    checks = [
        finding(
            "An error of ε per step moves the fixed point by at most ε / (1 − β).",
            (gap <= first).all(),
        ),
        finding(
            "The distance from the true value is at most that plus γ h² / (2 (1 − β)).",
            (total <= second).all(),
        ),
        finding(
            "Choosing among grid points alone makes an error of order h².",
            round(np.polyfit(np.log(mesh), np.log(error), 1)[0]) == 2,
        ),
    ]
    settings = (
        stated("linear interpolation; the error comes from choosing among grid points"),
        inferred("the model of Table 3, on k from 1 to 10"),
    )
    return Result(Sheet(plots, [table]), checks, "He prints no numbers for it.", settings)


EXHIBITS = [
    Exhibit(
        "santos-table-4",
        "constants in the error bound",
        "M rests on the value's largest curvature, which explodes near zero capital. M̂ takes the "
        "period return's instead, so it needs no solution for the value. On the range that the "
        "economy visits, the bound is not far above the 3.8 h² seen in Table 3.",
        _constants,
        Setup(_MODEL, ["vfi:interpolation=linear,points=100"], "tests"),
    ),
    Exhibit(
        "santos-theorem-4.5",
        "errors in each step do not pile up",
        "Allowing only grid points as choices spoils every maximisation a little, by at most ε at "
        "the fixed point. Discounting keeps the sum of those errors below ε / (1 − β). They shrink "
        "with h² like the grid's own error, and here are a small part of it.",
        _stability,
        Setup(_MODEL, [f"vfi:points=100,interpolation={x}" for x in ("linear", "discrete")]),
    ),
]
