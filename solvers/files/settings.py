"""A model as flat named settings: the form that sliders and command-line flags share."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from growthlab.solvers.errors import InputError, unknown_name
from growthlab.solvers.files.chain_table import parse_chain, spell_chain
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.growth.neoclassical import GrowthModel, is_neoclassical
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.models.shocks import AR1, MarkovChain, Shock, TwoState
from growthlab.solvers.numerics.chains import DISCRETIZATIONS
from growthlab.solvers.text import known_name, parse_value


@dataclass(frozen=True)
class Setting:
    """`slider` is (start, end, step); typed values may go beyond it."""

    label: str
    help: str
    kind: type = float
    slider: tuple[float, float, float] | None = None
    choices: tuple[str, ...] = ()


SHOCK_SETTINGS = {
    "none": (),
    "two-state": ("rho", "sigma"),
    "ar1": ("rho", "sigma"),
    "discretized": ("rho", "sigma", "chain_states", "chain_method"),
    "chain": ("chain",),
}
SETTINGS = {
    "beta": Setting(
        "Discount factor β",
        "How much next period counts against this one.",
        slider=(0.85, 0.999, 0.001),
    ),
    "gamma": Setting(
        "Risk aversion γ", "The curvature of utility; 1 is log utility.", slider=(0.2, 50, 0.1)
    ),
    "alpha": Setting(
        "Capital share α", "The elasticity of output in capital.", slider=(0.05, 0.6, 0.01)
    ),
    "delta": Setting(
        "Depreciation δ", "The share of capital that wears out each period.", slider=(0, 1, 0.005)
    ),
    "consumption_share": Setting(
        "Consumption share s",
        "The weight of consumption against leisure. At 1, labour is fixed.",
        slider=(0.15, 1, 0.01),
    ),
    "tfp": Setting("Productivity level A", "It only rescales quantities.", slider=(0.1, 20, 0.1)),
    "irreversible": Setting("Irreversible investment", "Investment cannot be negative.", bool),
    "shock": Setting(
        "Shock", "The process of log productivity z.", str, choices=tuple(SHOCK_SETTINGS)
    ),
    "rho": Setting("Persistence ρ", "The autocorrelation of z.", slider=(-0.9, 0.99, 0.01)),
    "sigma": Setting(
        "Shock size σ",
        "For two states, z is -σ or +σ. For an AR(1), the innovation's standard deviation.",
        slider=(0, 0.7, 0.001),
    ),
    "chain_states": Setting(
        "States", "The size of the chain that stands for the AR(1).", int, (2, 25, 1)
    ),
    "chain_method": Setting(
        "Discretization", "How the chain is built.", str, choices=tuple(DISCRETIZATIONS)
    ),
    "chain": Setting(
        "Markov chain",
        "A row per state: its log productivity z, then its probability of moving to each state.",
        str,
    ),
}
_PARAMETERS = ("beta", "gamma", "alpha", "delta", "consumption_share", "tfp", "irreversible")
_SHOCK_DEFAULTS = {
    "rho": 0.9,
    "sigma": 0.02,
    "chain_states": 7,
    "chain_method": "rouwenhorst",
    "chain": "-0.1 0.9 0.1\n0.1 0.1 0.9",
}


def settings_of(model: GrowthModel) -> dict[str, Any]:
    """Every setting; those that the model's shock does not use have their defaults."""
    settings = {name: getattr(model, name) for name in _PARAMETERS} | _SHOCK_DEFAULTS
    match model.shock:
        case None:
            settings["shock"] = "none"
        case TwoState(rho, sigma):
            settings.update(shock="two-state", rho=rho, sigma=sigma)
        case AR1(rho, sigma):
            settings.update(shock="ar1", rho=rho, sigma=sigma)
        case MarkovChain(values, _origin=(AR1(rho, sigma), method)):
            settings.update(shock="discretized", rho=rho, sigma=sigma)
            settings.update(chain_states=max(len(values), 2), chain_method=method)
        case MarkovChain() as chain:
            settings.update(shock="chain", chain=spell_chain(chain))
    return settings


