"""Approximations about the steady state."""
