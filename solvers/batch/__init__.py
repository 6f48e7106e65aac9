"""Many solves at once: sweeps, Monte Carlo studies and searches."""
