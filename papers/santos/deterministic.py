"""Section 7.1: dynamic programming in the deterministic model, Tables 3 and 5 to 12."""

from dataclasses import replace

from growthlab.figures.sheets import Pair, Table, Value
from growthlab.papers.cells import Printed, digits, size
from growthlab.papers.checks import Check, finding, numbers, paper_errs, ranking
from growthlab.papers.exhibit import fitted, inferred, stated
from growthlab.papers.santos.experiment import COLUMNS, FROM_ZERO, Experiment, Found, in_the_text

Judged = tuple[list[Check], list[Table]]
_MODEL, _PATIENT = "santos-deterministic", {"beta": 0.99}
_GRID = f"{FROM_ZERO},k_min=0.1,k_max=10"
_EVEN = stated("even grid on k from 0.1 to 10, values starting from zero")
_SQUARE, _BRENT = stated("stop at h² / 5"), stated("Brent's search over leisure, to 1e-8")
_LARGE_STEPS = (
    stated("even grid on k from 0.1 to 10"),
    inferred("start, stopping rule and Brent's search as in Table 3"),
    inferred("the search starts in the middle of the feasible range"),
)
_PEAKS = (
    "Early iterates are not concave, so this depends on the local peaks at which Brent's search "
    "stops, and he does not say how he starts it. The second table shows how a global search "
    "changes it."
)


def _value_constant(found: Found, printed: str) -> dict[str, Pair]:
    finest = found.rows[-1]
    ours = finest["value_error"] / finest["mesh"] ** 2
    return {"Error in value / h²": size(ours, Printed(printed))}


def _linear(_: Experiment, found: Found) -> Judged:
    finest = found.rows[-1]
    constants = _value_constant(found, "3.8")
    constants["Error in k′ / h"] = size(finest["policy_error"] / finest["mesh"], Printed("0.59"))
    orders = found.order("value_error"), found.order("policy_error")
    return [
        *found.checks(),
        numbers("The constants of convergence", constants.values()),
        finding("The value converges as h², and the policy as h.", orders == (2, 1)),
    ], [in_the_text(constants)]


def _two_variable(this: Experiment, found: Found) -> Judged:
    first, *others = found.columns["value_error"]
    alone = [LINEAR.measure(row, full=False) for row in this.printed]
    in_table_3 = LINEAR.printed[0]["value_error"]
    return [
        *found.checks("value_error"),
        numbers("Largest error in value on the finer grids", others),
        paper_errs(
            "The first error in value, 2.69e-2, is a misprint for Table 3's 3.69e-2.",
            finding(
                "Both maximisations give that one, as they must after the same iterations.",
                not any(
                    digits(x, in_table_3).misses for x in (first.ours, alone[0]["value_error"])
                ),
            ),
            [first],
        ),
        ranking(
            "A second variable adds more than a third to the time.",
            found.rows[-1]["seconds"] > 4 / 3 * alone[-1]["seconds"],
        ),
    ], []


def _patient(_: Experiment, found: Found) -> Judged:
    constants = _value_constant(found, "20")
    checks = [*found.checks(), numbers("The constant of convergence", constants.values())]
    return checks, [in_the_text(constants)]


def _multigrid(this: Experiment, found: Found) -> Judged:
    return [*found.checks(), *this.against(PATIENT, found, "Multigrid saves time.")], []


def _cubic(this: Experiment, found: Found) -> Judged:
    (policy, *policies), (value, *values) = (
        found.columns[f"{x}_error"] for x in ("policy", "value")
    )
    his, linear = this.printed[0], LINEAR.measure(LINEAR.printed[-1], found.run.full)
    exchanged = digits(policy.ours, his["value_error"]), digits(value.ours, his["policy_error"])
    checks = [
        *found.checks("policy_error", "value_error"),
        numbers("Largest error in k′ on the finer grids", policies),
        numbers("Largest error in value on the finer grids", values),
        paper_errs(
            "The two errors of the first row stand in each other's columns.",
            finding(
                "Exchanged, both are ours to the printed digits.",
                not any(cell.misses for cell in exchanged),
            ),
            [policy, value],
        ),
        finding(
            "A spline on 1,000 points is more accurate than straight lines on 10,000.",
            all(found.rows[1][name] < linear[name] for name in ("policy_error", "value_error")),
        ),
    ]
    if found.run.full:
        checks.append(
            ranking("It takes less time too.", found.rows[1]["seconds"] < linear["seconds"])
        )
    return checks, []


def _globally(this: Experiment, found: Found) -> Table:
    names = [name for name in found.columns if name != "seconds"]
    rows: list[list[Value]] = []
    for row in this.printed:
        measured = this.measure(row, found.run.full, search="first-order")
        rows.append([f"{row['points']:,.0f}", *(measured[name] for name in names)])
    columns = ["Points", *(COLUMNS[name] for name in names)]
    return Table("The same with a global search", columns, rows, digits=3)


