"""Santos (1999)."""

from growthlab.papers.santos import (
    chaotic,
    deterministic,
    endogenous_risk,
    interpolation,
    quadratic,
    shooting,
    stochastic,
    theory,
)

EXHIBITS = [
    *endogenous_risk.EXHIBITS,
    *interpolation.EXHIBITS,
    *theory.EXHIBITS,
    *shooting.EXHIBITS,
    *deterministic.EXHIBITS,
    *chaotic.EXHIBITS,
    *stochastic.EXHIBITS,
    *quadratic.EXHIBITS,
]
