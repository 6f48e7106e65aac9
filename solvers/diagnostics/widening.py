"""Paths that the user sends outside the domain: solve again, on a domain that holds them."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.cautions import caution, collecting
from growthlab.solvers.diagnostics.euler import euler_errors
from growthlab.solvers.diagnostics.paths import Paths, follow
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.solve import solve
from growthlab.solvers.models.shocks import AR1
from growthlab.solvers.solution import Solution, rule_of

_BOUNDS = ("k_min", "k_max", "z_max")
_MARGIN = 1.15  # room around the path, so that its ends are not the domain's edges
_ATTEMPTS = 3  # each wider rule gives a better idea of where the path goes
_TOLERANCE = 0.01  # of consumption
_CHECKED_STATES = 200


def follow_anywhere(solution: Solution, shocks: Sequence[Array], k0: float | None) -> list[Paths]:
    """`follow` along each of `shocks`, under one rule whose domain holds all the paths.

    That is the same method with the same options on a wider domain, if it has a domain and the
    user has left it automatic. Otherwise the rule extrapolates, and `follow` says so.
    """
    with collecting() as doubts:
        panels = [follow(solution, z, k0) for z in shocks]
    if (wider := covering(solution, shocks, k0, panels)) is solution:
        caution(*doubts)
        return panels
    return [follow(wider, z, k0) for z in shocks]


def covering(
    solution: Solution, shocks: Sequence[Array], k0: float | None, panels: Sequence[Paths] = ()
) -> Solution:
    """The solution that `follow_anywhere` uses. `panels` are this one's paths, if known."""
    with collecting():
        panels = panels or [follow(solution, z, k0) for z in shocks]
    if not _can_widen(solution) or _holds(solution, panels):
        return solution
    try:
        wider = _widened(solution, shocks, k0)
    except (InputError, SolveError) as error:
        caution(f"Solving again on a wider domain failed. {error}")
        return solution
    caution(_inaccuracy(wider, shocks, k0, [follow(wider, z, k0) for z in shocks]))
    return wider


def _can_widen(solution: Solution) -> bool:
    automatic = all(solution.options.get(name, 0) is None for name in _BOUNDS)
    return automatic and solution.converged and solution.model.capital_bounds is None


def _holds(solution: Solution, panels: Sequence[Paths]) -> bool:
    domain = solution.domain
    starts_inside = domain.k_min <= panels[0].k[0, 0] <= domain.k_max
    return starts_inside and not any(domain.is_far_from(p.k, p.z)[p.sane].any() for p in panels)


def _widened(solution: Solution, shocks: Sequence[Array], k0: float | None) -> Solution:
    model, domain = solution.model, solution.domain
    # The log-linear rule never explodes, so it gives the first idea of the path.
    guide = solve(model, "perturbation", order=1, variables="logs")
    bounds: dict[str, Any] = {"k_min": domain.k_min, "k_max": domain.k_max}
    if isinstance(model.process, AR1):
        bounds["z_max"] = max(domain.z_max, *(_MARGIN * float(np.abs(z).max()) for z in shocks))
    for attempt in range(_ATTEMPTS + 1):
        with collecting():
            panels = [follow(guide, z, k0) for z in shocks]
        if attempt and (attempt == _ATTEMPTS or _holds(guide, panels)):
            break
        visited = np.concatenate([np.append(p.k[p.sane], p.k[0]) for p in panels])
        bounds["k_min"] = min(bounds["k_min"], float(visited.min()) / _MARGIN)
        bounds["k_max"] = max(bounds["k_max"], float(visited.max()) * _MARGIN)
        guide = _solved(model, MethodChoice.of((solution.method, {**solution.options, **bounds})))
    return guide


def reference_of(model: Any) -> Solution:
    return _solved(model, MethodChoice("reference"))


@lru_cache(maxsize=4)
def _solved(model: Any, choice: MethodChoice) -> Solution:
    return solve(model, choice.name, **choice.options)


def _inaccuracy(
    wider: Solution, shocks: Sequence[Array], k0: float | None, panels: Sequence[Paths]
) -> str:
    """The same options cover a wider domain less well, so the rule is checked along the path."""
    k, z = (np.concatenate([getattr(p, name)[p.sane] for p in panels]) for name in "kz")
    if not k.size:
        return ""
    order = np.argsort(k)[np.linspace(0, k.size - 1, _CHECKED_STATES).astype(int)]
    chosen = np.append(order, [z.argmin(), z.argmax()])
    k, z = k[chosen], z[chosen]
    with collecting(), np.errstate(all="ignore"):
        if wider.method == "reference":
            error = np.abs(euler_errors(wider, k, z)).max()
            tolerance, measure = 100 * wider.details["accuracy"], "has Euler errors of"
        else:
            try:
                exact = _widened(reference_of(wider.model), shocks, k0)
            except (InputError, SolveError):
                return "The path needs a wider domain, on which no reference could check it."
            error = np.abs(rule_of(wider)(k, z).c / rule_of(exact)(k, z).c - 1).max()
            tolerance, measure = _TOLERANCE, "misses the reference by"
    if error <= tolerance:
        return ""
    return (
        f"The path leaves the domain, so the model was solved again on a wider one. Along the path "
        f"that rule {measure} {100 * error:.2g}% of consumption. Refine the method."
    )
