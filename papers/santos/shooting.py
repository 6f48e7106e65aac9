"""Section 6: the rule of a deterministic model, from the Euler equation run backwards."""

import numpy as np

from growthlab.figures.sheets import CAPITAL, Chart, Curve, Landmarks, Sheet, Table, Value, log_size
from growthlab.papers.checks import finding
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup, inferred, stated
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.models.growth.presets import growth_preset
from growthlab.solvers.solution import policy_of

_DOMAIN = "k_min=0.1,k_max=10"
_SHOOTING, _TANGENT = f"reverse-shooting:{_DOMAIN}", "linear-quadratic"
_GRID = f"vfi:{_DOMAIN},points=1000,interpolation=linear,spacing=levels"
_RADII = (1e-1, 1e-2, 1e-3, 1e-4)
_K = np.linspace(0.1, 10, 300)


def _reverse_shooting(run: Run) -> Result:
    # With full depreciation the rule is linear in logs, and the tangent would be exact.
    model = growth_preset("santos-business-cycle").replace(shock=None)
    truth = policy_of(solved(model, f"chebyshev:{_DOMAIN},degree=50"), _K).k_next
    shot, grid = solved(model, _SHOOTING), solved(model, _GRID)
    steady, slope = model.steady_state.k, solved(model, _TANGENT).details["slopes"][0]
    rules = {
        ("Reverse shooting", shot.method): policy_of(shot, _K).k_next,
        ("Tangent at the steady state", _TANGENT): steady + slope * (_K - steady),
        ("Value iteration, 1,000 points", grid.method): policy_of(grid, _K).k_next,
    }
    growth, errors = (
        [Curve(label, _K, shown(k_next), style) for (label, style), k_next in rules.items()]
        for shown in (lambda k_next: k_next - _K, lambda k_next: log_size(k_next - truth))
    )
    marks = Landmarks(steady)
    plots = [
        Chart("Net investment k′ − k", CAPITAL, "Goods", growth[:2], marks=marks),
        Chart("Error in next capital", CAPITAL, "log₁₀ |error|", errors, marks=marks),
    ]
    solutions = [solved(model, f"{_SHOOTING},radius={x}") for x in run.each(_RADII, "Radius")]
    largest = [np.abs(policy_of(each, _K).k_next - truth).max() for each in solutions]
    rows: list[list[Value]] = [
        [f"{radius:g}", solution.iterations, error]
        for radius, solution, error in zip(_RADII, solutions, largest, strict=True)
    ]
    columns = ["Radius of the start (log k)", "Periods backwards", "Largest error in k′"]
    checks = [
        finding(
            "The tangent approximates the rule in a small neighbourhood of the steady state.",
            (np.diff(largest) < 0).all(),
        ),
        finding(
            "Going backwards from there gives the rule globally, without any maximisation.",
            errors[0].y.max() < errors[2].y.max(),
        ),
    ]
    settings = (
        stated("start on the tangent, and iterate backwards on the Euler equation"),
        inferred("the model of Table 23 without its shock, on k from 0.1 to 10"),
    )
    scope = "He prints no numbers for it. Errors are against Chebyshev collocation of degree 50."
    return Result(Sheet(plots, [Table("", columns, rows, digits=3)]), checks, scope, settings)


EXHIBITS = [
    Exhibit(
        "santos-section-6",
        "reverse shooting",
        "Forwards in time the Euler equation magnifies any error, so backwards it damps it. Paths "
        "that start on the tangent trace out the whole rule, far more accurately than a grid; the "
        "spike at the steady state is the tangent's error dying away, and the ripples at low "
        "capital are the spline's between sparse points. The method needs a steady "
        "state that attracts and no shocks, so it refuses his chaotic and stochastic models.",
        _reverse_shooting,
        Setup("judd-deterministic", ["reverse-shooting", _TANGENT, "reference"], "accuracy"),
    )
]
