"""The rule with which a method integrates over an AR(1) innovation."""

from growthlab.solvers.methods.declaration import Option
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.numerics.quadrature import Quadrature, gauss_hermite, normal_trapezoid

_SMOOTH_NODES, _KINKED_NODES = 9, 25  # Gauss-Hermite needs few nodes, but only without a kink

QUADRATURE = Option(
    "quadrature",
    "Gauss-Hermite nodes",
    "Nodes for the expectation over an AR(1) innovation. The automatic rule has 9, or 25 evenly "
    "spaced ones where the constraint puts a kink in the integrand.",
    int,
    None,
    (1, 100),
    advanced=True,
)


def solver_quadrature(model: Model, nodes: int | None) -> Quadrature:
    if nodes is None and model.constrained:
        return normal_trapezoid(_KINKED_NODES)
    return gauss_hermite(nodes or _SMOOTH_NODES)
