"""Christiano and Fisher (2000)."""

from growthlab.papers.christiano_fisher import biases, calibration, costs, expectations, sampling

EXHIBITS = [
    exhibit
    for module in (biases, calibration, costs, expectations, sampling)
    for exhibit in module.EXHIBITS
]
