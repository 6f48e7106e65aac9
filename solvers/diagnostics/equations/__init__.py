"""Measurements of a solved model of equations."""
