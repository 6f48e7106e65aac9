"""The ways to make a residual function small (Judd 1991, section 3), on [-1, 1]."""

import numpy as np
from numpy.polynomial import legendre

from growthlab.solvers.arrays import Array
from growthlab.solvers.numerics.bases import Polynomials, chebyshev_nodes

WEIGHTINGS = ("collocation", "galerkin", "least-squares", "moments", "subdomain")


def conditions(
    weighting: str, basis: Polynomials, points: int | None = None, uniform: bool = False
) -> tuple[Array, Array]:
    """Where to evaluate the residual, and the matrix that turns those values into equations.

    There is one equation per basis function, except for least squares: its equations are the
    weighted residuals themselves. `points` is the size of the quadrature rule. `uniform` spaces
    collocation nodes and subdomains evenly, and gives Galerkin a flat weight in place of
    Chebyshev's.
    """
    size = basis.size
    points = points or 2 * size
    if weighting == "collocation":
        spread = uniform and size > 1
        return np.linspace(-1, 1, size) if spread else chebyshev_nodes(size), np.eye(size)
    if weighting == "galerkin" and not uniform:
        nodes = chebyshev_nodes(points)
        return nodes, basis.on_unit(nodes).T / points
    if weighting == "subdomain":
        edges = np.linspace(-1, 1, size + 1)
        edges = edges if uniform else np.sin(edges * np.pi / 2)
        nodes, weights = element_quadrature(edges, max(-(-points // size), 3))
        members = np.kron(np.eye(size), np.ones(len(nodes) // size)) * weights
        return nodes, members / np.diff(edges)[:, None]
    nodes, weights = legendre.leggauss(points)
    if weighting == "least-squares":
        return nodes, np.diag(np.sqrt(weights / 2))
    # Legendre polynomials span the same moments as 1, x, x^2, ... without their collinearity.
    tests = (
        legendre.legvander(nodes, basis.degree) if weighting == "moments" else basis.on_unit(nodes)
    )
    return nodes, tests.T * weights / 2


def element_quadrature(edges: Array, points: int) -> tuple[Array, Array]:
    """Gauss-Legendre nodes and weights, `points` on each interval between `edges`."""
    nodes, weights = legendre.leggauss(points)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()
