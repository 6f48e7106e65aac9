"""The weighted-residual machinery behind the spectral and finite-element methods."""
