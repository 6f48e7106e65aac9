"""Santos (1999), section 7: dynamic programming on ever finer grids, Tables 3 and 5 to 21."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from growthlab.figures.sheets import Pair, Sheet, Table, Value
from growthlab.papers.checks import Check, finding, published, within_factor, within_percent
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup
from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.bounds import net_gain
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.solve import solve
from growthlab.solvers.models.growth.neoclassical import GrowthModel, is_neoclassical
from growthlab.solvers.models.growth.presets import preset
from growthlab.solvers.progress import Frame, recording
from growthlab.solvers.solution import policy_of, rule_of

_COLUMNS = {
    "iterations": "Iterations",
    "policy_error": "Largest error in k′",
    "value_error": "Largest error in value",
    "residual": "Largest Euler residual",
    "constant": "Quadratic constant L",
    "seconds": "Seconds (his from 1999)",
}
_QUICK_STATES = 3000
_FLOOR = (
    "His policy errors stop near 2e-6, the limit of a maximiser that compares values; ours solves "
    "the first-order condition and goes on."
)
_SWAPPED = "In the first row his two errors equal ours with the columns exchanged."
_HOWARD = (
    "With steps this large, the count and the final error depend on just where the stopping rule "
    "fires and on how early, non-concave iterates are maximised."
)
_COARSE = "Our multigrid has other coarse grids than his, and solves them more tightly."
_MESH = (
    "The stopping rule depends on a mesh size and a constant that he states only in part, which "
    "matters most on the coarsest grid."
)
_OWN_BOUND = (
    "On the finest grid the printed error in value is 76 h², although his text says that it stays "
    "below 24 h². Ours is 22 h²."
)
_POLYNOMIAL = (
    "His errors stall near 2e-4, where ours go on falling geometrically, as they should for a "
    "smooth rule. He does not give his solver's tolerance."
)


def closed_form(model: GrowthModel, k: Array, z: Array) -> tuple[Array, Array]:
    """Next capital and the value function at delta = 1 and log utility."""
    share, alpha, beta = model.consumption_share, model.alpha, model.beta
    saving, rest = alpha * beta, model.steady_state
    utility = share * math.log(rest.c) + (1 - share) * math.log(1 - rest.l)
    by_state = alpha * np.log(k / rest.k) + z / (1 - beta * model.process.rho)
    value = utility / (1 - beta) + share * by_state / (1 - saving)
    return saving * model.output(k, z, rest.l), value


@dataclass(frozen=True)
class _Experiment:
    """One of his tables. `why` explains the columns in which ours is known to differ."""

    number: int
    preset: str
    method: str
    beta: float | None = None
    why: Mapping[str, str] = field(default_factory=dict)

    @property
    def changes(self) -> dict[str, float]:
        return {} if self.beta is None else {"beta": self.beta}

    def choice(self, row: dict[str, Any]) -> MethodChoice:
        choice, points = MethodChoice.of(self.method), int(row["points"])
        if choice.name == "pea-collocation":
            return MethodChoice.of((choice.name, {"degree": points - 1}))
        options = {"points": points, "start": "zero", "stopping": "santos", "spacing": "levels"}
        options["multigrid"] = "multigrid=true" in self.method
        if self.preset != "santos-chaotic":
            options |= {"k_min": 0.1, "k_max": 10}
        if "shock_points" in row:
            options |= {"shock_points": int(row["shock_points"]), "z_max": 0.32}
            options["discretization"] = "quadrature"
        return MethodChoice.of((choice.name, options | choice.options))

    def __call__(self, run: Run) -> Result:
        printed = published(f"santos-table-{self.number}")
        chosen = [
            r
            for r in printed
            if run.full or r["points"] * r.get("shock_points", 1) <= _QUICK_STATES
        ]
        names = [name for name in _COLUMNS if name in printed[0]]
        rows: list[list[Value]] = []
        columns: dict[str, list[Pair]] = {name: [] for name in names}
        for row in run.each(chosen, "Grid"):
            measured = self._measure(row)
            for name in names:
                columns[name].append(Pair(measured[name], row[name]))
            size = " × ".join(
                f"{row[key]:,.0f}" for key in ("points", "shock_points") if key in row
            )
            rows.append([size, *(columns[name][-1] for name in names)])
        table = Table("", ["Points", *(_COLUMNS[name] for name in names)], rows, digits=3)
        setting = "All of the paper's grids."
        if len(chosen) < len(printed):
            setting = f"Quick: without the grids of more than {_QUICK_STATES:,} points."
        return Result(Sheet(tables=[table]), self._checks(columns), setting)

    def _measure(self, row: dict[str, Any]) -> dict[str, float]:
        model, choice = preset(self.preset).replace(**self.changes), self.choice(row)
        options = choice.options
        if "shock_points" in row and "linear" in self.method:
            options["tolerance"] = row["mesh"] ** 2
        with recording() as frames:
            solution = solve(model, choice.name, **options)
        counts = solution.details.get("iterations_per_grid", [solution.iterations])
        # Under multigrid he leaves the coarsest grid out of the count.
        found = {"seconds": solution.seconds, "iterations": sum(counts[1:] or counts)}
        if not is_neoclassical(model):
            k = np.linspace(0, 1, 1001 if choice.name != "vfi" else int(row["points"]))
            k_next = policy_of(solution, k).k_next
            residual = net_gain(model, rule_of(solution), k, 0 * k, k_next)
            inside = (k_next > 0) & (k_next < 1)  # at a corner the equation need not hold
            found["policy_error"] = np.abs(k_next - 4 * k * (1 - k)).max()
            return found | {"residual": np.abs(residual[inside]).max()}
        k, z = solution.details["capital_nodes"][:, None], solution.details["shock_nodes"]
        k_next, value = closed_form(model, k, z)
        found["policy_error"] = np.abs(policy_of(solution, k, z).k_next - k_next).max()
        found["value_error"] = np.abs(solution.value(k, z) - value).max()
        return found | ({"constant": _quadratic_constant(frames)} if "constant" in row else {})

    def _checks(self, columns: dict[str, list[Pair]]) -> list[Check]:
        checks = []
        for name, pairs in columns.items():
            label, why = _COLUMNS[name], self.why.get(name, "")
            if name == "iterations":
                checks.append(within_percent(label, pairs, 15, why))
            elif name not in ("seconds", "constant"):
                checks.append(within_factor(label, pairs, 2, why))
        errors = [pair.ours for pair in columns.get("policy_error", [])]
        if len(errors) > 1:
            checks.append(
                finding("The finest setting is the most accurate.", errors[-1] == min(errors))
            )
        elif "multigrid=true" in self.method:
            row = published(f"santos-table-{self.number}")[0]
            plain = _Experiment(
                self.number, self.preset, self.method.replace("true", "false"), self.beta
            )
            fewer = columns["iterations"][0].ours < plain._measure(row)["iterations"]
            checks.append(finding("Multigrid needs fewer iterations on the fine grid.", fewer))
        return checks

    def exhibit(self, subject: str, commentary: str) -> Exhibit:
        choice = self.choice(published(f"santos-table-{self.number}")[0])
        setup = Setup(self.preset, [str(choice), "reference"], "accuracy", self.changes)
        return Exhibit(f"santos-table-{self.number}", subject, commentary, self, setup)


def _quadratic_constant(frames: list[Frame]) -> float:
    """The largest ratio of an iterate's error to the square of the one before."""
    errors = [np.abs(frame.iterate - frames[-1].iterate).max() for frame in frames[:-1]]
    return max(after / before**2 for before, after in itertools.pairwise(errors))


