"""What the page's controls need to know of a model file. A worker makes it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.methods.registry import METHODS
from growthlab.solvers.models.equations.coordinates import coordinates, described, long_name
from growthlab.solvers.models.equations.model import Recipe

_STEPS = 200  # of a slider, roughly


class Dial(NamedTuple):
    """A parameter or the size of a shock. Its slider lies around the file's own value."""

    words: str
    value: float
    slider: tuple[float, float, float]


@dataclass(frozen=True)
class Outline:
    """`variables` and `coordinates` map names to fuller ones, and `refusals` methods to reasons."""

    parameters: Mapping[str, Dial]
    shocks: Mapping[str, Dial]
    variables: Mapping[str, str]
    coordinates: Mapping[str, str]
    refusals: Mapping[str, str]
    has_experiment: bool

    @classmethod
    def of(cls, recipe: Recipe) -> "Outline":
        """If the changed values make no model, it is the file's own, so that they can be mended."""
        try:
            own = Recipe(recipe.source).model()
        except InputError:
            own = recipe.model()
        try:
            model = recipe.model()
        except InputError:
            model = own
        parameters = {
            name: Dial(long_name(model, name), x, _slider(own.parameters.get(name, x)))
            for name, x in model.parameters.items()
        }
        shocks = {
            name: Dial(long_name(model, name), x, _stepped(0, 4 * own.shock_sd[name] or 0.05))
            for name, x in model.shock_sd.items()
        }
        try:
            reasons = {name: method.reason_against(model) for name, method in METHODS.items()}
        except (InputError, SolveError):
            reasons = {}
        return cls(
            parameters,
            shocks,
            {name: described(model, name) for name in model.variables},
            {name: described(model, name, 30) for name in coordinates(model)},
            {name: reason for name, reason in reasons.items() if reason},
            model.system.contents.has_experiment,
        )


def _slider(value: float) -> tuple[float, float, float]:
    """A value below 1 is likely a share or a persistence, and one near 1 a gross rate."""
    size = abs(value)
    if size == 0:
        low, high = -0.5, 0.5
    elif 0.9 < size < 1:
        low, high = max(1 - 6 * (1 - size), 0.3), 1 - (1 - size) / 8
    elif 1 < size < 1.05:
        low, high = 1, 1 + 4 * (size - 1)
    else:
        low, high = size / 4, min(3 * size, 0.99) if size < 1 else 3 * size
    return _stepped(*((-high, -low) if value < 0 else (low, high)))


def _stepped(low: float, high: float) -> tuple[float, float, float]:
    step = float(f"1e{f'{3 * (high - low) / _STEPS:e}'.partition('e')[2]}")
    return float(f"{-(-low // step) * step:.10g}"), float(f"{high // step * step:.10g}"), step
