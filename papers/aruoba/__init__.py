"""Aruoba, Fernández-Villaverde and Rubio-Ramírez (2003)."""
