"""Every method, by name."""

from growthlab.solvers.errors import unknown_name
from growthlab.solvers.methods.chebyshev import CHEBYSHEV
from growthlab.solvers.methods.declaration import Method
from growthlab.solvers.methods.dynamic_programming import (
    MODIFIED_POLICY_ITERATION,
    POLICY_ITERATION,
    VFI,
)
from growthlab.solvers.methods.egm import EGM
from growthlab.solvers.methods.finite_elements import FEM_COLLOCATION, FEM_GALERKIN
from growthlab.solvers.methods.linear_quadratic import LINEAR_QUADRATIC
from growthlab.solvers.methods.pea import PEA_COLLOCATION, PEA_GALERKIN
from growthlab.solvers.methods.pea_conventional import PEA_CONVENTIONAL
from growthlab.solvers.methods.pea_modified import PEA_MODIFIED
from growthlab.solvers.methods.perturbation import PERTURBATION
from growthlab.solvers.methods.reference import REFERENCE
from growthlab.solvers.methods.spectral_galerkin import SPECTRAL_GALERKIN

METHODS: dict[str, Method] = {
    method.name: method
    for method in (
        REFERENCE,
        PERTURBATION,
        LINEAR_QUADRATIC,
        CHEBYSHEV,
        SPECTRAL_GALERKIN,
        PEA_COLLOCATION,
        PEA_GALERKIN,
        PEA_CONVENTIONAL,
        PEA_MODIFIED,
        FEM_COLLOCATION,
        FEM_GALERKIN,
        VFI,
        POLICY_ITERATION,
        MODIFIED_POLICY_ITERATION,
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
