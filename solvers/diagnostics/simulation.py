"""Seeded simulation: one path, a panel of paths, and impulse responses."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from growthlab.solvers.arrays import Array
from growthlab.solvers.cautions import caution, collecting
from growthlab.solvers.diagnostics.equations.paths import response, simulated
from growthlab.solvers.diagnostics.paths import draw_shocks, follow
from growthlab.solvers.diagnostics.widening import follow_anywhere, reference_of
from growthlab.solvers.errors import InputError, SolveError, real_number, shortened, whole_number
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.models.shocks import AR1
from growthlab.solvers.solution import Solution

if TYPE_CHECKING:
    import pandas as pd

CHOICES = ("c", "l", "i", "y", "k_next", "q", "multiplier")
_LARGEST_IMPULSE = 100  # in log productivity
_ROUGH = 0.05  # of a response's peak: a gap that shows in a plot
_STEP_MISMATCH = 0.02  # a size typed to two digits still names its step


def simulate(
    solution: Solution,
    periods: int = 1000,
    seed: int = 0,
    *,
    k0: float | None = None,
    paths: int | None = None,
    previous: Mapping[str, ArrayLike] | None = None,
) -> "pd.DataFrame":
    """A row per period with k, z, c, l, i, y, k_next, q and multiplier.

    Capital starts at `k0`, by default the steady state, and the shock at a draw from its
    stationary distribution. The same seed gives the same shocks under every method. With `paths`
    the result is a panel, indexed by (path, period). Once a path explodes its rows are NaN; a
    `UserWarning` says so, and `attrs["explosive"]` counts such paths.

    If `k0` leads outside an automatic domain, the model is solved again by the same method on a
    wider one. A rule that cannot be widened extrapolates, with a `UserWarning`.

    For a model file the columns are its variables, and the start is `previous`, as in `step`.
    """
    import pandas as pd  # slow to import, and solving does not need it

    if _is_file(solution, k0, previous):
        return simulated(solution, periods, seed, paths, previous)
    z = draw_shocks(solution.model, periods, 1 if paths is None else paths, seed)
    panel = follow(solution, z) if k0 is None else follow_anywhere(solution, [z], k0)[0]
    index = pd.MultiIndex.from_product([range(n) for n in z.T.shape], names=["path", "period"])
    columns = {name: panel.series(name).T.ravel() for name in ("k", "z", *CHOICES)}
    frame = pd.DataFrame(columns, pd.RangeIndex(len(z), name="period") if paths is None else index)
    frame.attrs["explosive"] = panel.explosive
    caution(panel.warning())
    return frame


def impulse_response(
    solution: Solution,
    size: float | None = None,
    periods: int = 40,
    *,
    k0: float | None = None,
    shock: str | None = None,
    previous: Mapping[str, ArrayLike] | None = None,
) -> "pd.DataFrame":
    """The path after a shock in period 0, minus the path without it, in levels.

    `size` is the jump in z, by default one standard deviation of the innovation. An AR(1) then
    decays with no further shocks. A chain jumps from the state nearest its mean (the lower, in a
    tie) to the state nearest that plus `size`, by default the next one up, and the response is
    the mean over 400 seeded continuations that the two paths share. The domain is widened as in
    `simulate`.

    For a model file `size` is that of `shock` alone, by default its standard deviation. Both paths
    start from `previous`, by default the steady state, and meet no other shocks.
    """
    import pandas as pd

    if _is_file(solution, k0, previous):
        columns = response(solution, shock, size, periods, previous)
    elif shock not in (None, "e", "z"):
        raise InputError(f"The growth family has one shock, e; not {shock!r}.")
    else:
        columns = responses(solution, size, periods, k0)
    return pd.DataFrame(columns).rename_axis("period")


def _is_file(solution: Solution, k0: float | None, previous: object) -> bool:
    if not isinstance(solution, Solution):
        raise InputError(f"Expected a solution from solve(), not {shortened(solution)}.")
    if (k0 if solution.of_equations else previous) is not None:
        raise InputError("The start is k0 for the growth family, and previous for a model file.")
    return solution.of_equations


def responses(
    solution: Solution, size: float | None, periods: int, k0: float | None = None
) -> dict[str, Array]:
    periods = whole_number("periods", periods, 1, 5000)
    if size is not None:
        size = real_number("size", size, -_LARGEST_IMPULSE, _LARGEST_IMPULSE, "[]")
    calm, shocked = follow_anywhere(solution, _impulse(solution.model, size, periods), k0)
    if calm.explosive or shocked.explosive:
        caution(f"The response explodes or turns infeasible; later rows are NaN. {calm.remedy}")
    names = ("k", "z", *CHOICES)
    found = {name: (shocked.series(name) - calm.series(name)).mean(axis=1) for name in names}
    if "k_min" in solution.options and solution.method != "reference":
        caution(_roughness(solution.model, found["c"], size, k0))
    return found


def _roughness(model: Model, response: Array, size: float | None, k0: float | None) -> str | None:
    """A response is a small difference, so a grid's ripples can swamp it in an accurate rule."""
    try:
        with collecting():
            exact = responses(reference_of(model), size, len(response), k0)["c"]
    except (InputError, SolveError):
        return None
    gap, peak = np.abs(response - exact).max(), np.abs(exact).max()
    if not gap > _ROUGH * peak > 0:
        return None
    return (
        f"The response of consumption misses the reference's by {gap / peak:.0%} of its peak: the "
        "rule is too rough for so small a change. Refine the method."
    )


def _impulse(model: Model, size: float | None, periods: int) -> tuple[Array, Array]:
    process = model.process
    if isinstance(process, AR1) or len(process.states) == 1:
        if size and not isinstance(process, AR1):
            raise InputError("This model has no shock to give an impulse to.")
        jump = getattr(process, "sigma", 0.0) if size is None else size
        if size is None and not jump:
            caution("This model has no shock, so the response is zero.")
        calm = np.full((periods, 1), process.mean)
        return calm, calm + jump * process.rho ** np.arange(periods)[:, None]
    order = np.argsort(process.states)
    states, ladder = process.states[order], np.cumsum(process.matrix[np.ix_(order, order)], axis=1)
    before = int(np.argmin(np.abs(states - process.mean).round(12)))
    if size is None:
        before = min(before, len(states) - 2)
        after = before + 1
    else:
        steps = states - states[before]
        after = int(np.argmin(np.abs(steps - size)))
        if abs(steps[after] - size) > _STEP_MISMATCH * abs(size):
            others = np.delete(steps, before)
            caution(
                f"The chain has no step of {size:g} from z = {states[before]:.3g}, so this is the "
                f"response to a jump of {steps[after]:.3g}. The nearest step is "
                f"{others[np.argmin(np.abs(others - size))]:.3g}; an AR(1) takes any size."
            )
    draws = np.random.default_rng(0).random((periods, 400, 1))
    visited = np.empty((periods, 2, 400), dtype=int)
    visited[0] = [[before], [after]]
    for period in range(1, periods):
        visited[period] = (draws[period] > ladder[visited[period - 1], :-1]).sum(axis=-1)
    return states[visited[:, 0]], states[visited[:, 1]]
