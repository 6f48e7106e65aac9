"""The block of shock processes. Today's values of those replace their past and their shocks, so
that k(-1), z(-1) and e become the two states k(-1) and z."""

from functools import lru_cache

import numpy as np
from scipy import sparse

from growthlab.solvers.models.equations.system import System
from growthlab.solvers.numerics.symbolic.expressions import symbols
from growthlab.solvers.numerics.symbolic.programs import Jacobian, Program


class ExogenousBlock:
    """`rows` and `variables` are the block's; `other_rows` and `others` the rest's. `arguments`
    index the system's unknowns on which today's other variables depend."""

    def __init__(self, system: System) -> None:
        from scipy.sparse.csgraph import maximum_bipartite_matching

        place, size = {name: n for n, name in enumerate(system.names)}, len(system.names)
        keys = [symbols(residual) for residual in system.residuals]
        uses, today = np.zeros((2, size, size), dtype=bool)
        for row, used in enumerate(keys):
            for name, shift in used:
                if name in place and shift is not None:
                    uses[row, place[name]] = True
                    today[row, place[name]] |= shift == 0
        backward = np.array([all(shift != 1 for _, shift in used) for used in keys])
        inside = np.isin(np.arange(size), system.states)
        while True:  # keep the states that such equations determine among themselves
            rows = np.flatnonzero(backward & ~uses[:, ~inside].any(axis=1))
            matched = maximum_bipartite_matching(sparse.csr_array(today[rows]), "row") >= 0
            if (matched == inside).all():
                break
            inside = matched
        self.rows, self.variables = rows, np.flatnonzero(inside)
        self.other_rows, self.others = np.setdiff1d(np.arange(size), rows), np.flatnonzero(~inside)
        block = [(system.names[n], 0) for n in self.variables]
        needed = {key for row in self.other_rows for key in keys[row]}
        needed = {key for key in needed if key[1] == -1 or key[0] in system.shocks} | {*block}
        self.arguments = [n for n, key in enumerate(system.unknowns) if key in needed]
        own, rest = ([system.residuals[n] for n in part] for part in (rows, self.other_rows))
        self.own, self.own_slopes = Program(own, system.inputs), Jacobian(own, block, system.inputs)
        self.rest = Program(rest, system.inputs)
        self.rest_slopes = Jacobian(rest, system.unknowns, system.inputs)


exogenous_block = lru_cache(maxsize=16)(ExogenousBlock)
