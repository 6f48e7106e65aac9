"""Judd (1991), section 2: weighted residuals on a differential equation."""

import numpy as np
from numpy.polynomial import Polynomial

from growthlab.figures.sheets import Chart, Curve, Sheet, Table
from growthlab.papers.checks import finding
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup, inferred, stated
from growthlab.solvers.numerics.bases import Axis, Polynomials
from growthlab.solvers.numerics.weighting import conditions

_TIME = Axis(0, 3)
_WEIGHTINGS = {
    "Least squares": ("least-squares", False),
    "Galerkin": ("galerkin", True),
    "Moments": ("moments", False),
    "Subdomain": ("subdomain", True),
    "Chebyshev collocation": ("collocation", False),
    "Uniform collocation": ("collocation", True),
}


def exponential(weighting: str, uniform: bool, terms: int = 3) -> Polynomial:
    """Solve y' = y on [0, 3] for y = 1 + a1 t + ... with the growth model's weighting code."""
    unit, weights = conditions(weighting, Polynomials(_TIME, terms - 1), 4 * terms, uniform)
    t, powers = _TIME.from_unit(unit)[:, None], np.arange(1, terms + 1)
    if weighting == "galerkin":  # this basis is t times the polynomials that `conditions` tests
        weights = weights * t.T
    residuals = powers * t ** (powers - 1) - t**powers
    return Polynomial([1, *np.linalg.lstsq(weights @ residuals, weights.sum(axis=1))[0]])


def _example(run: Run) -> Result:
    t = _TIME.grid(301)
    fits = {label: exponential(*how) for label, how in _WEIGHTINGS.items()}
    errors = {label: fit(t) - np.exp(t) for label, fit in fits.items()}
    residuals = {label: (fit.deriv() - fit)(t) for label, fit in fits.items()}
    sizes = {label: float(np.sqrt(np.mean(error**2))) for label, error in errors.items()}
    charts = [
        Chart(title, "t", unit, [Curve(n, t, y[n], f"spare-{i}") for i, n in enumerate(y)])
        for title, unit, y in [("Error", "ŷ − exp(t)", errors), ("Residual", "ŷ′ − ŷ", residuals)]
    ]
    rows = [[label, *fit.coef[1:], sizes[label]] for label, fit in fits.items()]
    table = Table("ŷ = 1 + a₁t + a₂t² + a₃t³", ["Weighting", "a₁", "a₂", "a₃", "RMS error"], rows)
    beaten = max(sizes["Least squares"], sizes["Moments"]) < sizes["Uniform collocation"]
    checks = [finding("Least squares and moments both beat uniform collocation.", beaten)]
    settings = [
        stated("ordinary powers of t, with y(0) = 1 built in"),
        inferred("t up to 3 and three coefficients, which the text leaves open"),
    ]
    return Result(Sheet(charts, [table]), checks, settings=settings)


EXHIBITS = [
    Exhibit(
        "judd-section-2",
        "weighted residuals on y′ = y",
        "Every weighting turns the differential equation into three linear equations. All leave a "
        "residual that swings about zero. Evenly spaced collocation does badly, and Galerkin on "
        "this basis worse, because its test functions all vanish at t = 0.",
        _example,
        Setup(
            "judd-deterministic",
            [
                f"chebyshev:degree=2,weighting={w}"
                for w in ("collocation", "galerkin", "least-squares")
            ],
            "accuracy",
        ),
    ),
]
