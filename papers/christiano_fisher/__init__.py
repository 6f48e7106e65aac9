"""Christiano and Fisher (2000)."""
