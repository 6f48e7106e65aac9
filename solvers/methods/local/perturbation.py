"""Perturbation of any order.

`taylor_policy` states the algorithm, `pruning` the pruned simulation, and `recentring` the
expansion about a simulated mean.
"""

import dataclasses
from functools import partial

import numpy as np

from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.declaration import (
    Method,
    OnEquations,
    Option,
    choice,
    growth_models_only,
)
from growthlab.solvers.methods.local.expansion import expansion
from growthlab.solvers.methods.local.pruning import pruned_path
from growthlab.solvers.methods.local.recentring import recentred
from growthlab.solvers.methods.local.taylor_policy import K, expand
from growthlab.solvers.methods.local.taylor_rule import TaylorRule
from growthlab.solvers.methods.shared.domain import automatic_domain
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.solution import Outcome

_ILL_CONDITIONED = 1000  # its square, at order 2, takes half of the digits that there are


def solve_perturbation(
    model: GrowthModel,
    order: int,
    variables: str,
    pruning: bool,
    consumption: str,
    centre: str,
    sample_periods: int,
    sample_seed: int,
) -> Outcome:
    if pruning and model.constrained:
        raise InputError(
            "Pruning follows a linear recursion, which cannot respect i ≥ 0. Turn it off."
        )
    logs, iterations, failure = variables == "logs", order, None
    if centre == "steady-state":
        rule = expand(model, order, logs)
    elif order > 1 or pruning:
        raise InputError(
            "Only the linear rule can be expanded about the simulated mean: use order=1, without "
            "pruning."
        )
    else:
        z = model.process.draw(sample_periods, 1, np.random.default_rng(sample_seed))[:, 0]
        rule, iterations, failure = recentred(model, logs, z)
    rule = dataclasses.replace(rule, balanced=consumption == "resource-constraint")
    details = {
        "coefficients": rule.coefficients,
        "powers": rule.basis.powers,
        "central_capital": rule.centre[K],
    }
    path = partial(pruned_path, rule) if pruning else None
    domain, doubts = automatic_domain(model), local_warnings(model)
    return Outcome(rule, domain, iterations, failure, doubts, details, path=path)


def local_warnings(model: GrowthModel) -> tuple[str, ...]:
    """What an expansion about the steady state cannot see in this model."""
    warnings = []
    if model.constrained:
        warnings.append(
            "This rule ignores the constraint: it solves the reversible model and cuts investment "
            "off at zero, so q is always 1."
        )
    process = model.process
    if isinstance(process, MarkovChain) and (process.matrix != process.matrix[0]).any():
        warnings.append(
            "The chain is treated as an AR(1) with the same autocorrelation and average "
            "innovation moments."
        )
    return tuple(warnings)


def expand_equations(model: EquationModel, order: int, variables: str, pruning: bool) -> Outcome:
    logged = (model.steady > 0) & (variables == "logs")
    rule = TaylorRule(model, *expansion(model, order, logged), logged, pruning)
    doubts = ignored_constraints(model)
    if order > 1 and model.linear.amplification > _ILL_CONDITIONED:
        doubts += (
            "The linear rule's slopes are huge and nearly cancel, so rounding spoils the last "
            "digits of higher orders, in any program. Trust about four.",
        )
    return Outcome(rule, None, order, None, doubts)


def ignored_constraints(model: EquationModel) -> tuple[str, ...]:
    if not model.constrained:
        return ()
    system = model.system
    lines = sorted({system.equations[system.origins[row]].place.line for _, row in system.kinks})
    return (
        f"This rule ignores the constraint in line {', '.join(map(str, lines))}: it takes the "
        "regime of the steady state to hold everywhere.",
    )


PERTURBATION = Method(
    name="perturbation",
    label="Perturbation",
    idea="Expands consumption, labour and next capital as Taylor series in capital, the shock "
    "and the size of risk, about the steady state. The derivatives are exact. It is very fast "
    "and very accurate nearby, but sees neither a kink nor the far field.",
    source="Aruoba, Fernández-Villaverde and Rubio-Ramírez (2003), sections 3.1, 3.2 and 3.5",
    options=(
        Option("order", "Order", "Order 1 is the (log-)linear rule.", int, 2, (1, 10)),
        choice("variables", "Variables", "Expand in levels or in logs.", "levels", "logs"),
        Option(
            "pruning",
            "Pruning",
            "Simulate without the terms above the order, so that no path explodes.",
            bool,
            False,
        ),
        choice(
            "consumption",
            "Consumption",
            "Its own Taylor series, which meets the resource constraint only up to the order, or "
            "output less investment.",
            "series",
            "resource-constraint",
            advanced=True,
        ),
        choice(
            "centre",
            "Centre",
            "Where to expand. At order 1 the centre can move to the mean of a simulation, again "
            "and again until it settles.",
            "steady-state",
            "simulated-mean",
            advanced=True,
        ),
        Option(
            "sample_periods",
            "Sample length",
            "The length of the simulation that gives that mean.",
            int,
            10_000,
            (10, 10**6),
            advanced=True,
        ),
        Option(
            "sample_seed",
            "Sample seed",
            "Another seed draws other shocks for it.",
            int,
            0,
            (0, 2**32 - 1),
            advanced=True,
        ),
    ),
    run=solve_perturbation,
    refusal=growth_models_only,
    on_equations=OnEquations(expand_equations, ("order", "variables", "pruning")),
    refinement=("order", (1, 2, 3, 4, 5, 6, 7)),
)
