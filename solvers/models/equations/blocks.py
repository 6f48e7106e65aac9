"""The parts of a system that a global method need not approximate.

The exogenous block is the shock processes. Today's values of those replace their past and their
shocks, so that k(-1), z(-1) and e become the two states k(-1) and z. The passive block is what
nothing else depends on, such as a growth rate that is only reported. Its lags are no states at all.
"""

from functools import cached_property, lru_cache

import numpy as np
from scipy import sparse

from growthlab.solvers.arrays import Array, Indices, Mask
from growthlab.solvers.models.equations.system import System
from growthlab.solvers.numerics.symbolic.expressions import symbols
from growthlab.solvers.numerics.symbolic.programs import Jacobian, Program


class Block:
    """Some rows of the system, and the variables that they determine. `slopes` is their Jacobian in
    those variables today or, if `whole`, in all the system's unknowns."""

    def __init__(self, system: System, rows: Indices, variables: Indices, whole: bool = False):
        self.rows, self.variables = rows, variables
        residuals = [system.residuals[n] for n in rows]
        unknowns = system.unknowns if whole else [(system.names[n], 0) for n in variables]
        self.residuals = Program(residuals, system.inputs)
        self.slopes = Jacobian(residuals, unknowns, system.inputs)


class Blocks:
    """`states` index the names whose past the `core` or the exogenous block needs. `arguments`
    index the system's unknowns on which the core's variables depend today."""

    def __init__(self, system: System) -> None:
        place, size = {name: n for n, name in enumerate(system.names)}, len(system.names)
        keys = [symbols(residual) for residual in system.residuals]
        uses, today, past = np.zeros((3, size, size), dtype=bool)
        for row, used in enumerate(keys):
            for name, shift in used:
                if name in place and shift is not None:
                    uses[row, place[name]] = True
                    today[row, place[name]] |= shift == 0
                    past[row, place[name]] |= shift == -1
        backward = np.array([all(shift != 1 for _, shift in used) for used in keys])
        smooth = ~np.isin(np.arange(size), [row for _, row in system.kinks])
        self._system = system
        self._peeled = _passive(uses, today & (backward & smooth)[:, None])
        idle_rows, idle = (np.isin(np.arange(size), each) for each in self._peeled.T)
        self.states = np.flatnonzero(past[~idle_rows].any(axis=0))
        given_rows, given = _exogenous(
            uses, today, backward & ~idle_rows, past[~idle_rows].any(axis=0)
        )
        self.passive = Block(system, np.flatnonzero(idle_rows), np.flatnonzero(idle))
        self.exogenous = Block(system, np.flatnonzero(given_rows), np.flatnonzero(given))
        rest = np.flatnonzero(~(idle_rows | given_rows)), np.flatnonzero(~(idle | given))
        self.core = Block(system, *rest, whole=True)
        needed = {key for row in self.core.rows for key in keys[row]}
        needed = {key for key in needed if key[1] == -1 or key[0] in system.shocks}
        needed |= {(system.names[n], 0) for n in self.exogenous.variables}
        self.arguments = [n for n, key in enumerate(system.unknowns) if key in needed]

    @cached_property
    def passive_steps(self) -> list[Block]:
        """The passive block one equation at a time, each after those that it needs."""
        return [Block(self._system, pair[:1], pair[1:]) for pair in self._peeled[::-1]]

    def only_reported(self, values: Array) -> Mask:
        """By name: NaN in a variable on which nothing depends, as in the logarithm of a dividend
        that has turned negative. That is the model's doing, and the economy goes on."""
        idle = np.isin(
            np.arange(len(values)), np.setdiff1d(self._peeled[:, 1], self._system.states)
        )
        missing = np.isnan(values)
        return np.asarray(missing & ~missing[~idle].any(axis=0))


blocks_of = lru_cache(maxsize=16)(Blocks)


def _passive(uses: Mask, defines: Mask) -> Indices:
    """Peel off each variable that only its own equation has: pairs of a row and a variable."""
    left, peeled = uses.copy(), []
    while (alone := np.argwhere(left & defines & (left.sum(axis=0) == 1))).size:
        peeled.append(alone[0])
        left[alone[0, 0]] = False
    return np.array(peeled, dtype=np.intp).reshape(-1, 2)


def _exogenous(uses: Mask, today: Mask, allowed: Mask, inside: Mask) -> tuple[Mask, Mask]:
    """Keep the states that the allowed equations determine among themselves."""
    from scipy.sparse.csgraph import maximum_bipartite_matching

    while True:
        rows = allowed & ~uses[:, ~inside].any(axis=1)
        matched = maximum_bipartite_matching(sparse.csr_array(today[rows]), "row") >= 0
        if (matched == inside).all():
            return rows, inside
        inside = matched
