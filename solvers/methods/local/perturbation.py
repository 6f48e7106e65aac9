"""Perturbation of any order.

`taylor_policy` states the algorithm, and `pruning` the pruned simulation.
"""

from functools import partial

from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.declaration import Method, Option, choice, growth_models_only
from growthlab.solvers.methods.local.pruning import pruned_path
from growthlab.solvers.methods.local.taylor_policy import expand
from growthlab.solvers.methods.shared.domain import automatic_domain
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.solution import Outcome


def solve_perturbation(model: GrowthModel, order: int, variables: str, pruning: bool) -> Outcome:
    if pruning and model.constrained:
        raise InputError(
            "Pruning follows a linear recursion, which cannot respect i ≥ 0. Turn it off."
        )
    rule = expand(model, order, logs=variables == "logs")
    details = {"coefficients": rule.coefficients, "powers": rule.basis.powers}
    path = partial(pruned_path, rule) if pruning else None
    return Outcome(
        rule, automatic_domain(model), order, None, local_warnings(model), details, path=path
    )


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
    ),
    run=solve_perturbation,
    refusal=growth_models_only,
    refinement=("order", (1, 2, 3, 4, 5, 6, 7)),
)
