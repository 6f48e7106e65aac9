"""The dashboard's views in a notebook."""

from collections.abc import Iterable
from typing import Any

from growthlab.solvers.solution import Solution


def plot(solutions: Solution | Iterable[Solution], view: str = "policy", **display: Any) -> Any:
    """One of the dashboard's views of these solutions, as a linked `holoviews.Layout`.

    Parameters
    ----------
    solutions
        One or more, of one model.
    view
        "policy", "prices", "accuracy", "distribution" or "simulation".
    **display
        The view's controls, by their names in a link: `shock_level=0`, `difference=True`,
        `three_d=True`, `series="impulse"`, `seed=1` and so on.

    What the dashboard would note beside the plots is issued as a `UserWarning`.
    """
    from growthlab.components.notebook import layout_of  # loads HoloViews

    return layout_of(solutions, view, display)
