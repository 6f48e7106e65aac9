"""Formulas as data: built, differentiated and evaluated without running any text."""
