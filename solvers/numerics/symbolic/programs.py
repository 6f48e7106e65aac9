"""Formulas as a list of steps, which runs on numbers, arrays or Taylor series."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.numerics.symbolic.derivatives import gradients
from growthlab.solvers.numerics.symbolic.expressions import Expr, Key, walk
from growthlab.solvers.numerics.symbolic.operators import NUMERIC, Functions


class Program:
    """Computes `roots` from `inputs`. A register is reused once its value is no longer needed.

    Scalars must be NumPy's, which give NaN where Python's raise an error.
    """

    def __init__(self, roots: Sequence[Expr], inputs: Sequence[Key]) -> None:
        nodes, given = walk(roots), {key: place for place, key in enumerate(inputs)}
        last_use: dict[Expr, Expr | None] = {arg: node for node in nodes for arg in node.args}
        last_use |= dict.fromkeys(roots)
        self.reads = [node.value for node in nodes if node.op == "symbol"]
        self._spare: list[Any] = []
        self._steps: list[tuple[str, int, int, int, int]] = []
        register: dict[Expr, int] = {}
        free: list[int] = []
        for node in nodes:
            if node.op == "symbol":
                register[node] = given[node.value]
                continue
            free += {register[arg] for arg in node.args if arg.args and last_use[arg] is node}
            if free and node.args:
                register[node] = free.pop()
            else:
                register[node] = len(inputs) + len(self._spare)
                self._spare.append(None if node.args else np.float64(node.value))
            if node.args:
                a, b, c = (*[register[arg] for arg in node.args], -1, -1)[:3]
                self._steps.append((node.op, register[node], a, b, c))
        self._results = [register[root] for root in roots]

    def run(self, inputs: Iterable[Any], functions: Functions = NUMERIC) -> list[Any]:
        r = [*inputs, *self._spare]
        for op, result, a, b, c in self._steps:
            if b < 0:
                r[result] = functions[op](r[a])
            elif c < 0:
                r[result] = functions[op](r[a], r[b])
            else:
                r[result] = functions[op](r[a], r[b], r[c])
        return [r[place] for place in self._results]

    def __call__(self, inputs: Iterable[Any], shape: tuple[int, ...] = ()) -> Array:
        """The results, a row each. `shape` is the one to which the inputs broadcast."""
        results = self.run(inputs)
        if not shape:
            return np.array(results, dtype=float)
        stacked = np.empty((len(results), *shape))
        for place, result in enumerate(results):
            stacked[place] = result
        return stacked


class Jacobian:
    """The derivatives of `roots` in `unknowns`. `entries` computes those at `rows`, `columns`."""

    def __init__(self, roots: Sequence[Expr], unknowns: Sequence[Key], inputs: Sequence[Key]):
        column = {key: place for place, key in enumerate(unknowns)}
        found = gradients(roots, column)
        self.shape = len(roots), len(unknowns)
        self.rows = np.repeat(np.arange(len(roots)), [len(gradient) for gradient in found])
        self.columns = np.array([column[key] for gradient in found for key in gradient], dtype=int)
        self.entries = Program([x for gradient in found for x in gradient.values()], inputs)

    def __call__(self, inputs: Iterable[Any], shape: tuple[int, ...] = ()) -> Array:
        """Dense matrices, with `shape` as the leading axes."""
        matrix = np.zeros((*shape, *self.shape))
        matrix[..., self.rows, self.columns] = np.moveaxis(self.entries(inputs, shape), 0, -1)
        return matrix
