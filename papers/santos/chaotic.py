"""Section 7.2: the model whose rule is the logistic map, Tables 13 to 15."""

from growthlab.figures.sheets import Table
from growthlab.papers.checks import Check, finding
from growthlab.papers.exhibit import inferred, stated
from growthlab.papers.santos.experiment import FROM_ZERO, Experiment, Found

_MODEL = "santos-chaotic"
_AS_BEFORE = inferred("start, stopping rule and Brent's search as in section 7.1")


def _judged(_: Experiment, found: Found) -> tuple[list[Check], list[Table]]:
    ratios = {round(row["policy_error"] / row["residual"]) for row in found.rows}
    claim = "The policy's error is close to 1 times the Euler residual."
    return [*found.checks(), finding(claim, ratios == {1})], []


EXHIBITS = [
    Experiment(
        13,
        _MODEL,
        f"vfi:{FROM_ZERO},interpolation=linear,search=brent",
        (stated("linear interpolation on k from 0 to 1"), _AS_BEFORE),
        _judged,
    ).exhibit(
        "the chaotic model, linear interpolation",
        "With β near 0.01 the iteration is over in a few steps. The Euler residual is about as "
        "large as the policy's error, so it is a fair guide where the truth is unknown.",
    ),
    Experiment(
        14,
        _MODEL,
        f"vfi:{FROM_ZERO},interpolation=schumaker,search=brent",
        (stated("shape-preserving splines on k from 0 to 1"), _AS_BEFORE),
        _judged,
    ).exhibit(
        "the chaotic model, splines",
        "Splines gain about two digits or more on the same grids, until the error stops at 2e-7. "
        "That floor is the search's: so near the peak, the values that it compares differ only by "
        "rounding.",
    ),
    Experiment(
        15,
        _MODEL,
        "pea-collocation",
        (
            stated("Chebyshev polynomials in the level of k, for the log of the expectation"),
            inferred("errors over all of k from 0 to 1"),
        ),
        _judged,
    ).exhibit(
        "the chaotic model, PEA collocation",
        "Chaos in the path does no harm, because the rule itself is smooth. We are worse than he "
        "is with 3 and 8 terms, by about two and three times. With 12 and 15 we are better: his "
        "errors stall near 2e-4, and ours go on falling.",
    ),
]
