"""Every method, by name."""

from growthlab.solvers.errors import unknown_name
from growthlab.solvers.methods.declaration import Method
from growthlab.solvers.methods.dynamic_programming.value_and_policy_iteration import (
    MODIFIED_POLICY_ITERATION,
    POLICY_ITERATION,
    VFI,
)
from growthlab.solvers.methods.expectations.pea import PEA_COLLOCATION, PEA_GALERKIN
from growthlab.solvers.methods.expectations.pea_conventional import PEA_CONVENTIONAL
from growthlab.solvers.methods.expectations.pea_modified import PEA_MODIFIED
from growthlab.solvers.methods.grids.egm import EGM
from growthlab.solvers.methods.local.linear_quadratic import LINEAR_QUADRATIC
from growthlab.solvers.methods.local.perturbation import PERTURBATION
from growthlab.solvers.methods.paths.extended_path import EXTENDED_PATH
from growthlab.solvers.methods.paths.piecewise_linear import PIECEWISE_LINEAR
from growthlab.solvers.methods.paths.reverse_shooting import REVERSE_SHOOTING
from growthlab.solvers.methods.projection.chebyshev import CHEBYSHEV
from growthlab.solvers.methods.projection.finite_elements import FEM_COLLOCATION, FEM_GALERKIN
from growthlab.solvers.methods.projection.spectral_galerkin import SPECTRAL_GALERKIN
from growthlab.solvers.methods.reference import REFERENCE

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
        PIECEWISE_LINEAR,
        EXTENDED_PATH,
        REVERSE_SHOOTING,
    )
}


FAMILIES = {
    "The yardstick": (REFERENCE,),
    "Local: expand about the steady state": (PERTURBATION, LINEAR_QUADRATIC),
    "Paths: respect constraints, ignore risk": (PIECEWISE_LINEAR, EXTENDED_PATH, REVERSE_SHOOTING),
    "Polynomials for the rule": (CHEBYSHEV, SPECTRAL_GALERKIN),
    "PEA: the parameterised expectations algorithm": (
        PEA_COLLOCATION,
        PEA_GALERKIN,
        PEA_CONVENTIONAL,
        PEA_MODIFIED,
    ),
    "Grids, and FEM: the finite-element method": (EGM, FEM_COLLOCATION, FEM_GALERKIN),
    "Dynamic programming": (VFI, POLICY_ITERATION, MODIFIED_POLICY_ITERATION),
}


def register(method: Method) -> None:
    """Offer a method that is declared elsewhere, in this process."""
    METHODS[method.name] = method


def methods() -> tuple[str, ...]:
    """The names that `solve` accepts."""
    return tuple(METHODS)


def method_named(name: str) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise unknown_name("method", name, METHODS)
    return METHODS[name]
