"""Everything that a visitor has chosen, as Param objects. No widgets, no numerics."""

from functools import cache
from typing import Any

import param

from growthlab.solvers.methods.choice import MethodChoice, Spelling
from growthlab.solvers.methods.registry import method_named
from growthlab.solvers.models.presets import PRESETS, preset
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.models.settings import SETTINGS, model_from, settings_of

MAX_METHODS = 6
OPENING_PRESET = "cf-1"
OPENING_METHODS = ("egm", "pea-collocation:degree=2", "perturbation:order=1,variables=logs")


def _parameter(spec: Any, default: Any) -> param.Parameter:
    """The Param parameter for a setting or an option.

    Numbers have no hard bounds: the solvers check them, and their message names the cause.
    """
    common = {"default": default, "label": spec.label, "doc": spec.help}
    if spec.choices:
        return param.Selector(objects=list(spec.choices), **common)
    if spec.kind is bool:
        return param.Boolean(**common)
    return param.Number(allow_None=True, **common)


_opening = settings_of(preset(OPENING_PRESET))
_Settings: Any = param.parameterized_class(
    "_Settings", {name: _parameter(spec, _opening[name]) for name, spec in SETTINGS.items()}
)


class Calibration(_Settings):
    """A preset, and the settings as the visitor has changed them since."""

    preset = param.Selector(
        default=OPENING_PRESET,
        objects=list(PRESETS),
        label="Calibration",
        doc="A published set of parameters to start from.",
    )

    @property
    def settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in SETTINGS}

    def model(self) -> Model:
        """Raises `InputError` if the settings are not a valid model."""
        return model_from(self.settings)

    @param.depends("preset", watch=True)
    def restore_preset(self) -> None:
        self.param.update(settings_of(preset(self.preset)))


@cache
def _options_class(method: str) -> Any:
    options = method_named(method).options
    parameters = {option.name: _parameter(option, option.default) for option in options}
    return param.parameterized_class("Options", parameters)


class Slot:
    """One chosen method, with its options as a Param object."""

    def __init__(self, spelling: Spelling) -> None:
        choice = MethodChoice.of(spelling)
        self.method = choice.method
        self.options = _options_class(choice.name)(**choice.options)
        self.option_names = [option.name for option in self.method.options]

    def choice(self) -> MethodChoice:
        """Raises `InputError` if an option is out of range."""
        values = {name: getattr(self.options, name) for name in self.option_names}
        return MethodChoice.of((self.method.name, values))


class Lab(param.Parameterized):
    """The store that every control writes to and every view reads from."""

    slots = param.List(item_type=Slot, bounds=(0, MAX_METHODS))
    view = param.String("policy")
    shock_level = param.Number(
        None,
        bounds=(0, 1),
        doc="Which shock the cross-sections show, from the lowest (0) to the highest (1).",
    )
    dark = param.Boolean(False)
    changed = param.Event(doc="Fires when the model or the methods change.")

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        self.calibration = Calibration()
        self.calibration.param.watch(self._announce, list(SETTINGS))
        self.param.watch(self._announce, "slots")
        self.slots = [self._slot(spelling) for spelling in OPENING_METHODS]

    def add(self, spelling: Spelling) -> None:
        self.slots = [*self.slots, self._slot(spelling)]

    def remove(self, slot: Slot) -> None:
        self.slots = [other for other in self.slots if other is not slot]

    def _slot(self, spelling: Spelling) -> Slot:
        slot = Slot(spelling)
        slot.options.param.watch(self._announce, slot.option_names)
        return slot

    def _announce(self, *events: Any) -> None:
        self.param.trigger("changed")