def settings_in_use(model: Model) -> dict[str, Any]:
    """The settings that make up the model. The chaotic model has none."""
    if not is_neoclassical(model):
        return {}
    settings = settings_of(model)
    return {name: settings[name] for name in relevant_settings(settings["shock"])}


def slider_range(name: str, shock: str) -> tuple[float, float, float]:
    """A shock of 0.7 suits two states; as the innovation of an AR(1) it would be absurd."""
    if name == "sigma" and shock != "two-state":
        return 0, 0.25, 0.001
    slider = SETTINGS[name].slider
    assert slider is not None
    return slider


def relevant_settings(shock: str) -> tuple[str, ...]:
    return (*_PARAMETERS, "shock", *SHOCK_SETTINGS[shock])


def typed_setting(name: str, value: Any) -> Any:
    """A setting's value from text as people type it, or from a value of the right kind."""
    setting = SETTINGS[name]
    if setting.choices:
        spelt = re.sub("[()]", "", value) if isinstance(value, str) else value
        return known_name(name, spelt, setting.choices)
    if name != "chain":
        return parse_value(name, value, setting.kind) if isinstance(value, str) else value
    if isinstance(value, list) and all(isinstance(row, list) for row in value):
        # An array has no row numbers, so a decimal point marks its whole numbers as values.
        rows = ([f"{x}.0" if type(x) is int else str(x) for x in row] for row in value)
        return "\n".join(map("\t".join, rows))
    return str(value)


def model_from(settings: Mapping[str, Any]) -> GrowthModel:
    return GrowthModel(**{name: settings[name] for name in _PARAMETERS}, shock=_shock(settings))


def changed(model: Model, changes: Mapping[str, Any]) -> Model:
    """`model` with some settings changed. A change that would have no effect is an error."""
    if not is_neoclassical(model):
        if changes:
            raise InputError(f"The chaotic model has no parameter to change: {', '.join(changes)}.")
        return model
    if "chain" in changes:
        changes = {"shock": "chain", **changes}
    settings = settings_of(model) | dict(changes)
    for name in changes.keys() - SETTINGS.keys():
        raise unknown_name("setting", name, SETTINGS)
    result = model_from(settings)
    for name in changes.keys() & _SHOCK_DEFAULTS.keys() - set(SHOCK_SETTINGS[settings["shock"]]):
        raise InputError(f"{name} has no effect when the shock is {settings['shock']!r}.")
    return result


def with_texts(model: Any, texts: Mapping[str, str], sizes: Mapping[str, str]) -> Any:
    """A model of either kind, with parameters and sizes of shocks as they were typed."""
    if isinstance(model, EquationModel):
        values = {name: parse_value(name, text, float) for name, text in texts.items()}
        return model.replace(
            {name: parse_value(name, text, float) for name, text in sizes.items()}, **values
        )
    if sizes.keys() - {"e"}:
        raise InputError("The growth family has one shock, e, whose size is sigma.")
    named = {known_name("setting", name, SETTINGS): text for name, text in texts.items()}
    named |= {"sigma": sizes["e"]} if sizes else {}
    return (
        changed(model, {name: typed_setting(name, x) for name, x in named.items()})
        if named
        else model
    )


def _shock(settings: Mapping[str, Any]) -> Shock:
    kind = settings["shock"]
    if kind not in SHOCK_SETTINGS:
        raise unknown_name("shock", kind, SHOCK_SETTINGS)
    if kind == "none":
        return None
    if kind == "chain":
        return parse_chain(settings["chain"])
    if kind == "two-state":
        return TwoState(settings["rho"], settings["sigma"])
    process = AR1(settings["rho"], settings["sigma"])
    if kind == "ar1":
        return process
    return process.chain(settings["chain_states"], settings["chain_method"])
