"""Aruoba, Fernández-Villaverde and Rubio-Ramírez (2003)."""

from growthlab.papers.aruoba import (
    calibration,
    chi_squared,
    cuts,
    integrals,
    policies,
    reexpansion,
    simulations,
    surfaces,
    timing,
)

EXHIBITS = [
    *calibration.EXHIBITS,
    *policies.EXHIBITS,
    *simulations.EXHIBITS,
    *chi_squared.EXHIBITS,
    *surfaces.EXHIBITS,
    *cuts.EXHIBITS,
    *integrals.EXHIBITS,
    *timing.EXHIBITS,
    *reexpansion.EXHIBITS,
]
