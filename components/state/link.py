"""The whole state as a URL's query, and back. A bad value is reported and the rest still load."""

import dataclasses
import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any
from urllib.parse import parse_qsl, urlencode

from growthlab.components.state.display import Display
from growthlab.components.state.lab import OPENING_METHODS, Lab, file_methods
from growthlab.components.state.lessons import OWN, parse_lesson
from growthlab.components.state.packing import packed, packed_source, unpacked, unpacked_source
from growthlab.solvers.errors import InputError, shortened
from growthlab.solvers.files.scenario import (
    DEFAULT_PRESET,
    Scenario,
    base_preset,
    checked_label,
    model_of,
)
from growthlab.solvers.files.settings import SETTINGS, relevant_settings, settings_in_use
from growthlab.solvers.methods.choice import MethodChoice, split_settings
from growthlab.solvers.models.equations.gallery import example_behind, example_source
from growthlab.solvers.models.equations.model import Recipe
from growthlab.solvers.models.growth.presets import preset
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.text import known_name, parse_value, spell_value

MAX_QUERY = 30_000  # characters; with its other headers, a request must fit Tornado's 64 KB
FILE_KEYS = ("example", "model", "define", "set", "shock_sd", "lesson_file")
_KEYS = ("preset", *SETTINGS, *FILE_KEYS, "method", "label", "pinned", *Display.names())
_SAME = "same"  # a pinned model with the text of the current one
_MOST_ENTRIES, _LARGE = 600, 2000

Pairs = list[tuple[str, Any]]
Shorten = Callable[[str], str]


@dataclass(frozen=True)
class Link:
    """What a query says. `problems` name the values that were left out."""

    scenario: Scenario
    own_lesson: str
    problems: list[str]

    def load(self, lab: Lab) -> list[str]:
        lab.own_lesson = self.own_lesson
        return self.problems + lab.load(self.scenario)


def load_query(lab: Lab, query: str) -> list[str]:
    return parse_query(query).load(lab)


def query_of(lab: Lab, shorten: Shorten = str) -> str:
    """Each text that can be large passes through `shorten`."""
    calibration = lab.calibration
    if lab.file:
        pairs = _file_pairs(lab.file, None, shorten)
    else:
        names = relevant_settings(calibration.shock) if calibration.adjustable else ()
        pairs = _changes(calibration.preset, {x: getattr(calibration, x) for x in names}, shorten)
    methods = [str(slot.typed) for slot in lab.slots]
    if lab.file or methods != list(OPENING_METHODS):
        pairs += [("method", method) for method in methods or [""]]
    if isinstance(lab.pinned, Recipe):
        pairs.append(("pinned", _joined(_file_pairs(lab.pinned, lab.file, shorten))))
    elif lab.pinned is not None:
        name = base_preset(lab.pinned, calibration.preset)
        pairs.append(("pinned", _joined(_changes(name, _settings(lab.pinned), shorten))))
    pairs += [("label", lab.label)] * bool(lab.label)
    pairs += lab.display.changed.items()
    if lab.display.lesson == OWN:
        pairs.append(("lesson_file", shorten(_packed_lesson(lab.own_lesson))))
    return "" if pairs == [("preset", DEFAULT_PRESET)] else _joined(pairs)


def brief_query(lab: Lab) -> tuple[str, dict[str, str]]:
    """A query of any state, in which large texts have short names; and those texts by name."""
    kept = {}

    def shorten(text: str) -> str:
        if len(text) < _LARGE:
            return text
        kept[name := _kept_name(text)] = text
        return name

    return query_of(lab, shorten), kept


def with_changes(query: str, changes: str) -> str:
    """The keys of `changes` replace those of `query`; sizes of shocks are only added."""
    new = parse_qsl(changes, keep_blank_values=True)
    replaced = {key for key, _ in new} - {"shock_sd"}
    old = [pair for pair in parse_qsl(query, keep_blank_values=True) if pair[0] not in replaced]
    return _joined([*old, *new])


def parse_query(query: str, kept: Mapping[str, str] = {}) -> Link:
    problems: list[str] = []
    entries = _entries(query, kept, problems)
    given = dict(entries)
    name, model = _model(entries, None, problems)
    usual = file_methods(model.source) if isinstance(model, Recipe) else OPENING_METHODS
    spellings = [text for key, text in entries if key == "method"]
    methods = [_method(text, problems) for text in spellings or usual if text]
    pinned = None
    if "pinned" in given:
        pinned = _model(_entries(given["pinned"], kept, problems), model, problems)[1]
    label = _tried(lambda: checked_label(given.get("label", "")), problems) or ""
    display = {key: text for key, text in given.items() if key in Display.names()}
    lesson = "lesson_file" in given and _tried(lambda: _lesson(given["lesson_file"]), problems)
    scenario = Scenario(model, tuple(filter(None, methods)), label, name, pinned, display)
    return Link(scenario, lesson or "", problems)


