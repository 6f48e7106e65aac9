"""Iteration on the Bellman equation."""
