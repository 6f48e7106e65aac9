"""Weighted residuals, with polynomials or finite elements for the policy."""
