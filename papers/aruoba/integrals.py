"""Aruoba et al. (2003), section 5.4: Euler errors weighted by how often the economy meets them."""

from collections.abc import Callable, Mapping
from functools import partial

from growthlab.figures.sheets import Pair, Sheet, Table, Value
from growthlab.papers.aruoba import methods as afr
from growthlab.papers.aruoba import samples
from growthlab.papers.aruoba.cuts import THEIRS, TRUE
from growthlab.papers.aruoba.methods import BENCHMARK, EXTREME, Case
from growthlab.papers.cells import published, size
from growthlab.papers.checks import Check, finding, numbers, paper_errs
from growthlab.papers.exhibit import Exhibit, Result, Run, inferred, stated
from growthlab.solvers.cautions import collecting
from growthlab.solvers.diagnostics.distribution import Histogram
from growthlab.solvers.diagnostics.norms import integrated_euler_error
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.solution import Solution

UNIT = "Mean |Euler error| × 10,000"
WEIGHTS = (
    stated("weights from the value function's simulations"),
    inferred("simulated shocks count for the chain's nearest state"),
    *samples.SETTINGS,
    samples.BURNT_IN,
)
_UNLIKE = (
    "The paper concludes that levels beat logs, but its numbers come out only if the two rules "
    "get consumption in different ways: the linear one from its own series, and the log-linear "
    "one from the resource constraint."
)
_WEIGHTING = (
    "The order of the two turns on the weights. It is theirs under the long-run distribution, "
    "which has more high capital than 500 periods reach."
)
Claims = Callable[[Mapping[str, float], Run], tuple[Table, list[Check]]]


def mean_error(
    solution: Solution, weights: Histogram | Solution, chain: MarkovChain | None = None
) -> float:
    """In the tables' unit."""
    with collecting():  # the benchmark's elements are meant to be extended beyond their domain
        return 1e4 * integrated_euler_error(solution, weights, chain=chain)


def _levels_or_logs(errors: Mapping[str, float], run: Run) -> tuple[Table, list[Check]]:
    weights = samples.weights(BENCHMARK, run)
    linear, logs = (
        [
            mean_error(BENCHMARK.varied(method, run, consumption=how), weights, BENCHMARK.chain)
            for how in afr.CLOSURES
        ]
        for method in afr.STRAIGHT
    )
    table = Table(
        "The linear rules on the chain, by where consumption comes from",
        ["Method", *afr.CLOSURES.values()],
        [[afr.LINEAR, *linear], [afr.LOG_LINEAR, *logs]],
        digits=3,
    )
    reverses = errors[afr.LINEAR] < errors[afr.LOG_LINEAR] and all(
        in_logs < in_levels for in_logs, in_levels in zip(logs, linear, strict=True)
    )
    shown = finding("Treated alike, in either way, logs have the smaller error.", reverses)
    return table, [paper_errs(_UNLIKE, shown)]


def _ranking(errors: Mapping[str, float], run: Run) -> tuple[Table, list[Check]]:
    local = {method: error for method, error in errors.items() if method not in afr.GLOBAL}
    yardstick = EXTREME.solution(afr.CHEBYSHEV, run)
    table = Table(
        "The local methods on the chain, under other weights",
        ["Method", "Simulated", "Long-run"],
        [
            [method, error, mean_error(EXTREME.solution(method, run), yardstick, EXTREME.chain)]
            for method, error in local.items()
        ],
        digits=3,
    )
    return table, [
        finding(
            "Finite elements and Chebyshev beat every local method.",
            max(errors[afr.ELEMENTS], errors[afr.CHEBYSHEV]) < min(local.values()),
        ),
        finding("The log-linear rule is last.", errors[afr.LOG_LINEAR] == max(errors.values())),
        finding(
            "The second order does better in logs than in levels.",
            errors[afr.SECOND_LOG] < errors[afr.SECOND],
            _WEIGHTING,
        ),
    ]


def _table(case: Case, label: str, read: Claims, run: Run) -> Result:
    weights, errors, cells = samples.weights(case, run), {}, dict[str, Pair]()
    rows: list[list[Value]] = []
    for row in published(f"afr-table-{label}"):
        solution = case.solution(method := row["method"], run)
        errors[method] = mean_error(solution, weights, case.chain)
        if run.full or method != afr.VALUE:  # a coarser grid has a larger error
            cells[method] = size(errors[method], row["integral"])
        rows.append([method, cells.get(method, errors[method]), mean_error(solution, weights)])
    more, findings = read(errors, run)
    grid = [numbers("Value function", [cells.pop(afr.VALUE)])] if run.full else []
    return Result(
        Sheet(tables=[Table(UNIT, ["Method", THEIRS, TRUE], rows, digits=3), more]),
        [numbers("Local and projection methods", cells.values()), *grid, *findings],
        f"{samples.paths_in(run):,} paths (the paper has 1,000). {case.scope(run)}",
        [*case.settings(), afr.CHAIN, *WEIGHTS],
        partial=not run.full,
    )


EXHIBITS = [
    Exhibit(
        "afr-table-5.4.1",
        "integrated Euler errors, benchmark",
        "Even the linear rules lose only cents in a thousand dollars. Chebyshev and the fifth "
        "order tie because both show the chain's own error, as the last column proves. The value "
        "function was solved on that chain, and so escapes it; ours is less accurate than "
        "theirs.",
        partial(_table, BENCHMARK, "5.4.1", _levels_or_logs),
        BENCHMARK.setup("tests"),
    ),
    Exhibit(
        "afr-table-5.4.2",
        "integrated Euler errors, extreme case",
        "The global methods win clearly. Higher orders hardly help, and their integrals move with "
        "the weights. The chain again hides Chebyshev's lead, and flatters the value function, "
        "whose error is in proportion to the mesh; the paper does not give its grid's extent.",
        partial(_table, EXTREME, "5.4.2", _ranking),
        EXTREME.setup("tests"),
    ),
]
