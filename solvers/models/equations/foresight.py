"""Perfect-foresight paths: Newton's method on the equations of all periods at once.

The Jacobian is block tridiagonal, and is factorised as a sparse matrix (Laffargue 1990; Juillard
1996). Each constraint's regime is held fixed in a solve, and changed where the solved path
contradicts it. If that fails, the start and the shocks are brought in a little at a time.
"""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from growthlab.solvers.arrays import Array, Mask
from growthlab.solvers.models.equations.resting import Rest
from growthlab.solvers.numerics.continuation import continuation
from growthlab.solvers.numerics.newton import newton
from growthlab.solvers.progress import Budget

_SOLVED, _AIM = 1e-9, 1e-13  # of an equation's terms
_FLOOR = 0.01  # the least size of a variable, in that measure
_REGIME_CHANGES = 60


@dataclass(frozen=True)
class Foresight:
    """Some independent paths. Arrays are indexed by (path, period, name).

    `start` has no period, and `shocks` are levels. After the last period the forward-looking
    variables are at `rest`, plus `closing` times the states' distance from it.
    """

    rest: Rest
    start: Array
    shocks: Array
    closing: Array

    def solve(self, guess: Array | None = None) -> Array | None:
        """None if no path was found."""
        rest = self.rest
        calm = np.broadcast_to(rest.variables, (*self.shocks.shape[:2], len(rest.variables)))

        def partway(share: float, near: Array) -> Array | None:
            home = rest.variables[rest.system.states]
            start = home + share * (self.start - home)
            shocks = rest.shocks + share * (self.shocks - rest.shocks)
            return dataclasses.replace(self, start=start, shocks=shocks).solve_from(near)

        with np.errstate(all="ignore"):
            found = None if guess is None else self.solve_from(guess)
            return continuation(partway, calm, 1.0) if found is None else found

    def errors(self, path: Array) -> Array:
        """By (equation, path, period), relative to the terms."""
        residuals, sizes = self._measured(path)
        return np.asarray(np.nan_to_num(np.abs(residuals) / sizes, nan=np.inf))

    def ends_in_other_regime(self, path: Array) -> Mask:
        tests = self.rest.system.tests
        usual = tests(self.rest.resting_inputs)[:, None] > 0
        return np.asarray(
            ((tests(self._inputs(path), path.shape[:2])[:, :, -1] > 0) != usual).any(axis=0)
        )

    def solve_from(self, path: Array) -> Array | None:
        system, seen = self.rest.system, set()
        for _ in range(_REGIME_CHANGES):
            regimes = system.tests(self._inputs(path), path.shape[:2]) > 0
            if (key := regimes.tobytes()) in seen:
                return None
            seen.add(key)
            path = self._within(regimes.astype(float), path)
            if self.errors(path).max() < _SOLVED:
                return path
        return None

    def _within(self, regimes: Array, path: Array) -> Array:
        (program, jacobian), shape = self.rest.system.by_regime, path.shape[:2]
        scale = self._measured(path)[1]

        def equations(x: Array) -> tuple[Array, Callable[[], Any]]:
            inputs = [*self._inputs(x.reshape(path.shape)), *regimes]
            residuals = np.moveaxis(program(inputs, shape) / scale, 0, -1).ravel()
            return residuals, lambda: self._stacked(
                jacobian.entries(inputs, shape) / scale[jacobian.rows]
            )

        return newton(equations, path.ravel(), _AIM, Budget(30), 30, 8, singular=True).x.reshape(
            path.shape
        )

    def _stacked(self, entries: Array) -> Any:
        system, (_, paths, periods) = self.rest.system, entries.shape
        jacobian, size = system.by_regime[1], len(system.names)
        names = np.concatenate([system.states, np.arange(size), system.forward])
        shifts = np.repeat([-1, 0, 1], [len(system.states), size, len(system.forward)])
        kept = jacobian.columns < len(names)
        entries, rows, columns = entries[kept], jacobian.rows[kept], jacobian.columns[kept]
        shift, first = (
            shifts[columns, None, None],
            np.arange(paths * periods).reshape(paths, -1) * size,
        )
        date = np.arange(periods) + shift
        inside = np.broadcast_to((date >= 0) & (date < periods), entries.shape)
        down, across = (
            first + rows[:, None, None],
            first + shift * size + names[columns, None, None],
        )
        # In the last period a lead acts through the states.
        leads = np.flatnonzero(shifts[columns] == 1)
        closing = self.closing[columns[leads] - len(names) + len(system.forward)]
        last = entries[leads, :, -1, None] * closing[:, None]
        ends = np.broadcast_arrays(down[leads, :, -1, None], first[:, -1, None] + system.states)
        values, i, j = (
            np.concatenate([a[inside], b[last != 0]])
            for a, b in zip((entries, down, across), (last, *ends), strict=True)
        )
        return sparse.csc_array((values, (i, j)), shape=(paths * periods * size,) * 2)

    def _measured(self, path: Array) -> tuple[Array, Array]:
        system = self.rest.system
        floors = [np.float64(_FLOOR)] * len(system.unknowns)
        both = system.measured([*self._inputs(path), *floors], path.shape[:2])
        return both[: path.shape[2]], np.maximum(both[path.shape[2] :], 1e-300)

    def _inputs(self, path: Array) -> list[Any]:
        system, steady = self.rest.system, self.rest.variables
        states = path[:, :, system.states]
        end = steady[system.forward] + (states[:, -1:] - steady[system.states]) @ self.closing.T
        past = np.concatenate([self.start[:, None], states[:, :-1]], axis=1)
        future = np.concatenate([path[:, 1:, system.forward], end], axis=1)
        rows = np.moveaxis(np.concatenate([past, path, future, self.shocks], axis=2), -1, 0)
        return [*np.ascontiguousarray(rows), *self.rest.constants]
