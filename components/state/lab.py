"""Everything that a visitor has chosen, as Param objects. No widgets, no numerics."""

import dataclasses
import itertools
from collections.abc import Iterable
from functools import cache
from typing import Any

import param

from growthlab.components.state.display import Display
from growthlab.solvers.errors import InputError
from growthlab.solvers.files.chain_table import parse_chain
from growthlab.solvers.files.scenario import DEFAULT_PRESET, Scenario, base_preset
from growthlab.solvers.files.settings import SETTINGS, model_from, settings_of
from growthlab.solvers.methods.choice import MethodChoice, Spelling
from growthlab.solvers.methods.registry import method_named
from growthlab.solvers.models.growth.neoclassical import is_neoclassical
from growthlab.solvers.models.growth.presets import PRESETS, growth_preset, preset
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.models.shocks import MarkovChain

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


@dataclasses.dataclass(frozen=True)
class ParsedChain:
    """A chain's text, and the chain or why the text makes none."""

    text: str
    chain: MarkovChain | str

    @classmethod
    def of(cls, text: str) -> "ParsedChain":
        try:
            return cls(text, parse_chain(text))
        except InputError as error:
            return cls(text, str(error))


class Calibration(_Settings):
    """A preset, and the settings as the visitor has changed them since."""

    preset = param.Selector(
        default=DEFAULT_PRESET,
        objects=list(PRESETS),
        label="Preset",
        doc="A published set of parameters to start from.",
    )

    # Every render asks for the model, and a large chain is slow to read or to build.
    _parsed: ParsedChain | None = None
    _built: tuple[dict[str, Any], Model] | None = None

    @property
    def adjustable(self) -> bool:
        return preset(self.preset).neoclassical

    @property
    def settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in SETTINGS}

    def model(self) -> Model:
        """Raises `InputError` if the settings are not a valid model."""
        if not self.adjustable:
            return preset(self.preset)
        settings = self.settings
        if self._built is None or self._built[0] != settings:
            self._built = settings, self._build(settings)
        return self._built[1]

    def take(self, model: Model) -> None:
        if is_neoclassical(model):
            settings = settings_of(model)
            if settings["shock"] == "chain" and isinstance(model.shock, MarkovChain):
                self._parsed = ParsedChain(settings["chain"], model.shock)
            self.param.update(settings)

    def take_chain(self, parsed: ParsedChain) -> None:
        self._parsed, self.chain = parsed, parsed.text

    def _build(self, settings: dict[str, Any]) -> Model:
        if settings["shock"] != "chain":
            return model_from(settings)
        if self._parsed is None or self._parsed.text != self.chain:
            self._parsed = ParsedChain.of(self.chain)
        if isinstance(self._parsed.chain, str):
            raise InputError(self._parsed.chain)
        return model_from(settings | {"shock": "none"}).replace(shock=self._parsed.chain)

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
