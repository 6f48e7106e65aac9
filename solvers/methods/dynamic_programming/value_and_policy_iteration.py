"""Value function iteration, policy iteration and modified policy iteration.

They differ only in `steps`, the periods for which each improved policy is kept: one, for ever, or
a chosen number. `bellman` states the algorithm, and `multigrid` runs it on ever finer grids.
"""

from functools import partial

from growthlab.solvers.methods.declaration import Method, Option, choice, max_iterations
from growthlab.solvers.methods.dynamic_programming.bellman import INTERPOLANTS
from growthlab.solvers.methods.dynamic_programming.multigrid import solve_bellman
from growthlab.solvers.methods.shared.domain import DOMAIN_OPTIONS
from growthlab.solvers.numerics.chains import DISCRETIZATIONS

_CHAIN = tuple(
    Option(
        f"{place}_{name}", f"{place.title()} grid: {noun}", help, int, None, bounds, advanced=True
    )
    for place, capital in (
        (
            "first",
            "Multigrid starts on this many capital points, in place of its own coarse grids.",
        ),
        ("second", "A grid between the first and the finest."),
    )
    for name, noun, help, bounds in (
        ("points", "capital", capital, (4, 10**6)),
        ("shock_points", "shock", f"The {place} grid's; automatically as on the finest.", (2, 101)),
    )
)
_MESH_RULE = (
    Option(
        "mesh_factor",
        "Mesh factor",
        "The c in Santos's stopping rule; automatically 1 / 5.",
        float,
        None,
        (1e-6, 100),
        advanced=True,
    ),
    Option(
        "mesh_power",
        "Mesh power",
        "The p in Santos's stopping rule; automatically the interpolant's order.",
        int,
        None,
        (1, 6),
        advanced=True,
    ),
)


def _options(*interpolations: str) -> tuple[Option, ...]:
    return (
        Option(
            "points",
            "Capital points",
            "Grid points; automatically enough for consumption to about 1e-3.",
            int,
            None,
            (4, 10**6),
        ),
        choice(
            "interpolation",
            "Interpolation",
            "How values between grid points are read. Discrete allows only grid points as choices.",
            *interpolations,
        ),
        Option("multigrid", "Multigrid", "Start from solutions on coarser grids.", bool, True),
        Option(
            "shock_points",
            "Shock points",
            "Grid points for an AR(1) shock.",
            int,
            25,
            (2, 101),
            advanced=True,
        ),
        choice(
            "discretization",
            "Discretization",
            "The chain that stands for an AR(1). Quadrature keeps the AR(1) and integrates values "
            "interpolated in productivity.",
            *DISCRETIZATIONS,
            "quadrature",
            advanced=True,
        ),
        choice(
            "spacing",
            "Spacing",
            "Space the grid evenly in logs or in levels of capital.",
            "logs",
            "levels",
            advanced=True,
        ),
        choice(
            "maximisation",
            "Maximisation",
            "With leisure: take labour from its first-order condition, or search over it too.",
            "one-variable",
            "two-variable",
            advanced=True,
        ),
        choice(
            "start",
            "Start",
            "Start from the log-linear rule's marginal values, or from zero.",
            "guess",
            "zero",
            advanced=True,
        ),
        choice(
            "stopping",
            "Stopping rule",
            "Slope: the value's slope, read as consumption, has settled. Santos: values move by "
            "less than c h^p, where h is the diagonal of the largest cell of each grid.",
            "slope",
            "santos",
            advanced=True,
        ),
        Option(
            "tolerance",
            "Tolerance",
            "The stopping rule's threshold; automatically set by the mesh size.",
            float,
            None,
            (1e-15, 10),
            advanced=True,
        ),
        *_MESH_RULE,
        choice(
            "search",
            "Search",
            "Find the best choice from its first-order condition, or by Brent's method, which "
            "compares values: it is slower, less exact, and may stop at a local peak.",
            "first-order",
            "brent",
            advanced=True,
        ),
        *_CHAIN,
        *DOMAIN_OPTIONS,
        max_iterations(50_000),
    )


VFI = Method(
    name="vfi",
    label="Value iteration",
    idea="Applies the Bellman equation over and over on a grid. It is a contraction, so it "
    "converges from any start and comes with error bounds, but it gains only a factor β each time.",
    source="Santos (1999), sections 4 and 5.1",
    options=_options(*INTERPOLANTS),
    run=partial(solve_bellman, steps=1),
    refinement=("points", (15, 30, 60, 120, 240)),
)

POLICY_ITERATION = Method(
    name="policy-iteration",
    label="Policy iteration",
    idea="After each maximisation it finds the value of keeping that policy for ever, from a "
    "sparse linear system. This is Newton's method on the Bellman equation: a handful of costly "
    "steps in place of hundreds of cheap ones.",
    source="Howard (1960); Santos (1999), section 5.2",
    options=_options("linear", "discrete"),
    run=partial(solve_bellman, steps=None),
    refinement=("points", (50, 150, 500, 1500, 5000)),
)

MODIFIED_POLICY_ITERATION = Method(
    name="modified-policy-iteration",
    label="Modified policy iteration",
    idea="After each maximisation it keeps the policy for a fixed number of periods. Those steps "
    "need no search, so they are cheap, and no linear system is solved.",
    source="Santos (1999), section 5.3",
    options=(
        Option("steps", "Periods per policy", "At 1 this is value iteration.", int, 30, (1, 2000)),
        *_options(*INTERPOLANTS),
    ),
    run=solve_bellman,
    refinement=("points", (15, 30, 60, 120, 240)),
)
