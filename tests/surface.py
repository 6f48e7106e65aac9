"""Everything that a program or a link may rely on, as nested dictionaries.

At a release, record it: python tests/surface.py > tests/data/releases/COMMIT.json
"""

import argparse
import dataclasses
import inspect
import json
import warnings

import growthlab as gl
from growthlab.cli import _parser, printing
from growthlab.components.state.display import Display
from growthlab.papers.catalogue import EXHIBITS
from growthlab.solvers.files.settings import SETTINGS, settings_in_use
from growthlab.solvers.methods.registry import METHODS


def surface():
    with warnings.catch_warnings(action="ignore"):
        results = _results()
    return {
        "names": {name: _described(getattr(gl, name)) for name in gl.__all__},
        "results": results,
        "presets": {name: settings_in_use(gl.preset(name)) for name in gl.presets()},
        "methods": {name: _options(METHODS[name]) for name in gl.methods()},
        "commands": _commands(),
        "link": _link(),
        "exhibits": _set(EXHIBITS),
    }


def _set(names):
    return dict.fromkeys(map(str, names), True)


def _arguments(function):
    found = {}
    for place, (name, argument) in enumerate(inspect.signature(function).parameters.items()):
        if name.startswith("_"):
            continue
        variadic = argument.kind in (argument.VAR_KEYWORD, argument.VAR_POSITIONAL)
        found[name] = {"required": argument.default is argument.empty and not variadic}
        if argument.kind is argument.POSITIONAL_OR_KEYWORD:
            found[name]["position"] = place
        if isinstance(argument.default, bool | int | float | str):
            found[name]["default"] = argument.default
    return found


def _described(thing):
    if isinstance(thing, type) and issubclass(thing, Exception):
        return {"bases": _set(base.__name__ for base in thing.__mro__)}
    # A Solution comes from `solve`; nobody builds one.
    return {} if thing is gl.Solution else {"arguments": _arguments(thing)}


def _members(thing, names=None):
    names = names or [name for name in dir(thing) if not name.startswith("_")]
    members = {name: getattr(thing, name) for name in names if hasattr(thing, name)}
    return {
        name: {"arguments": _arguments(member)} if inspect.ismethod(member) else {}
        for name, member in members.items()
    }


def _results():
    """What the documentation names on each result, and the columns of each table."""
    model, shock = gl.preset("notes-markov"), gl.AR1(0.9, 0.01)
    solution = gl.solve(model, "chebyshev")
    parameters = [field.name for field in dataclasses.fields(model)]
    return {
        "model": _members(model, [*parameters, "replace", "steady_state"]),
        "steady_state": _members(model.steady_state),
        "AR1": _members(shock, ["rho", "sigma", "std", "mean", "discretize"]),
        "MarkovChain": _members(model.shock, ["values", "transition", "std", "mean", "rho"]),
        "Scenario": _members(gl.Scenario(model)),
        "solution": _members(solution),
        "domain": _members(solution.domain),
        "policy": _members(solution.policy(2.0, model.shock.values[0])),
        "returns": _members(gl.returns(solution, 2.0, model.shock.values[0])),
        "stationary_distribution": _members(gl.stationary_distribution(solution)),
        "santos_bounds": _members(gl.santos_bounds(solution)),
        "den_haan_marcet": _members(gl.den_haan_marcet(solution, 5, 50)),
        "details": {
            method: _set(gl.solve(model, method).details)
            for method in ("reference", "perturbation", "chebyshev", "egm", "policy-iteration")
        },
        "euler_norms": _set(gl.euler_norms(solution)),
        "moments": _set(gl.moments(solution)),
        "simulate": _set(gl.simulate(solution, 5)),
        "impulse_response": _set(gl.impulse_response(solution)),
        "compare": _set(gl.compare(model, ["egm"])),
        "sweep": _set(gl.sweep(model, ["egm"])),
        "monte_carlo": _set(gl.monte_carlo(model, "egm", 1)),
        "cheapest_settings": _set(gl.cheapest_settings(model, ["egm"], 1)),
        "solve --json": _set(json.loads(printing.as_json(solution))),
    }


def _options(method):
    return {
        option.name: {"choices": _set(option.choices)}
        if option.choices
        else {"at least": option.bounds[0], "at most": option.bounds[1]}
        for option in method.options
    }


def _commands():
    (commands,) = (a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    return {
        name: _set(flag for action in parser._actions for flag in action.option_strings)
        for name, parser in commands.choices.items()
    }


def _link():
    display = {name: _set(getattr(Display.param[name], "objects", ())) for name in Display.names()}
    return display | {name: _set(setting.choices) for name, setting in SETTINGS.items()}


if __name__ == "__main__":
    print(json.dumps(surface(), separators=(",", ":"), sort_keys=True))
