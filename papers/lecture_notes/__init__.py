"""Lecture notes 9, on minimum weighted residual methods."""
