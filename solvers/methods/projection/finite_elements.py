"""Finite elements: time iteration with a multiplier, and Galerkin with a penalty.

The unknowns are the policy's values at the nodes, and it is piecewise linear in capital between
them. R is the Euler residual of `residuals`. Source: Christiano and Fisher (2000), appendix C.

Collocation (C.1). Given tomorrow's policy, solve R = 0 at each node for today's control and, with
a floor on investment, for log q at zero investment. The result is tomorrow's policy in the next
round. It stops when no value moves by more than the tolerance.

Galerkin (C.2). Newton's method solves, to the tolerance and for the tent function w_n of each node,

    integral of w_n(k, z) R(k, z) = 0.

A fine on disinvestment stands for the floor (see `Penalised`). It is raised, and the system solved
again from the last solution, until disinvestment is at most the share `violation` of output.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.declaration import (
    Method,
    OnEquations,
    Option,
    choice,
    max_iterations,
    tolerance,
)
from growthlab.solvers.methods.expectations.expectation_rule import ExpectationRule
from growthlab.solvers.methods.projection.residuals import Conditions, EulerSystem
from growthlab.solvers.methods.shared.correction import Design
from growthlab.solvers.methods.shared.domain import DOMAIN_OPTIONS, capital_axis, chosen_domain
from growthlab.solvers.methods.shared.first_guess import Guess
from growthlab.solvers.methods.shared.formulations import (
    FittedRule,
    Formulation,
    Penalised,
    policy_functions,
)
from growthlab.solvers.methods.shared.global_solve import REACH, global_refusal, solve_globally
from growthlab.solvers.methods.shared.quadrature import QUADRATURE, solver_quadrature
from growthlab.solvers.methods.shared.start import START, Start
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.protocol import Domain, Model, tail_shift
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.numerics.bases import (
    Axis,
    Indicators,
    LocalBasis,
    Tents,
    interpolating_basis,
)
from growthlab.solvers.numerics.fixed_point import fixed_point
from growthlab.solvers.numerics.krylov import Operator
from growthlab.solvers.numerics.newton import Iterate, newton
from growthlab.solvers.numerics.roots import falling_root
from growthlab.solvers.numerics.spaces import LocalSpace
from growthlab.solvers.numerics.weighting import element_quadrature
from growthlab.solvers.progress import Budget
from growthlab.solvers.solution import Outcome

MAX_NODES = 30_000
_STRETCH = 1.5  # the outermost elements are about cosh of this times the size of the central ones
_MEMORY = 12  # iterates mixed: fewer iterations against dearer ones
_NEWTON_STEPS, _HALVINGS = 25, 8  # few, since a failure is met by a gentler penalty or the pilot
_FEW_SHOCKS, _FEW_NODES = 5, 2000  # up to both, factorising the Jacobian beats iterating on it
_PENALTY_GROWTH = 30.0  # per solve: fewer solves against a closer start for each
_LEAST_GROWTH = 1.2  # a failure at this factor or less is final, as smaller rises would crawl


def solve_collocation(model: Model, **options: Any) -> Outcome:
    domain, warnings = chosen_domain(model, options)
    space, formulation = _space(model, domain, options), policy_functions(model)
    if isinstance(space.shock, Tents):  # both functions are smooth in z, so cubics pay
        space = LocalSpace(space.capital, interpolating_basis(space.shock.nodes))
    nodes = Conditions(space.capital.nodes, space.shock.nodes)
    system = EulerSystem(formulation, space, nodes, solver_quadrature(model, options["quadrature"]))
    k, z = system.k, system.z

    def one_period_earlier(later: Array) -> Array:
        tomorrow = space.curves(later, system.z_next)

        def gap(control: Array) -> Array:
            today = model.from_control(k, z, control)
            return system.gap(today.k_next, today.log_marginal_utility, tomorrow)

        functions = [falling_root(gap, later[0], -1.0, options["tolerance"] / 10)]
        if model.constrained:
            functions.append(-model.curvature * gap(np.zeros(later[0].shape)))
        return np.array(functions)

    budget = Budget(options["max_iterations"])
    budget.rule_from = lambda values: FittedRule(formulation, space, values)
    start, memory = Start(model, options["start"]), _MEMORY if options["acceleration"] else 0

    def attempt(guess: Guess) -> Outcome:
        values = formulation.values_for(k, z, guess(k, z))
        result = fixed_point(one_period_earlier, values, options["tolerance"], budget, memory)
        rule, details = budget.rule_from(result.x), {"capital_nodes": space.capital.nodes}
        return Outcome(rule, domain, budget.used, result.failure, warnings, details)

    return start.charged(start.solve(attempt, budget))


def solve_galerkin(model: Model, **options: Any) -> Outcome:
    domain, warnings = chosen_domain(model, options)
    space, budget = _space(model, domain, options), Budget(options["max_iterations"])
    (k, by_capital), (z, by_shock) = _test_functions(space.capital), _test_functions(space.shock)
    conditions = Conditions(k, z, sparse.kron(by_capital, by_shock, "csr"))
    quadrature = solver_quadrature(model, options["quadrature"])
    shocks = space.shock.size  # without any, the factorisation does not fill in
    large = shocks > _FEW_SHOCKS or (shocks > 1 and space.active.size > _FEW_NODES)
    unmixing = _unmixing(space) if large else None

    def rule(penalty: float, x: Array) -> FittedRule:
        formulation = (
            Penalised(model, penalty, enforce=True) if model.constrained else Formulation(model)
        )
        return FittedRule(formulation, space, x.reshape(1, *space.active.shape))

    def solve(penalty: float, start: Array) -> Iterate:
        formulation = Penalised(model, penalty) if penalty else Formulation(model)
        budget.rule_from = lambda x: rule(penalty, x)
        system = EulerSystem(formulation, space, conditions, quadrature)
        limits = options["tolerance"], budget, _NEWTON_STEPS, _HALVINGS
        return newton(system, start.ravel(), *limits, preconditioner=unmixing)

    def attempt(guess: Guess) -> Outcome:
        penalties, growth = [1.0 if model.constrained else 0.0], _PENALTY_GROWTH
        result = solve(penalties[0], guess(space.capital.nodes[:, None], space.shock.nodes))
        while model.constrained and result.failure is None:
            if result.x.max() / (1 + penalties[-1]) <= options["violation"]:
                break
            stricter = solve(penalties[-1] * growth, result.x)
            if stricter.failure is not None and growth > _LEAST_GROWTH and not budget.exhausted:
                growth **= 0.5
            else:
                result = stricter
                penalties.append(penalties[-1] * growth)
        details = {
            "capital_nodes": space.capital.nodes,
            "penalties": tuple(filter(None, penalties)),
        }
        return Outcome(
            rule(penalties[-1], result.x), domain, budget.used, result.failure, warnings, details
        )

    start = Start(model, options["start"])
    # Under such risk the log-linear rule seldom does, and finding that out takes many costly steps.
    hard = model.constrained and tail_shift(model) > 1
    return start.charged(start.solve(attempt, budget, needs_pilot=hard))


def _space(model: Model, domain: Domain, options: dict[str, Any]) -> LocalSpace:
    process, axis = model.process, capital_axis(model, domain)
    crowded = options["spacing"] == "unequal" and model.capital_bounds is None
    capital = _nodes(axis, options["points"], model.steady_state.k if crowded else None)
    shock: LocalBasis
    if isinstance(process, MarkovChain):
        shock = Indicators(process.states)
    else:
        shock = Tents(
            _nodes(
                Axis(domain.z_min, domain.z_max), options["shock_points"], 0.0 if crowded else None
            )
        )
    if len(capital) * shock.size > MAX_NODES:
        raise InputError(
            f"{len(capital):,} x {shock.size} nodes are more than the limit, {MAX_NODES:,}."
        )
    return LocalSpace(Tents(capital, log=axis.scale == "log"), shock)


def _nodes(axis: Axis, count: int, centre: float | None) -> Array:
    """Evenly spaced, or closest together around `centre`."""
    if centre is None:
        return axis.grid(count)
    middle, scale = np.clip(axis.to_unit(np.array(centre)), -1, 1), np.sinh(_STRETCH)
    low, high = np.arcsinh((np.array([-1, 1]) - middle) * scale)
    return axis.from_unit(middle + np.sinh(np.linspace(low, high, count)) / scale)


def _unmixing(space: LocalSpace) -> Operator:
    """The inverse of the tents' overlaps. What it leaves of the Jacobian is close to one minus a
    discounted transition, which takes as many iterations on a fine grid as on a coarse one."""

    def overlaps(basis: LocalBasis) -> Any:
        points, tests = _test_functions(basis)
        first, weights = basis.stencil(points)
        tents = [
            sparse.csr_array((w, (np.arange(len(points)), first + n)), (len(points), basis.size))
            for n, w in enumerate(weights)
        ]
        return sparse.csc_array(tests @ sum(tents[1:], tents[0]))

    capital = splu(overlaps(space.capital), "NATURAL")
    shock = np.linalg.inv(overlaps(space.shock).toarray()).T
    return lambda x: (capital.solve(x.reshape(space.active.shape)) @ shock).ravel()


def _test_functions(basis: LocalBasis) -> tuple[Array, sparse.csr_array]:
    """Quadrature points, and each tent's weighted average over them."""
    if not isinstance(basis, Tents):
        return basis.nodes, sparse.eye_array(basis.size, format="csr")
    points, weights = element_quadrature(basis.nodes, 2)
    first, (left, right) = basis.stencil(points)
    places = np.concatenate([first, first + 1]), np.tile(np.arange(len(points)), 2)
    tests = sparse.csr_array((np.concatenate([left * weights, right * weights]), places))
    return points, sparse.diags_array(1 / tests.sum(axis=1)) @ tests


