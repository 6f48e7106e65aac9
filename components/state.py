"""Everything that a visitor has chosen, as Param objects. No widgets, no numerics."""

import itertools
from collections.abc import Iterable
from functools import cache
from typing import Any

import param

from growthlab.components.display import Display
from growthlab.solvers.methods.choice import MethodChoice, Spelling
from growthlab.solvers.methods.registry import method_named
from growthlab.solvers.models.growth import GrowthModel
from growthlab.solvers.models.presets import PRESETS, growth_preset, preset
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.models.settings import SETTINGS, model_from, settings_of
from growthlab.solvers.scenario import DEFAULT_PRESET, Scenario, base_preset

MAX_METHODS = 6
OPENING_METHODS = ("egm", "pea-collocation:degree=2", "perturbation:order=1,variables=logs")


def _parameter(spec: Any, default: Any) -> param.Parameter:
    """The Param parameter for a setting or an option.

    Numbers have no hard bounds: the solvers check them, and their message names the cause.
    """
    common = {"default": default, "label": spec.label, "doc": spec.help}
    if spec.choices:
        return param.Selector(objects=list(spec.choices), **common)
    if slider := getattr(spec, "slider", None):
        common |= {"softbounds": slider[:2], "step": slider[2]}
    kinds = {bool: param.Boolean, str: param.String, int: param.Integer, float: param.Number}
    return kinds[spec.kind](**common)


_opening = settings_of(growth_preset(DEFAULT_PRESET))
_Settings: Any = param.parameterized_class(
    "_Settings", {name: _parameter(spec, _opening[name]) for name, spec in SETTINGS.items()}
)


class Calibration(_Settings):
    """A preset, and the settings as the visitor has changed them since."""

    preset = param.Selector(
        default=DEFAULT_PRESET,
        objects=list(PRESETS),
        label="Preset",
        doc="A published set of parameters to start from.",
    )

    @property
    def adjustable(self) -> bool:
        return isinstance(preset(self.preset), GrowthModel)

    @property
    def settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in SETTINGS}

    def model(self) -> Model:
        """Raises `InputError` if the settings are not a valid model."""
        return model_from(self.settings) if self.adjustable else preset(self.preset)

    def take(self, model: Model) -> None:
        if isinstance(model, GrowthModel):
            self.param.update(settings_of(model))

    @param.depends("preset", watch=True)
    def restore_preset(self) -> None:
        self.take(preset(self.preset))


@cache
def _options_class(method: str) -> Any:
    options = method_named(method).options
    parameters = {option.name: _parameter(option, option.default) for option in options}
    return param.parameterized_class("Options", parameters)


class Slot:
    """One chosen method, with its options as a Param object."""

    _numbers = itertools.count()

    def __init__(self, spelling: Spelling) -> None:
        choice = MethodChoice.of(spelling)
        self.key, self.method = f"slot{next(self._numbers)}", choice.method
        self.options = _options_class(choice.name)(**choice.options)
        self.option_names = [option.name for option in self.method.options]
        self.shows_options = self.shows_advanced = False

    @property
    def typed(self) -> MethodChoice:
        """The options as they stand, valid or not."""
        values = [(o.name, getattr(self.options, o.name), o.default) for o in self.method.options]
        return MethodChoice(self.method.name, tuple((n, x) for n, x, usual in values if x != usual))


class Lab(param.Parameterized):
    """The store that every control writes to and every view reads from."""

    slots = param.List(item_type=Slot, bounds=(0, MAX_METHODS))
    pinned = param.Parameter(None, doc="The model that is drawn as a ghost.")
    label = param.String("", label="Name", doc="Your name for this scenario. Exports carry it.")
    changed = param.Event(doc="Fires when the model, the ghost or the methods change.")

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        self.calibration, self.display = Calibration(), Display()
        self.calibration.param.watch(self._announce, [*SETTINGS, "preset"])
        self.param.watch(self._announce, ["slots", "pinned"])
        self.choose(OPENING_METHODS)

    def choose(self, spellings: Iterable[Spelling]) -> None:
        self.slots = [self._slot(spelling) for spelling in spellings]

    def add(self, spelling: Spelling) -> None:
        if len(self.slots) < MAX_METHODS:
            self.slots = [*self.slots, self._slot(spelling)]

    def remove(self, slot: Slot) -> None:
        self.slots = [other for other in self.slots if other is not slot]

    def scenario(self) -> Scenario:
        """Raises `InputError` if a setting or an option is invalid."""
        methods = tuple(MethodChoice.of((s.method.name, s.typed.options)) for s in self.slots)
        calibration = self.calibration
        return Scenario(
            calibration.model(),
            methods,
            self.label,
            calibration.preset,
            self.pinned,
            self.display.changed,
        )

    def load(self, scenario: Scenario) -> list[str]:
        """Take over a scenario. The result says what had to be left out."""
        self.calibration.preset = base_preset(scenario.model, scenario.preset)
        self.calibration.take(scenario.model)
        self.choose(scenario.methods[:MAX_METHODS])
        self.param.update(label=scenario.label, pinned=scenario.pinned)
        problems = self.display.load(scenario.display)
        if len(scenario.methods) > MAX_METHODS:
            problems.append(f"Only the first {MAX_METHODS} methods are shown.")
        return problems

    def _slot(self, spelling: Spelling) -> Slot:
        slot = Slot(spelling)
        if slot.option_names:
            slot.options.param.watch(self._announce, slot.option_names)
        return slot

    def _announce(self, *events: Any) -> None:
        self.param.trigger("changed")
