"""What a rule depends on, by names that a reader knows, and where its constraints bind."""

import re

import numpy as np

from growthlab.solvers.arrays import Array, Mask
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.equations.rules import StepRule
from growthlab.solvers.numerics.symbolic.expressions import symbols, walk


def coordinates(model: EquationModel) -> dict[str, int]:
    """Such as "k(-1)" and "e", each with its row among last period's states and today's shocks."""
    system, found = model.system, {}
    for row, state in enumerate(system.states):
        if dated := re.fullmatch(r"(\w+)(?:\((-?\d+)\))?", system.names[state]):
            found[f"{dated[1]}({int(dated[2] or 0) - 1})"] = row
    return found | {name: len(system.states) + n for n, name in enumerate(model.shocks)}


def long_name(model: EquationModel, name: str) -> str:
    declared = model.system.contents.declared.get(name.partition("(")[0])
    return "" if not declared or declared.long_name == declared.name else declared.long_name


def described(model: EquationModel, name: str, room: int = 60) -> str:
    """As in "Consumption (c)" and "Capital, k(-1)"."""
    if not (words := long_name(model, name)):
        return name
    words = words if len(words) <= room else (words[:room].rpartition(" ")[0] or words[:room]) + "…"
    words = words[0].upper() + words[1:]
    return f"{words}, {name}" if "(" in name else f"{words} ({name})"


def binding(rule: StepRule, past: Array, shocks: Array) -> Mask:
    """The points at which some constraint binds."""
    model, system = rule.model, rule.model.system
    with np.errstate(all="ignore"):
        now = rule(past, shocks)
        later = now[system.forward]
        if any(shift == 1 for _, shift in symbols(*(test for test, _ in system.kinks))):
            later = rule(now[system.states], 0 * shocks)[system.forward]
        tests = system.tests(model.inputs(past, now, later, shocks), now.shape[1:])
    first = np.array([_first_branch_binds(model, n) for n in range(len(tests))])[:, None]
    return np.asarray(np.where(first, tests > 0, tests < 0).any(axis=0))


def _first_branch_binds(model: EquationModel, kink: int) -> bool:
    """OccBin says which. Otherwise the binding branch is the constant one; or a
    stock, beside its multiplier; or else the one that does not apply in the steady state."""
    system = model.system
    test, row = system.kinks[kink]
    equation = system.equations[system.origins[row]]
    if {"bind", "relax"} & equation.tags.keys():
        return True
    choices = (node for node in walk([system.residuals[row]]) if node.op == "choose")
    _, *branches = next(node.args for node in choices if node.args[0] is test)

    moving, states = {name for name, _ in system.unknowns}, {system.names[n] for n in system.states}
    first, second = ({name for name, _ in symbols(branch)} & moving for branch in branches)
    if bool(first) != bool(second):
        return not first
    if len(first) == len(second) == 1 and bool(first & states) != bool(second & states):
        return bool(first & states)
    return bool(system.tests(model.rest.resting_inputs)[kink] <= 0)
