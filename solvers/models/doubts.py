"""What is doubtful about a model itself, whichever method solves it."""

import numpy as np

from growthlab.solvers.models.growth import GrowthModel
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.models.shocks import MarkovChain


def never_shrinks(model: Model) -> bool:
    return isinstance(model, GrowthModel) and model.irreversible and model.delta == 0


def model_doubts(model: Model) -> tuple[str, ...]:
    process = model.process
    doubts = process.doubts if isinstance(process, MarkovChain) else ()
    if never_shrinks(model):
        doubts += (
            "With delta = 0 and i ≥ 0 capital can never fall, so it has no stationary distribution "
            "and long-run statistics depend on the start. Raise delta.",
        )
    if isinstance(process, MarkovChain) and (np.abs(process.states - 1) < 0.5).all():
        doubts += (
            "The chain's values are all near 1, but z is the log of productivity. If they are "
            "levels, give their logs.",
        )
    return doubts
