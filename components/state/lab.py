"""Everything that a visitor has chosen, as Param objects. No widgets, no numerics."""

import dataclasses
import itertools
import re
from collections.abc import Iterable
from functools import cache
from typing import Any

import param

from growthlab.components.state.display import OF_THE_MODEL, Display, with_exhibit
from growthlab.components.state.lessons import OWN
from growthlab.solvers.errors import InputError
from growthlab.solvers.files.chain_table import parse_chain
from growthlab.solvers.files.scenario import DEFAULT_PRESET, Scenario, base_preset
from growthlab.solvers.files.settings import SETTINGS, model_from, settings_of
from growthlab.solvers.methods.choice import MethodChoice, Spelling
from growthlab.solvers.methods.registry import method_named
from growthlab.solvers.models.equations.contents import Source
from growthlab.solvers.models.equations.model import Recipe
from growthlab.solvers.models.growth.neoclassical import is_neoclassical
from growthlab.solvers.models.growth.presets import PRESETS, growth_preset, preset
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.models.shocks import MarkovChain

MAX_METHODS = 6
OPENING_METHODS = ("egm", "pea-collocation:degree=2", "perturbation:order=1,variables=logs")
_PLACE = ("lesson", "step", "asking")
_CONSTRAINT = re.compile(r"\b(?:max|min) ?\(|\bmcp\b|occbin_constraints|⟂")


def file_methods(source: Source) -> tuple[str, ...]:
    """Those that a model file opens with. A glance at the text tells whether it has constraints."""
    kinked = _CONSTRAINT.search(source.text[:100_000])
    return "reference", "perturbation:order=1", *["piecewise-linear"] * bool(kinked)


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

    file = param.Parameter(
        None, doc="The `Recipe` of a model file, which replaces the calibration."
    )
    outline = param.Parameter(None, doc="What a worker found in the last file that it could read.")
    own_lesson = param.String(doc="The text of the lecturer's own lesson file.")
    slots = param.List(item_type=Slot, bounds=(0, MAX_METHODS))
    pinned = param.Parameter(None, doc="The model that is drawn as a ghost.")
    label = param.String("", label="Name", doc="Your name for this scenario. Exports carry it.")
    changed = param.Event(doc="Fires when the model, the ghost or the methods change.")

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        self.calibration, self.display = Calibration(), Display()
        self.calibration.param.watch(self._announce, [*SETTINGS, "preset"])
        self.param.watch(self._announce, ["slots", "pinned", "file"])
        self.choose(OPENING_METHODS)

    def model(self) -> Model | Recipe:
        """Raises `InputError` if the settings make none. Only workers read a model file."""
        return self.file or self.calibration.model()

    def open_file(self, source: Source) -> None:
        self._leave_model()
        self.choose(file_methods(source))
        self.file = Recipe(source)

    def open_preset(self, name: str) -> None:
        if self.file:
            self._leave_model()
            self.choose(OPENING_METHODS)
        self.calibration.preset = name
        self.calibration.restore_preset()

    def change(self, **pairs: tuple[str, float]) -> None:
        """One more of the file's `changes` or `sizes`."""
        for kind, (name, value) in pairs.items():
            values = dict(getattr(self.file, kind)) | {name: value}
            self.file = self.file._replace(**{kind: tuple(sorted(values.items()))})

    def _leave_model(self) -> None:
        self.display.param.update({name: Display.param[name].default for name in OF_THE_MODEL})
        self.param.update(file=None, outline=None, pinned=None)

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
            self.model(),
            methods,
            self.label,
            calibration.preset,
            self.pinned,
            {
                k: x
                for k, x in with_exhibit(self.display.changed, self.display.exhibit).items()
                if self.display.lesson != OWN or k not in _PLACE
            },
        )

    def load(self, scenario: Scenario) -> list[str]:
        """Take over a scenario. The result says what had to be left out."""
        model, pinned = (getattr(x, "recipe", x) for x in (scenario.model, scenario.pinned))
        if isinstance(model, Recipe):
            same = self.file and self.file.source.name == model.source.name
            self.param.update(file=model, outline=self.outline if same else None)
        else:
            self.param.update(file=None, outline=None)
            self.calibration.preset = base_preset(model, scenario.preset)
            self.calibration.take(model)
        if [slot.typed for slot in self.slots] != list(scenario.methods):
            self.choose(scenario.methods[:MAX_METHODS])
        self.param.update(label=scenario.label, pinned=pinned)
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
