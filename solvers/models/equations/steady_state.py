"""Solving a file's static equations, from its starting values or from nothing.

Newton's method goes first. If it fails, the equations are ordered into blocks that can be solved
one after another, each by Levenberg-Marquardt from many starts, in levels and in logs, and then by
a homotopy that removes the first residuals a little at a time.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from graphlib import TopologicalSorter

import numpy as np
from scipy import sparse

from growthlab.solvers.arrays import Array, Indices, Mask
from growthlab.solvers.errors import SolveError
from growthlab.solvers.models.equations.system import System
from growthlab.solvers.models.equations.term_sizes import sizes_of
from growthlab.solvers.numerics.continuation import continuation
from growthlab.solvers.numerics.newton import newton
from growthlab.solvers.numerics.symbolic.expressions import Expr, Key, symbols
from growthlab.solvers.numerics.symbolic.programs import Jacobian, Program
from growthlab.solvers.progress import Budget, checkpoint

SOLVED = 1e-9  # of an equation's terms
_NOISE = 1e-13  # what is left of a variable that rests at zero
_STARTS = 24  # for each block


class StaticEquations:
    """Some of the static equations, as functions of the unknowns at `columns` of a point.

    A point holds the variables, the shocks and the parameters.
    """

    def __init__(self, residuals: list[Expr], inputs: list[Key], columns: Indices) -> None:
        self._residuals, self._inputs, self.columns = residuals, inputs, columns
        self._unknowns = [inputs[n] for n in columns]
        sizes = sizes_of(residuals, dict.fromkeys(self._unknowns, (" floor", 0)))
        self._program = Program([*residuals, *sizes], [*inputs, (" floor", 0)])

    @cached_property
    def _jacobian(self) -> Jacobian:
        return Jacobian(self._residuals, self._unknowns, self._inputs)

    def measured(self, point: Array, floor: float = 0.0) -> tuple[Array, Array]:
        """The residuals, and the sizes of their terms if no unknown counts as below `floor`."""
        both = self._program([*point, np.float64(floor)])
        return both[: len(self._residuals)], both[len(self._residuals) :]

    def errors(self, point: Array, floor: float = _NOISE / SOLVED) -> Array:
        residuals, sizes = self.measured(point, floor)
        errors = np.abs(residuals) / np.maximum(sizes, 1e-300)
        return np.where(np.isfinite(errors), errors, np.inf)

    def at(self, point: Array, x: Array) -> Array:
        moved = point.copy()
        moved[self.columns] = x
        return moved

    def solves(self, point: Array) -> bool:
        """Where a derivative is infinite, as with no capital at all, nothing can be expanded."""
        exact = self.errors(point, 0).max() < SOLVED
        if not exact and not self.errors(point).max() < SOLVED:
            return False
        return bool(
            np.isfinite(self._jacobian(point if exact else self.without_noise(point))).all()
        )

    def undetermined(self, point: Array) -> Mask:
        """The unknowns that can move together and still solve the equations."""
        with np.errstate(all="ignore"):
            slopes = np.nan_to_num(
                self._jacobian(point) * np.maximum(np.abs(point[self.columns]), 0.01)
            )
        slopes /= np.maximum(np.abs(slopes).max(axis=1, keepdims=True), 1e-300)
        _, sizes, axes = np.linalg.svd(slopes)
        return np.asarray((np.abs(axes[sizes < 1e-13]) > 1e-6).any(axis=0))

    def without_noise(self, point: Array) -> Array:
        x = point[self.columns]
        return self.at(point, np.where(np.abs(x) < 1000 * _NOISE, 0, x))

    def newton(self, point: Array, remaining: Array | float = 0.0) -> Array | None:
        """A point at which the residuals are `remaining`. With a unit root, a near one."""
        scale = self.measured(point, 0.01)[1]
        scale = np.where(scale > 0, scale, 1)

        def system(x: Array) -> tuple[Array, Callable[[], Array]]:
            moved = self.at(point, x)
            residuals = (self.measured(moved)[0] - remaining) / scale
            return residuals, lambda: self._jacobian(moved) / scale[:, None]

        found = newton(system, point[self.columns], 1e-14, Budget(60), 60, singular=True)
        near = np.abs(system(found.x)[0]).max() < SOLVED
        return self.at(point, found.x) if near else None

    def descend(self, point: Array, logs: bool) -> Array | None:
        from scipy.optimize import least_squares  # slow to import, and seldom needed

        start = point[self.columns]
        logged = (start > 0) & logs
        scale = np.maximum(self.measured(point, 0.01)[1], 1e-300)

        def moved(x: Array) -> Array:
            return self.at(point, np.where(logged, np.exp(x), x))

        def residuals(x: Array) -> Array:
            values, sizes = self.measured(moved(x), 0.01 * (not logs))
            values = values / (np.maximum(sizes, 1e-300) if logs else scale)
            return np.where(np.isfinite(values), values, 1e6)

        def slopes(x: Array) -> Array:
            sizes = np.maximum(self.measured(moved(x))[1], 1e-300) if logs else scale
            matrix = self._jacobian(moved(x)) * np.where(logged, np.exp(x), 1) / sizes[:, None]
            return np.nan_to_num(matrix, posinf=0, neginf=0)

        x = np.where(logged, np.log(start), start)
        x = least_squares(residuals, x, slopes, method="lm", x_scale=1.0, max_nfev=150).x
        return self.newton(moved(x))

    def homotopy(self, point: Array) -> Array | None:
        first = self.measured(point)[0]
        return continuation(lambda share, near: self.newton(near, (1 - share) * first), point)


class SteadyStateSolver:
    def __init__(self, system: System) -> None:
        self.system, self._count = system, len(system.variables)
        self.whole = StaticEquations(system.static, system.static_inputs, np.arange(self._count))
        self.auxiliaries = Program(system.static_auxiliaries, system.static_inputs)

    def from_nearby(self, point: Array) -> Array | None:
        """Newton's method alone."""
        with np.errstate(all="ignore"):
            found = self.whole.newton(point)
            if found is None or not self.whole.solves(found):
                return None
            tidy = self.whole.without_noise(found)
            return tidy if (tidy != found).any() and self.whole.solves(tidy) else found

    def search(self, point: Array) -> Iterator[Array]:
        """Attempts from ever more distant starts, which may or may not be solutions."""
        for attempt in range(3):
            with np.errstate(all="ignore"):
                found = point
                for block in self._blocks:
                    found = _solved_block(block, found, attempt)
            polished = self.from_nearby(found)
            yield found if polished is None else polished

    def solves(self, point: Array) -> bool:
        with np.errstate(all="ignore"):
            return self.whole.solves(point)

    def failure(self, point: Array, cause: str, advice: str) -> SolveError:
        with np.errstate(all="ignore"):
            errors, residuals = self.whole.errors(point), self.whole.measured(point)[0]
        static = self.system.static_equations
        lines = [
            f"  {static[n].place}: {static[n].place.text.strip()[:70]}   "
            + (f"(residual {residuals[n]:.3g})" if np.isfinite(residuals[n]) else "(undefined)")
            for n in np.argsort(-errors, kind="stable")[:4]
            if errors[n] >= min(SOLVED, errors.max())
        ]
        return SolveError("\n".join([f"{cause} The worst equations:", *lines, advice]))

    @cached_property
    def _blocks(self) -> list[StaticEquations]:
        """In the order of a block-triangular form. A variable with a unit root is in none."""
        from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

        system, column = self.system, {name: n for n, name in enumerate(self.system.variables)}
        uses = np.zeros((self._count, self._count), dtype=bool)
        for row, residual in enumerate(system.static):
            uses[row, [column[name] for name, _ in symbols(residual) if name in column]] = True
        matched = maximum_bipartite_matching(sparse.csr_array(uses), "column")
        rows = np.flatnonzero(matched >= 0)
        needs = uses[np.ix_(rows, matched[rows])]
        count, label = connected_components(sparse.csr_array(needs), connection="strong")
        before = {n: set(label[needs[label == n].any(axis=0)].tolist()) - {n} for n in range(count)}
        groups = [rows[label == n] for n in TopologicalSorter(before).static_order()]
        return [
            StaticEquations([system.static[n] for n in group], system.static_inputs, matched[group])
            for group in groups
        ]


def _solved_block(block: StaticEquations, point: Array, attempt: int) -> Array:
    """The point with this block solved; or, failing that, as near as it came."""
    best, least = point, np.inf
    for start in _starts(point[block.columns], attempt):
        checkpoint()
        trial = block.at(point, start)
        if not np.isfinite(error := block.errors(trial).max()):
            continue
        ways: list[Callable[[Array], Array | None]] = [
            lambda x: block.descend(x, logs=True),
            block.newton,
            lambda x: block.descend(x, logs=False),
        ]
        for way in [*ways, block.homotopy] if least == np.inf else ways:
            if (found := way(trial)) is not None and block.solves(found):
                return found
        if error < least:
            best, least = trial, error
    return best


def _starts(given: Array, attempt: int) -> Iterator[Array]:
    rng = np.random.default_rng(attempt)
    if attempt == 0 and len(given) == 1:
        yield given
    for level in (0.9, 0.3, 0.0, 2.0, 0.05, -0.5)[attempt:]:
        yield np.where((given != 0) & (attempt == 0), given, level)
    for turn in range(_STARTS):
        typical = np.where((given != 0) & (turn % 2 == 0), given, 0.6)
        yield typical * np.exp(rng.normal(0, 0.3 + 0.06 * turn, len(given)))
