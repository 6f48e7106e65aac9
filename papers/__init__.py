"""The figures and tables of five texts, recomputed beside their published values."""