_settings, _packed_lesson = lru_cache(maxsize=4)(settings_in_use), lru_cache(maxsize=4)(packed)


@lru_cache(maxsize=16)
def _kept_name(text: str) -> str:
    return "kept" + hashlib.sha256(text.encode(errors="replace")).hexdigest()[:20]


def _changes(name: str, settings: Mapping[str, Any], shorten: Shorten) -> Pairs:
    usual = _settings(preset(name))
    changed = {key: x for key, x in settings.items() if x != usual.get(key)}
    return [("preset", name), *((k, shorten(x) if k == "chain" else x) for k, x in changed.items())]


def _file_pairs(recipe: Recipe, current: Recipe | None, shorten: Shorten) -> Pairs:
    source = recipe.source
    if name := example_behind(source):
        pairs: Pairs = [("example", name)]
    elif current and current.source == source:
        return [("model", _SAME), *_file_pairs(recipe, None, str)[1:]]
    else:
        pairs = [("model", shorten(packed_source(source)))]
    pairs += [("define", f"{name}={text}") for name, text in source.defines]
    for key, values in (("set", recipe.changes), ("shock_sd", recipe.sizes)):
        pairs += [(key, f"{name}={spell_value(value)}") for name, value in values]
    return pairs


def _joined(pairs: Pairs) -> str:
    return urlencode([(key, spell_value(value)) for key, value in pairs], safe=":,")


def _tried(function: Callable[[], Any], problems: list[str]) -> Any:
    try:
        return function()
    except InputError as error:
        problems.append(str(error))
        return None


def _entries(query: str, kept: Mapping[str, str], problems: list[str]) -> Pairs:
    entries = []
    for key, text in parse_qsl(query, keep_blank_values=True)[:_MOST_ENTRIES]:
        try:
            if not key.startswith(("bokeh-", "utm_")):
                entries.append((known_name("link setting", key, _KEYS), kept.get(text, text)))
        except InputError as error:
            problems.append(str(error))
    return entries


def _lesson(text: str) -> str:
    parse_lesson(content := str(unpacked(text, "lesson")))
    return content


def _model(entries: Pairs, current: object, problems: list[str]) -> tuple[str, Model | Recipe]:
    given = dict(entries)
    wanted = {key: given[key] for key in ("preset", "shock", *SETTINGS) if key in given}
    if given.keys() & {"example", "model"}:
        if recipe := _tried(lambda: _recipe(entries, current, problems), problems):
            problems += [f"{key} is for a preset. For a file write set={key}=…" for key in wanted]
            return DEFAULT_PRESET, recipe
    else:
        problems += [
            f"{x} is for a model file." for x in ("define", "set", "shock_sd") if x in given
        ]
    try:
        return model_of(wanted)
    except InputError:
        good: dict[str, str] = {}
    for key, text in wanted.items():
        try:
            model_of(good | {key: text})
        except InputError as error:
            problems.append(str(error))
        else:
            good[key] = text
    return model_of(good)


def _recipe(entries: Pairs, current: object, problems: list[str]) -> Recipe:
    given = dict(entries)
    if "model" not in given:
        source = example_source(given["example"])
    elif given["model"] == _SAME and isinstance(current, Recipe):
        source = current.source
    else:
        source = unpacked_source(given["model"])
    found: dict[str, dict[str, Any]] = {"define": {}, "set": {}, "shock_sd": {}}
    for key, text in (pair for pair in entries if pair[0] in found):
        name, equals, value = (part.strip() for part in text.partition("="))
        try:
            if not (equals and name.isidentifier()):
                raise InputError(f"Expected {key}=name=value, not {shortened(text)}.")
            found[key][name] = value if key == "define" else parse_value(name, value, float)
        except InputError as error:
            problems.append(str(error))
    source = dataclasses.replace(source, defines=tuple(found["define"].items()))
    return Recipe(source, *(tuple(sorted(found[key].items())) for key in ("set", "shock_sd")))


def _method(text: str, problems: list[str]) -> MethodChoice | None:
    name, _, settings = text.partition(":")
    try:
        choice = MethodChoice.of(name)
        options = split_settings(settings)
    except InputError as error:
        problems.append(str(error))
        return None
    for key, value in options.items():
        try:
            choice = choice.typed({key: value})
        except InputError as error:
            problems.append(str(error))
    return choice
