"""How the paper's words are read, by two conventions.

Curves "coincide" if they are nowhere further apart than a twentieth of the plot's height. One size
is "much" above another beyond the factor within which sizes match, and "similar" to it otherwise.
A surface's or a cut's level is its median.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from growthlab.figures.sheets import log_size
from growthlab.papers.cells import FACTOR
from growthlab.papers.exhibit import inferred
from growthlab.solvers.arrays import Array, Mask

COINCIDE = inferred("curves coincide if they stay within a twentieth of the plot's height")
MUCH = inferred(f"sizes are similar within a factor of {FACTOR:g}, and much different beyond it")
_VISIBLE = 1 / 20


def coincide(curves: Mapping[str, Array], among: Iterable[str], where: Mask | None = None) -> bool:
    """`curves` are all those of the plot, and `where` marks the stretch that counts."""
    gaps = np.ptp([curves[name] for name in among], axis=0)
    height = np.ptp(list(curves.values()))
    return bool((gaps if where is None else gaps[where]).max() <= _VISIBLE * height)


def level(errors: Array) -> float:
    """The typical log10 size. An infeasible state counts as an error of all consumption."""
    return float(np.median(np.nan_to_num(log_size(errors))))


def much_above(errors: Array, others: Array) -> bool:
    return level(errors) - level(others) > float(np.log10(FACTOR))


def similar(errors: Array, others: Array) -> bool:
    return not (much_above(errors, others) or much_above(others, errors))
