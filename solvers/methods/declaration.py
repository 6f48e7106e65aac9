"""How a method describes itself. Widgets, command-line flags and docs derive from this."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from growthlab.solvers.errors import InputError, real_number, unknown_name, whole_number
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.solution import Outcome
from growthlab.solvers.text import known_name, parse_value


@dataclass(frozen=True)
class Option:
    """One setting of a method. A default of None means that the method chooses the value."""

    name: str
    label: str
    help: str
    kind: type
    default: Any
    bounds: tuple[float, float] = (0, 0)
    choices: tuple[str, ...] = ()
    advanced: bool = False
    files_only: bool = False
    usual: Any = None  # what an automatic default means in the growth family

    def checked(self, value: Any) -> Any:
        low, high = self.bounds
        if value is None and self.default is None:
            return None
        if self.kind is int:
            return whole_number(self.name, value, int(low), int(high))
        if self.kind is float:
            return real_number(self.name, value, low, high, "[]")
        if self.kind is bool and not isinstance(value, bool):
            raise InputError(f"{self.name} must be True or False, not {value!r}.")
        if self.kind is str and not (isinstance(value, str) and value in self.choices):
            raise unknown_name(self.name, value, self.choices)
        return value

    def parsed(self, text: str) -> Any:
        """The value that `text` spells, as typed in a command or a URL."""
        if self.default is None and text.strip().lower() in ("", "auto", "automatic"):
            return None
        if self.choices:
            return known_name(self.name, text, self.choices)
        return self.checked(parse_value(self.name, text, self.kind))


def choice(name: str, label: str, help: str, *choices: str, advanced: bool = False) -> Option:
    """An option whose default is the first of `choices`."""
    return Option(name, label, help, str, choices[0], choices=choices, advanced=advanced)


def max_iterations(default: int) -> Option:
    help = "The solve fails if it needs more iterations than this, over all its stages."
    return Option(
        "max_iterations", "Iteration limit", help, int, default, (1, 10**6), advanced=True
    )


def tolerance(default: float, help: str) -> Option:
    return Option("tolerance", "Tolerance", help, float, default, (1e-15, 0.1), advanced=True)


def growth_models_only(model: Model) -> str | None:
    if model.neoclassical:
        return None
    return (
        "It needs a stable steady state and next capital that rises with capital; this model's "
        "steady state repels, and its rule is hump-shaped. Use vfi or pea-collocation."
    )


def _always(model: object) -> None:
    return None


@dataclass(frozen=True)
class OnEquations:
    """How a method solves a model file, and which of its options apply there."""

    run: Callable[..., Outcome]
    options: tuple[str, ...]
    refusal: Callable[[EquationModel], str | None] = _always


@dataclass(frozen=True)
class Method:
    """A solution method.

    `refusal` gives the reason why it does not apply to a model, or None. `refinement` names the
    option that buys accuracy, and some rising values of it.
    """

    name: str
    label: str
    idea: str
    source: str
    options: tuple[Option, ...]
    run: Callable[..., Outcome]
    refusal: Callable[[Model], str | None] = _always
    refinement: tuple[str, tuple[float, ...]] | None = None
    on_equations: OnEquations | None = None

    def reason_against(self, model: Model | EquationModel) -> str | None:
        if not isinstance(model, EquationModel):
            return self.refusal(model)
        if self.on_equations is None:
            return "It needs the growth family's own structure. Use reference or perturbation."
        return self.on_equations.refusal(model)

    def options_for(self, model: Model | EquationModel) -> list[Option]:
        if isinstance(model, EquationModel):
            return [
                o for o in self.options if self.on_equations and o.name in self.on_equations.options
            ]
        return [option for option in self.options if not option.files_only]

    def option(self, name: str) -> Option:
        known = {option.name: option for option in self.options}
        if name not in known:
            raise unknown_name(f"{self.name} option", name, known)
        return known[name]

    def checked_options(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """`given`, validated and completed with the defaults."""
        checked = {name: self.option(name).checked(value) for name, value in given.items()}
        return {option.name: option.default for option in self.options} | checked
