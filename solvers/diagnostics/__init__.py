"""Measurements of a solution that do not know which method made it."""
