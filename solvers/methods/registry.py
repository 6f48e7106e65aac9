"""Every method, by name."""

from growthlab.solvers.errors import unknown_name
from growthlab.solvers.methods.chebyshev import CHEBYSHEV
from growthlab.solvers.methods.declaration import Method
from growthlab.solvers.methods.egm import EGM
from growthlab.solvers.methods.pea import PEA_COLLOCATION, PEA_GALERKIN
from growthlab.solvers.methods.perturbation import PERTURBATION
from growthlab.solvers.methods.reference import REFERENCE

METHODS: dict[str, Method] = {
    method.name: method
    for method in (
        REFERENCE,
        PERTURBATION,
        CHEBYSHEV,
        PEA_COLLOCATION,
        PEA_GALERKIN,
        EGM,
    )
}


def methods() -> tuple[str, ...]:
    """The names that `solve` accepts."""
    return tuple(METHODS)


def method_named(name: str) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise unknown_name("method", name, METHODS)
    return METHODS[name]
