"""Section 7.3: dynamic programming in the stochastic model, Tables 16 to 21."""

from dataclasses import replace

import numpy as np

from growthlab.figures.sheets import Table
from growthlab.papers.cells import Printed, digits
from growthlab.papers.checks import Check, finding, numbers, paper_errs, ranking
from growthlab.papers.exhibit import fitted, inferred, stated
from growthlab.papers.santos.experiment import FROM_ZERO, Experiment, Found, in_the_text
from growthlab.papers.santos.theory import value_curvature
from growthlab.solvers.models.growth.presets import growth_preset

Judged = tuple[list[Check], list[Table]]
_MODEL = "santos-stochastic"
_GRID = f"vfi:{FROM_ZERO},k_min=0.1,k_max=10,z_max=0.32,discretization=quadrature"
_EVEN = stated("even grid on k from 0.1 to 10 and log z within ±0.32, values starting from zero")
_MESH = inferred("h is a cell's diagonal (0.402, 0.107, 0.0284), not the printed mesh size")
_SQUARE = stated("stop at h²")
_CHAIN = inferred("his three grids in turn, each to its own tolerance; the last one is counted")
_FIRST = "multigrid=true,first_points=43,first_shock_points=3"
_SECOND = {500: {"second_points": 143, "second_shock_points": 9}}


def _within_his_bound(found: Found) -> list[Check]:
    *coarse, finest = found.columns["value_error"]
    constants = [row["value_error"] / row["mesh"] ** 2 for row in found.rows]
    his = finest.published / found.rows[-1]["mesh"] ** 2
    return [
        *found.checks("value_error"),
        numbers("Largest error in value on the two coarser grids", coarse),
        paper_errs(
            f"The last error in value, 6.03e-2, is {his:.0f} h², against his own text.",
            finding(
                "The error always stays below 24 h², as the text says.", max(constants) < 24 < his
            ),
            [finest],
        ),
    ]


def _linear(_: Experiment, found: Found) -> Judged:
    model = growth_preset(_MODEL)
    k, z = np.linspace(0.5, 10, 20)[:, None], np.linspace(-0.32, 0.32, 9)
    constant, stopping = value_curvature(model, k, z) / (2 * (1 - model.beta)), 1 / (1 - model.beta)
    cells = {
        "M, as first printed": digits(constant, Printed("64.9374")),
        "M, in (7.5)": digits(constant, Printed("64.397")),
        "M + stopping": digits(constant + stopping, Printed("84.397")),
    }
    first, *later = cells.values()
    return [
        *_within_his_bound(found),
        paper_errs(
            "The bound's constant is first printed as 64.9374, with two digits exchanged.",
            numbers("That constant and the total in his (7.5)", later),
            [first],
        ),
    ], [in_the_text(cells)]


def _two_variable(this: Experiment, found: Found) -> Judged:
    alone = LINEAR.measure(this.printed[-1], full=False)["seconds"]
    slower = ranking("A second variable takes longer.", found.rows[-1]["seconds"] > alone)
    return [*_within_his_bound(found), slower], []


def _multigrid(this: Experiment, found: Found) -> Judged:
    plain = PATIENT if this.changes else SPLINES
    return [*found.checks(), *this.against(plain, found, "Multigrid saves time.")], []


def _plain(_: Experiment, found: Found) -> Judged:
    return found.checks(), []


LINEAR = Experiment(
    16,
    _MODEL,
    f"{_GRID},interpolation=linear,mesh_factor=1",
    (_EVEN, _SQUARE, stated("Brent's search over leisure, to 1e-8"), _MESH),
    _linear,
    either_search=True,
)
PATIENT = replace(LINEAR, number=17, judge=_plain, changes={"beta": 0.99})
SPLINES = Experiment(
    20,
    _MODEL,
    f"{_GRID},interpolation=schumaker,mesh_factor=2,mesh_power=4",
    (
        _EVEN,
        inferred("shape-preserving splines in capital, local cubics in the shock"),
        _MESH,
        fitted("stop at 2 h⁴"),
    ),
    either_search=True,
)
EXHIBITS = [
    LINEAR.exhibit(
        "the stochastic model, linear interpolation",
        "The orders of convergence carry over to two states. The value's error comes mostly from "
        "stopping early, not from the grid. M is the constant of Theorem 4.3, for capital above ½.",
    ),
    PATIENT.exhibit(
        "the stochastic model at β = 0.99",
        "As without shocks, patience multiplies the iterations and the value's error by about "
        "five. The policy is as accurate as before. Iterations and policy errors are his almost to "
        "the digit, but the errors in value only in size.",
    ),
    replace(
        PATIENT,
        number=18,
        method=f"{PATIENT.method},{_FIRST}",
        settings=(*LINEAR.settings, _CHAIN),
        judge=_multigrid,
        by_row=_SECOND,
    ).exhibit(
        "the stochastic model, multigrid",
        "Coarse grids take over the early iterations, but save none: ours add up, from the 25 on "
        "the first grid, to about those of Table 17. He needs fewer than we do on the middle grid "
        "and more on the finest. He does not say which coarse grids he used, or when he left them.",
    ),
    Experiment(
        19,
        _MODEL,
        f"{LINEAR.method},maximisation=two-variable",
        (_EVEN, _SQUARE, stated("maximise over work and next capital"), _MESH),
        _two_variable,
    ).exhibit(
        "the stochastic model, two-variable maximisation",
        "The numbers are those of Table 16, its misprint included. Only the time differs, which "
        "we compare as for Table 5.",
    ),
    SPLINES.exhibit(
        "the stochastic model, splines",
        "On the finest grid splines gain nearly two digits in the policy and three in the value, "
        "against Table 16. The tighter stopping rule that they deserve doubles the iterations.",
    ),
    replace(
        SPLINES,
        number=21,
        method=f"{SPLINES.method},{_FIRST}",
        settings=(*SPLINES.settings, _CHAIN),
        judge=_multigrid,
        by_row=_SECOND,
    ).exhibit(
        "the stochastic model, multigrid with splines",
        "Multigrid keeps the accuracy of Table 20 and moves iterations to the coarse grids. It is "
        "his best form of dynamic programming. He does not say which coarse grids he used, or "
        "when he left them.",
    ),
]
