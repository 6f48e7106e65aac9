"""What is doubtful about a model itself, whichever method solves it."""

import numpy as np

from growthlab.solvers.models.growth.neoclassical import is_neoclassical
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.models.shocks import MarkovChain


def never_shrinks(model: Model) -> bool:
    return is_neoclassical(model) and model.irreversible and model.delta == 0


def model_doubts(model: Model) -> tuple[str, ...]:
    process = model.process
    doubts = process.doubts if isinstance(process, MarkovChain) else ()
    if never_shrinks(model):
        doubts += (
            "With delta = 0 and i ≥ 0 capital can never fall, so it has no stationary distribution "
            "and long-run statistics depend on the start. Raise delta.",
        )
    if is_neoclassical(model) and isinstance(model.shock, MarkovChain):
        doubts += _doubts_about_units(model.shock)
    return doubts


def _doubts_about_units(chain: MarkovChain) -> tuple[str, ...]:
    """Logs of productivity lie around 0, and seldom far from it."""
    if chain._origin is not None:
        return ()
    if chain.states.min() >= 0 and chain.states.max() >= 0.5:
        counted = len(chain.values) > 1 and (np.diff(np.sort(chain.states)) == 1).all()
        numbered = counted and chain.states.min() in (0, 1)
        return (
            f"The chain's values look like levels{' or row numbers' if numbered else ''}, but z "
            "is the log of productivity. If they are levels, give their logs.",
        )
    if chain.std >= 1:
        return (
            f"The chain's values make productivity vary by a factor of {np.exp(chain.std):.3g} "
            "per standard deviation, since z is its log. If they are percentages, divide by 100.",
        )
    return ()