_FIXED, _RANDOM, _CHAOTIC = "santos-deterministic", "santos-stochastic", "santos-chaotic"
_LINEAR, _SHAPE = "vfi:interpolation=linear", "vfi:interpolation=schumaker"
_TWO = f"{_LINEAR},maximisation=two-variable"
_MODIFIED = "modified-policy-iteration:interpolation=linear,steps="


def _why(reason: str) -> dict[str, str]:
    return dict.fromkeys(_COLUMNS, reason)


EXHIBITS = [
    _Experiment(3, _FIXED, _LINEAR).exhibit(
        "value iteration, linear interpolation",
        "Ten times the points cut the value's error a hundredfold and the policy's tenfold, as the "
        "theory says. Each refinement also costs about ninety more iterations.",
    ),
    _Experiment(5, _FIXED, _TWO).exhibit(
        "two-variable maximisation",
        "Searching over labour as well as capital gives the numbers of Table 3 again. It only "
        "takes longer, so it pays to use the static first-order condition.",
    ),
    _Experiment(6, _FIXED, _LINEAR, 0.99).exhibit(
        "a discount factor of 0.99",
        "Iterations and the value's error both grow fivefold, like 1 / (1 − β). The policy's error "
        "does not change.",
    ),
    _Experiment(7, _FIXED, f"{_LINEAR},multigrid=true", 0.99).exhibit(
        "multigrid",
        "Each grid starts from the solution on a coarser one. Compare the iterations with Table 6: "
        "the slow climb from zero is made only once, where it is cheap.",
    ),
    _Experiment(
        8, _FIXED, "vfi:interpolation=cubic", why={"policy_error": _FLOOR, "value_error": _SWAPPED}
    ).exhibit(
        "cubic splines",
        "A hundred points with a cubic spline give a better policy than ten thousand with straight "
        "lines. The value's error falls with the fourth power of the mesh.",
    ),
    _Experiment(9, _FIXED, _SHAPE, why=_why(_FLOOR)).exhibit(
        "shape-preserving splines",
        "Schumaker's parabolas keep the value concave, at the price of one order of convergence "
        "against cubics. They still beat straight lines by far.",
    ),
    _Experiment(10, _FIXED, "policy-iteration", why=_why(_HOWARD)).exhibit(
        "policy iteration",
        "A handful of iterations replace hundreds. His times explode with the grid because he "
        "inverts a dense matrix; with a sparse one they hardly grow.",
    ),
    _Experiment(11, _FIXED, f"{_MODIFIED}65", why=_why(_HOWARD)).exhibit(
        "modified policy iteration",
        "Keeping each policy for 65 periods gets nearly all of policy iteration's gain. No linear "
        "system is solved.",
    ),
    _Experiment(12, _FIXED, f"{_MODIFIED}250", 0.99, why=_why(_HOWARD)).exhibit(
        "modified policy iteration at β = 0.99",
        "A more patient planner needs longer runs of each policy, here 250 periods. The number of "
        "maximisations stays near ten, against a thousand in Table 6.",
    ),
    _Experiment(13, _CHAOTIC, _LINEAR).exhibit(
        "the chaotic model, linear interpolation",
        "With β near 0.01 the iteration is over in a few steps. The Euler residual is about as "
        "large as the policy's error, so it is a fair guide where the truth is unknown.",
    ),
    _Experiment(14, _CHAOTIC, _SHAPE, why=_why(_FLOOR)).exhibit(
        "the chaotic model, splines",
        "Splines gain two digits or more on the same grids. Residual and error again move "
        "together.",
    ),
    _Experiment(15, _CHAOTIC, "pea-collocation", why=_why(_POLYNOMIAL)).exhibit(
        "the chaotic model, PEA collocation",
        "A dozen polynomial terms match a grid of a thousand points. Chaos in the path does no "
        "harm, because the rule itself is smooth.",
    ),
    _Experiment(16, _RANDOM, _LINEAR, why={"value_error": _OWN_BOUND}).exhibit(
        "the stochastic model, linear interpolation",
        "The orders of convergence carry over to two states. The value's error is mostly from "
        "stopping early, not from the grid.",
    ),
    _Experiment(17, _RANDOM, _LINEAR, 0.99, why=_why(_MESH)).exhibit(
        "the stochastic model at β = 0.99",
        "As without shocks, patience multiplies the iterations and the value's error by five. The "
        "policy is as accurate as before.",
    ),
    _Experiment(18, _RANDOM, f"{_LINEAR},multigrid=true", 0.99, why=_why(_COARSE)).exhibit(
        "the stochastic model, multigrid",
        "Coarse grids do the slow early work. Compare the iterations with Table 17.",
    ),
    _Experiment(19, _RANDOM, _TWO, why={"value_error": _OWN_BOUND}).exhibit(
        "the stochastic model, two-variable maximisation",
        "The numbers are those of Table 16. Only the time differs.",
    ),
    _Experiment(20, _RANDOM, _SHAPE, why=_why(_MESH)).exhibit(
        "the stochastic model, splines",
        "Shape-preserving splines in capital and cubics in the shock gain one to three digits on "
        "Table 16. The tighter stopping rule that they deserve costs more iterations.",
    ),
    _Experiment(21, _RANDOM, f"{_SHAPE},multigrid=true", why=_why(_COARSE)).exhibit(
        "the stochastic model, multigrid with splines",
        "Multigrid keeps the accuracy of Table 20 and saves iterations on the fine grid. It is his "
        "best form of dynamic programming.",
    ),
]