def _options(points: int, shock_points: int) -> tuple[Option, ...]:
    return (
        Option(
            "points",
            "Capital nodes",
            "Element corners in capital; for a model file, in each state.",
            int,
            None,
            (2, 10_000),
            usual=points,
        ),
        Option(
            "shock_points",
            "Shock nodes",
            "Element corners in an AR(1) shock.",
            int,
            shock_points,
            (2, 101),
        ),
        choice(
            "spacing",
            "Elements",
            "Unequal elements are smallest around the steady state; equal ones are so in log k.",
            "unequal",
            "equal",
            advanced=True,
        ),
        tolerance(1e-9, "Stop when the equations hold to this share of consumption."),
        QUADRATURE,
        START,
        *DOMAIN_OPTIONS,
    )


def solve_equations(
    model: EquationModel, points: int | None, max_iterations: int, **design: Any
) -> Outcome:
    """Time iteration on the expectations, which stay smooth where the rule has a kink."""
    return solve_globally(ExpectationRule, model, Design("grid", points, **design), max_iterations)


FEM_COLLOCATION = Method(
    name="fem-collocation",
    label="FEM collocation",
    idea="Policy and multiplier are piecewise linear. Given tomorrow's, it solves today's "
    "Kuhn-Tucker conditions at every node, and repeats backwards in time until nothing changes.",
    source="Christiano and Fisher (2000), appendix C.1",
    options=(
        *_options(100, 17),
        Option(
            "acceleration",
            "Anderson acceleration",
            "Mix past iterates to converge sooner.",
            bool,
            True,
            advanced=True,
        ),
        max_iterations(5000),
        REACH,
    ),
    on_equations=OnEquations(
        solve_equations, ("points", "quadrature", "reach", "max_iterations"), global_refusal
    ),
    run=solve_collocation,
    refinement=("points", (6, 12, 25, 50, 100, 200, 400)),
)

FEM_GALERKIN = Method(
    name="fem-galerkin",
    label="FEM Galerkin",
    idea="The policy is piecewise linear, and the Euler residual averages to zero against each "
    "tent function: a sparse system for Newton's method. Negative investment is fined, and the "
    "fine rises until the constraint holds.",
    source="Christiano and Fisher (2000), appendix C.2; Aruoba et al. (2003), section 3.3",
    options=(
        *_options(71, 31),
        Option(
            "violation",
            "Violation allowed",
            "The penalty rises until disinvestment is below this share of output.",
            float,
            1e-5,
            (1e-10, 1),
            advanced=True,
        ),
        max_iterations(500),
    ),
    run=solve_galerkin,
    refinement=("points", (6, 12, 25, 50, 100, 200, 400)),
)
