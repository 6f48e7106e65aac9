"""Judd (1991)."""

from growthlab.papers.judd import deterministic, example, stochastic

EXHIBITS = [*example.EXHIBITS, *deterministic.EXHIBITS, *stochastic.EXHIBITS]
