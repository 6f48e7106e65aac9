"""The calibrations of the five texts, by name."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from growthlab.solvers.errors import unknown_name
from growthlab.solvers.models.growth.chaotic import ChaoticModel
from growthlab.solvers.models.growth.neoclassical import GrowthModel, is_neoclassical
from growthlab.solvers.models.shocks import AR1, TwoState


@dataclass(frozen=True)
class Preset:
    source: str
    label: str
    model: GrowthModel | ChaoticModel


def _christiano_fisher() -> dict[str, Preset]:
    base = GrowthModel(
        beta=1.03**-0.25, gamma=1, alpha=0.3, delta=0.02, irreversible=True, shock=TwoState(0, 0.23)
    )
    persistent = TwoState(0.95, 0.23)
    # The paper's 0.23 is the standard deviation of z, not of its innovation.
    persistent_normal = AR1(0.95, 0.23 * math.sqrt(1 - 0.95**2))
    cases = {
        "1": ("benchmark", base),
        "2": ("high risk aversion", base.replace(gamma=10)),
        "3": ("low capital share", base.replace(alpha=0.05, shock=TwoState(0, 0.0382))),
        "4": ("fast depreciation", base.replace(delta=0.5, shock=TwoState(0, 0.675))),
        "5": ("persistent shock", base.replace(shock=persistent)),
        "6": ("large shock", base.replace(shock=TwoState(0, 0.4))),
        "7": ("curved and persistent", base.replace(gamma=10, alpha=0.1, shock=persistent)),
        "normal": ("Gaussian shock", base.replace(shock=AR1(0, 0.23))),
        "normal-persistent": ("Gaussian AR(1)", base.replace(shock=persistent_normal)),
    }
    return _group("cf", "Christiano and Fisher (2000)", cases)


def _aruoba() -> dict[str, Preset]:
    base = GrowthModel(beta=0.9896, alpha=0.4, delta=0.0196, consumption_share=0.357)
    settings = {
        "benchmark": (2, 0.007),
        "intermediate-1": (10, 0.007),
        "intermediate-2": (50, 0.007),
        "intermediate-3": (2, 0.035),
        "intermediate-4": (10, 0.035),
        "extreme": (50, 0.035),
    }
    cases = {
        name: (f"γ = {gamma}, σ = {sigma}", base.replace(gamma=gamma, shock=AR1(0.95, sigma)))
        for name, (gamma, sigma) in settings.items()
    }
    return _group("afr", "Aruoba, Fernández-Villaverde and Rubio-Ramírez (2003)", cases)


def _judd() -> dict[str, Preset]:
    beta, alpha = 0.95, 1 / 3
    base = GrowthModel(beta=beta, gamma=0.9, alpha=alpha, delta=0, tfp=(1 - beta) / (alpha * beta))
    cases = {
        "deterministic": ("no shock", base),
        "stochastic": ("AR(1) shock", base.replace(shock=AR1(0.8, 0.04))),
    }
    return _group("judd", "Judd (1991)", cases)


def _santos() -> dict[str, Preset]:
    base = GrowthModel(beta=0.95, gamma=1, alpha=0.34, delta=1, consumption_share=1 / 3, tfp=10)
    stochastic = base.replace(shock=AR1(0.9, 0.008))
    cases: dict[str, tuple[str, GrowthModel | ChaoticModel]] = {
        "deterministic": ("closed form", base),
        "stochastic": ("closed form, AR(1)", stochastic),
        "business-cycle": ("δ = 0.05", stochastic.replace(beta=0.99, tfp=1.1, delta=0.05)),
        "chaotic": ("logistic map", ChaoticModel()),
    }
    return _group("santos", "Santos (1999)", cases)


def _lecture_notes() -> dict[str, Preset]:
    base = GrowthModel(beta=0.95, gamma=1.5, alpha=0.3, delta=0.1, shock=AR1(0.8, 0.2))
    two_states = AR1(0.8, 0.2).chain(2, "tauchen-hussey")
    five_states = AR1(0.8, 0.075).chain(5, "tauchen-hussey")
    cases = {
        "markov": ("two states", base.replace(shock=two_states)),
        "ar1": ("AR(1) shock", base),
        "irreversible": ("five states", base.replace(irreversible=True, shock=five_states)),
    }
    return _group("notes", "Lecture notes 9", cases)


def _group(
    prefix: str, source: str, cases: Mapping[str, tuple[str, GrowthModel | ChaoticModel]]
) -> dict[str, Preset]:
    return {f"{prefix}-{name}": Preset(source, *case) for name, case in cases.items()}


PRESETS: dict[str, Preset] = {
    **_christiano_fisher(),
    **_aruoba(),
    **_judd(),
    **_santos(),
    **_lecture_notes(),
    "brock-mirman": Preset(
        "Brock and Mirman (1972)",
        "closed form",
        GrowthModel(beta=0.95, gamma=1, alpha=0.36, delta=1, shock=AR1(0.9, 0.02)),
    ),
}


def presets() -> tuple[str, ...]:
    """The names that `preset` accepts."""
    return tuple(PRESETS)


def preset(name: str) -> GrowthModel | ChaoticModel:
    """The model with a published calibration."""
    if not isinstance(name, str) or name not in PRESETS:
        raise unknown_name("preset", name, PRESETS)
    return PRESETS[name].model


def growth_preset(name: str) -> GrowthModel:
    model = preset(name)
    assert is_neoclassical(model)
    return model
