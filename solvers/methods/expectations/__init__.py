"""Parameterised expectations."""