def _policy_iteration(this: Experiment, found: Found) -> Judged:
    checks = found.checks(why=dict.fromkeys(COLUMNS, _PEAKS))
    if found.run.full:
        small, large = (
            found.rows[at]["seconds"] < LINEAR.measure(this.printed[at], True)["seconds"]
            for at in (0, -1)
        )
        sparse = (
            "His time per iteration grows with the cube of the points, as in inverting a dense "
            "matrix. Ours solves a sparse system."
        )
        checks += [
            ranking("It is faster than value iteration on a small grid.", small),
            ranking("It is slower beyond 1,000 points.", not large, sparse),
        ]
    return checks, [_globally(this, found)]


def _modified(this: Experiment, found: Found) -> Judged:
    plain = replace(LINEAR, changes=this.changes)
    return [
        *found.checks(why={"iterations": _PEAKS}),
        *this.against(plain, found, "It is faster than value iteration."),
    ], [_globally(this, found)]


def _kept_for(steps: int) -> str:
    return f"modified-policy-iteration:{_GRID},interpolation=linear,search=brent,steps={steps}"


LINEAR = Experiment(
    3,
    _MODEL,
    f"vfi:{_GRID},interpolation=linear",
    (_EVEN, _SQUARE, _BRENT),
    _linear,
    either_search=True,
)
PATIENT = replace(LINEAR, number=6, judge=_patient, changes=_PATIENT)
EXHIBITS = [
    LINEAR.exhibit(
        "value iteration, linear interpolation",
        "Ten times the points cut the value's error a hundredfold and the policy's tenfold, as the "
        "theory says. Each refinement also costs ninety more iterations.",
    ),
    Experiment(
        5,
        _MODEL,
        f"{LINEAR.method},maximisation=two-variable",
        (_EVEN, _SQUARE, stated("maximise over work and next capital")),
        _two_variable,
    ).exhibit(
        "two-variable maximisation",
        "Searching over work as well as capital gives the numbers of Table 3 again. It only "
        "takes longer, so it pays to use the static first-order condition. He calls a library's "
        "optimiser. We nest a search over work in the first-order condition for capital, and time "
        "that against the same condition alone, not against Table 3's slower Brent search.",
    ),
    PATIENT.exhibit(
        "a discount factor of 0.99",
        "Iterations and the value's error both grow fivefold, like 1 / (1 − β). The policy's error "
        "hardly changes.",
    ),
    replace(
        PATIENT,
        number=7,
        method=f"{LINEAR.method},multigrid=true,first_points=100",
        settings=(
            *LINEAR.settings,
            stated("grids of 100, 1,000 and 10,000 points in turn"),
            inferred("the count leaves out the first grid"),
        ),
        judge=_multigrid,
        by_row={10_000: {"second_points": 1000}},
        counted="iterations_after_first",
    ).exhibit(
        "multigrid",
        "Each grid starts from the solution on a coarser one. No iteration is saved: with the 460 "
        "of the first grid, ours add up to those of Table 6, while his add up to 13 more. But most "
        "of them are now made where they are cheap.",
    ),
    Experiment(
        8,
        _MODEL,
        f"vfi:{_GRID},interpolation=cubic,search=brent",
        (_EVEN, stated("stop at h⁴ / 5"), _BRENT, inferred("not-a-knot ends")),
        _cubic,
        quick_rows=2,
    ).exhibit(
        "cubic splines",
        "A hundred points with a cubic spline give a better policy than ten thousand with straight "
        "lines. The value's error falls with the fourth power of the mesh. The policy's stops "
        "at the precision of Brent's search. His stops too, but about ten times higher.",
    ),
    Experiment(
        9,
        _MODEL,
        f"vfi:{_GRID},interpolation=schumaker,search=brent",
        (
            _EVEN,
            stated("stop at h³ / 5"),
            _BRENT,
            inferred("slopes at the nodes from central differences"),
            fitted("the last row stops at h⁴ / 5"),
        ),
        by_row={10_000: {"mesh_power": 4}},
        quick_rows=2,
    ).exhibit(
        "shape-preserving splines",
        "Schumaker's parabolas keep the value concave, at the price of one order of convergence "
        "against cubics. They still beat straight lines by far. His last row has the iterations of "
        "the cubic's stopping rule, not of the one that he states.",
    ),
    Experiment(
        10, _MODEL, f"policy-iteration:{_GRID},search=brent", _LARGE_STEPS, _policy_iteration
    ).exhibit(
        "policy iteration",
        "A handful of iterations replace hundreds. L is the largest ratio of an iterate's error to "
        "the square of the one before. It tends to grow with the grid, but erratically, for him as "
        "for us.",
    ),
    Experiment(
        11, _MODEL, _kept_for(65), (stated("65 periods per policy"), *_LARGE_STEPS), _modified
    ).exhibit(
        "modified policy iteration",
        "Keeping each policy for 65 periods gets nearly all of policy iteration's gain, and no "
        "linear system is solved. His policy errors on the finer grids are below those of Table 3, "
        "although both methods have the same fixed point.",
    ),
    Experiment(
        12,
        _MODEL,
        _kept_for(250),
        (stated("250 periods per policy"), *_LARGE_STEPS),
        _modified,
        _PATIENT,
    ).exhibit(
        "modified policy iteration at β = 0.99",
        "A more patient planner needs longer runs of each policy, here 250 periods. The number of "
        "maximisations stays near ten, against up to 1,379 in Table 6.",
    ),
]
