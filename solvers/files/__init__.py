"""Scenarios, Markov chains and a model's settings, as people save and type them."""
