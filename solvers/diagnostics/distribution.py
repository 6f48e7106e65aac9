"""The distribution of capital and the shock: the exact long-run one, or a sample's."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.cautions import caution
from growthlab.solvers.diagnostics.euler import on_chain
from growthlab.solvers.models.ergodic import Distribution, on_grid
from growthlab.solvers.models.protocol import Model, Rule
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.numerics.bases import Axis, chebyshev_nodes
from growthlab.solvers.numerics.chains import gaussian_weights, nearest
from growthlab.solvers.numerics.transition import GridTransition
from growthlab.solvers.solution import Solution, check_domain, planner_only, rule_of

ESCAPE_LIMIT = 1e-5  # a period; above it, holding paths at the grid's edge distorts the moments
_TAIL = 1e-8
_CELLS, _POINTS_PER_CELL = 1000, 8  # on a bounded interval of capital
_computed: "WeakKeyDictionary[Solution, dict[MarkovChain | None, Distribution]]" = (
    WeakKeyDictionary()
)


@dataclass(frozen=True)
class Histogram:
    """`mass[i, j]` is the share of a sample that is nearest to `(k[i], z[j])`."""

    k: Array
    z: Array
    mass: Array


def histogram(k: Array, z: Array, chain: MarkovChain) -> Histogram:
    """A sample of states, on a fine grid of capital and the states of `chain`."""
    grid = np.linspace(k.min(), k.max(), _CELLS)
    mass = np.zeros((len(grid), len(chain.states)))
    np.add.at(mass, (nearest(grid, k), chain.index(z)), 1 / k.size)
    return Histogram(grid, chain.states, mass)


@planner_only("simulate or statistics")
def stationary_distribution(
    solution: Solution, *, chain: MarkovChain | None = None
) -> Distribution:
    """The distribution of (k, z) that the solution's rule settles to.

    With a `chain`, the shock follows that in place of the model's AR(1).
    Issues a `UserWarning` if capital escapes, or spends time far outside the domain.
    """
    found = long_run(solution, chain)
    if found.escaping > ESCAPE_LIMIT:
        caution(
            f"Under this rule capital leaves the domain with probability {found.escaping:.1g} a "
            "period. The distribution holds those paths at its edge, so its tails are wrong."
        )
    elif solution.model.capital_bounds is not None and found.mass[[0, -1]].sum() > 0.5:
        caution(
            "Under this rule capital is trapped at an end of its range: a small error there has "
            "made it a resting point. Long-run statistics describe that error, not the model."
        )
    else:
        check_domain(solution, found.k[:, None], found.z, found.mass)
    return found


def long_run(solution: Solution, chain: MarkovChain | None = None) -> Distribution:
    """The same, for callers that deal with escaping capital themselves."""
    model, known = on_chain(solution.model, chain), _computed.setdefault(solution, {})
    if chain not in known:
        with np.errstate(all="ignore"):
            known[chain] = _fitted(solution, model)
    return known[chain]


def _fitted(solution: Solution, model: Model) -> Distribution:
    """Fit a fine grid to where the mass lies: a coarse grid would blur the distribution."""
    rule, domain = rule_of(solution), solution.domain
    chain = fine_chain(model)
    states = len(chain.states)
    if model.capital_bounds is not None:
        return _on_cells(rule, chain.states, Axis(*model.capital_bounds))
    low, high = domain.k_min / 1.2, domain.k_max * 1.2
    rough = chain if isinstance(model.process, MarkovChain) else model.process.chain(21)
    for _ in range(1 if states > 1 else 4):  # without shocks, zoom in on the one resting point
        grid = Axis(low, high, "log").grid(max(min(500, 5000 // len(rough.states)), 100))
        visited = on_grid(rule, rough, grid)
        bottom, top = visited.quantiles([_TAIL, 1 - _TAIL])
        margin = (top / bottom) ** 0.03 * grid[1] / grid[0]
        low, high = max(bottom / margin, low), min(top * margin, high)
    points = 100 if states == 1 else int(np.clip(24_000 // states, 300, 4000))
    if visited.escaping > 100 * ESCAPE_LIMIT:  # it will give no moments, only a picture
        points = max(points // 4, 100)
    return on_grid(rule, chain, Axis(low, high, "log").grid(points))


def _on_cells(rule: Rule, z: Array, axis: Axis) -> Distribution:
    """Ulam's method, for a rule without shocks that stretches and folds an interval.

    Mass on single points would fall into the rule's repelling fixed points and stay. So each cell's
    mass is spread over several points, drawn anew each period like a shock. Cells are smallest at
    the ends, where folding piles the density up.
    """
    points = axis.from_unit(chebyshev_nodes(_CELLS * _POINTS_PER_CELL)).reshape(_CELLS, -1)
    k = axis.from_unit(chebyshev_nodes(_CELLS))
    redraw = np.full((_POINTS_PER_CELL,) * 2, 1 / _POINTS_PER_CELL)
    spread = GridTransition(k, rule(points, z).k_next, redraw)
    mass = spread.stationary(np.full(points.shape, 1 / points.size)).sum(axis=1, keepdims=True)
    transition = GridTransition(k, rule(k[:, None], z).k_next, np.ones((1, 1)))
    return Distribution(k, z, mass, 0.0, transition)


def fine_chain(model: Model) -> MarkovChain:
    """The model's chain, or one that matches its AR(1) in all low moments."""
    process = model.process
    if isinstance(process, MarkovChain):
        return process
    if process.sigma == 0 or process.std > 8 * process.sigma:
        return process.chain(61)
    reach = 5.5 * process.std / process.sigma
    nodes = np.linspace(-reach, reach, max(2 * int(reach) + 1, 61 if model.constrained else 21))
    matrix = gaussian_weights(process.rho * nodes, nodes)
    return MarkovChain((process.sigma * nodes).tolist(), matrix.tolist())
