"""A model's first-order solution, or why it has none (Blanchard and Kahn 1980)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from growthlab.solvers.arrays import Array, Indices
from growthlab.solvers.errors import SolveError
from growthlab.solvers.models.equations.system import System
from growthlab.solvers.numerics.saddle_path import UNIT_ROOT, SaddlePath, balancing, saddle_path

_HORIZON = 8  # doublings: the spread after 256 periods stands in for that of a random walk


@dataclass(frozen=True)
class Linearised:
    """A x + B y + C E y' + D e = 0 in deviations, and its solution y = G x + H e.

    `impact` is B with the effect of today's states on tomorrow added. `future` has a column per
    forward-looking variable.
    """

    past: Array
    present: Array
    future: Array
    shock: Array
    impact: Array
    on_states: Array
    on_shocks: Array
    states: Indices
    roots: Array

    @property
    def transition(self) -> Array:
        return self.on_states[self.states]

    @property
    def amplification(self) -> float:
        """The states' largest slope in themselves, which no choice of units changes."""
        return float(np.abs(self.transition.diagonal()).max(initial=0))

    @cached_property
    def has_unit_root(self) -> bool:
        return bool((np.abs(self.roots - 1) <= UNIT_ROOT).any())

    def spread(self, covariance: Array) -> tuple[Array, Array]:
        """The states' long-run covariance, and every variable's standard deviation."""
        loading, power = self.on_shocks[self.states], self.transition
        total = loading @ covariance @ loading.T
        for _ in range(_HORIZON if self.has_unit_root else 30):
            total, power = total + power @ total @ power.T, power @ power
            if not np.abs(power).max(initial=0) > 1e-9:
                break
        variances = ((self.on_states @ total) * self.on_states).sum(axis=1)
        variances += ((self.on_shocks @ covariance) * self.on_shocks).sum(axis=1)
        return total, np.sqrt(np.maximum(variances, 0))


def linearised(system: System, inputs: list[np.float64]) -> Linearised:
    with np.errstate(all="ignore"):
        matrix = system.jacobian(inputs)
    for row, column in np.argwhere(~np.isfinite(matrix)):
        place, name = system.equations[system.origins[row]].place, system.unknowns[column][0]
        raise SolveError(
            f"The equation at {place} has no derivative in {name} at the steady state. Look for a "
            "root, a logarithm or a division at zero."
        )
    states, size = system.states, len(system.names)
    ends = np.cumsum([len(states), size, len(system.forward)])
    past, present, future, shock = np.split(matrix, ends, axis=1)
    wide = np.zeros(present.shape)
    wide[:, system.forward] = future
    path = saddle_path(past, present, wide, states)
    if path.slopes is None:
        raise SolveError(_diagnosis(system, path, past, present, wide))
    impact = present.copy()
    impact[:, states] += future @ path.slopes[system.forward]
    rows = 1 / np.maximum(np.abs(impact).max(axis=1, keepdims=True), 1e-300)
    try:
        # Solving for G again restores the exact zeros that the decomposition blurs.
        both = -np.linalg.solve(rows * impact, rows * np.hstack([past, shock]))
    except np.linalg.LinAlgError:
        raise SolveError(_dependence(system, past, present, wide)) from None
    slopes = both[:, : len(states)], both[:, len(states) :]
    return Linearised(past, present, future, shock, impact, *slopes, states, path.roots)


def _diagnosis(system: System, path: SaddlePath, past: Array, present: Array, future: Array) -> str:
    if np.isnan(path.roots).any():
        return _dependence(system, past, present, future)
    names = [system.names[n] for n in system.forward if n < len(system.variables)]
    forward = len(system.forward)
    unstable = forward + len(system.states) - path.stable
    finite = path.roots[(path.roots > 1e-8) & (path.roots < 1e8)]
    nearest = np.sort(finite[np.argsort(np.abs(np.log(finite)))[:12]])
    counts = (
        f"The Blanchard-Kahn conditions fail: {unstable} roots lie outside the unit circle, for "
        f"{forward} forward-looking variables ({', '.join(names[:12]) or 'none'}). The moduli "
        f"nearest to 1 are {', '.join(f'{x:.4g}' for x in nearest) or 'none'}."
    )
    timing = (
        "The usual mistake is in the timing of a stock: one that is chosen today and used tomorrow "
        "is k where it is chosen and k(-1) where it is used, not k(+1) and k."
    )
    if unstable < forward:
        return (
            f"{counts} So there are many stable solutions. {timing} Likewise a shock follows "
            "z = rho*z(-1) + e. Or the model is indeterminate, as under a weak Taylor rule."
        )
    if unstable > forward:
        return (
            f"{counts} So there is no stable solution. {timing} Or something explodes, such as a "
            "shock with a persistence above 1, or a debt that nothing pays back."
        )
    return f"{counts} The counts agree, but an explosive root belongs to a state. {timing}"


def _dependence(system: System, past: Array, present: Array, future: Array) -> str:
    rows, columns = balancing(np.maximum(np.abs(present), np.abs(future)), past, system.states)
    matrix = 0.7 * present + 0.49 * future  # singular for any root, so for this one
    matrix[:, system.states] += past
    left, _, right = np.linalg.svd(rows * matrix * columns)
    involved = np.unique(system.origins[np.abs(left[:, -1]) > 1e-6])
    lines = ", ".join(str(system.equations[n].place.line) for n in involved[:10])
    free = [x for x, size in zip(system.variables, right[-1], strict=False) if abs(size) > 1e-6]
    return (
        f"The equations are not independent at the steady state: those in lines {lines} repeat one "
        f"another, and leave {', '.join(free[:10])} undetermined. By Walras's law, one market's "
        "clearing follows from the others'."
    )
