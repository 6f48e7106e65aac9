"""Solving the blocks that need no approximation, at many points."""

from functools import lru_cache

import numpy as np

from growthlab.solvers.arrays import Array, Indices
from growthlab.solvers.models.equations.blocks import Block, blocks_of
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.equations.rules import equation_scales
from growthlab.solvers.numerics.pointwise import solve_pointwise

_EXACT = 1e-13  # of an equation's terms at the steady state


def with_block(model: EquationModel, block: Block, past: Array, now: Array, shocks: Array) -> Array:
    """`now`, changed in place: the block's guesses become its solution, or NaN."""
    if not block.variables.size:
        return now
    sizes, inverse = _at_rest(model, block)

    def inputs(own: Array, points: Indices) -> list:
        x, y, e = (a if len(points) == now.shape[1] else a[:, points] for a in (past, now, shocks))
        every = list(y)
        for row, values in zip(block.variables, own, strict=True):
            every[row] = values
        return model.inputs(x, every, model.system.forward, e)

    own, solved = solve_pointwise(
        lambda own, points: block.residuals(inputs(own, points), points.shape) / sizes,
        lambda own, points: block.slopes(inputs(own, points), points.shape) / sizes,
        inverse,
        now[block.variables],
        _EXACT,
        False,
    )
    now[block.variables] = np.where(solved, own, np.nan)
    return now


def with_passive(model: EquationModel, past: Array, now: Array, shocks: Array) -> Array:
    """As `with_block`. One undefined variable does not take the others with it."""
    blocks, guess = blocks_of(model.system), now.copy()
    failed = np.isnan(with_block(model, blocks.passive, past, now, shocks)).any(axis=0)
    if (failed := failed & np.isfinite(guess).all(axis=0)).any():
        x, y, e = past[:, failed], guess[:, failed], shocks[:, failed]
        for step in blocks.passive_steps:
            with_block(model, step, x, y, e)
        now[:, failed] = y
    return now


@lru_cache(maxsize=256)
def _at_rest(model: EquationModel, block: Block) -> tuple[Array, Array]:
    sizes = equation_scales(model)[block.rows, None]
    return sizes, np.linalg.inv(block.slopes(model.rest.resting_inputs) / sizes)
