"""The whole state as a URL's query, and back. A bad value is reported and the rest still load."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qsl, urlencode

from growthlab.components.state.display import Display
from growthlab.components.state.lab import OPENING_METHODS, Lab
from growthlab.solvers.errors import InputError
from growthlab.solvers.files.scenario import (
    DEFAULT_PRESET,
    Scenario,
    base_preset,
    checked_label,
    model_of,
)
from growthlab.solvers.files.settings import SETTINGS, relevant_settings, settings_in_use
from growthlab.solvers.methods.choice import MethodChoice, split_settings
from growthlab.solvers.models.growth.presets import preset
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.text import known_name, spell_value

MAX_QUERY = 30_000  # characters; with its other headers, a request must fit Tornado's 64 KB
_KEYS = ("preset", *SETTINGS, "method", "label", "pinned", *Display.names())


def query_of(lab: Lab) -> str:
    calibration, pairs = lab.calibration, []
    names = relevant_settings(calibration.shock) if calibration.adjustable else ()
    pairs += _changes(calibration.preset, {name: getattr(calibration, name) for name in names})
    methods = [str(slot.typed) for slot in lab.slots]
    if methods != list(OPENING_METHODS):
        pairs += [("method", method) for method in methods or [""]]
    if lab.pinned is not None:
        name = base_preset(lab.pinned, calibration.preset)
        pairs.append(("pinned", _joined(_changes(name, settings_in_use(lab.pinned)))))
    pairs += [("label", lab.label)] * bool(lab.label)
    pairs += lab.display.changed.items()
    return "" if pairs == [("preset", DEFAULT_PRESET)] else _joined(pairs)


def load_query(lab: Lab, query: str) -> list[str]:
    """Set the lab as the query says. The result names the values that were left out."""
    problems: list[str] = []
    entries = _entries(query, problems)
    given = dict(entries)
    name, model = _model(given, problems)
    spellings = [text for key, text in entries if key == "method"]
    methods = [_method(text, problems) for text in spellings or OPENING_METHODS if text]
    pinned = None
    if "pinned" in given:
        pinned = _model(dict(_entries(given["pinned"], problems)), problems)[1]
    try:
        label = checked_label(given.get("label", ""))
    except InputError as error:
        label, problems = "", [*problems, str(error)]
    display = {key: text for key, text in given.items() if key in Display.names()}
    scenario = Scenario(model, tuple(filter(None, methods)), label, name, pinned, display)
    return problems + lab.load(scenario)


def _changes(name: str, settings: Mapping[str, Any]) -> list[tuple[str, Any]]:
    usual = settings_in_use(preset(name))
    return [("preset", name), *((key, x) for key, x in settings.items() if x != usual.get(key))]


def _joined(pairs: list[tuple[str, Any]]) -> str:
    return urlencode([(key, spell_value(value)) for key, value in pairs], safe=":,")


def _entries(query: str, problems: list[str]) -> list[tuple[str, str]]:
    entries = []
    for key, text in parse_qsl(query, keep_blank_values=True)[:200]:
        try:
            if not key.startswith(("bokeh-", "utm_")):
                entries.append((known_name("link setting", key, _KEYS), text))
        except InputError as error:
            problems.append(str(error))
    return entries


def _model(given: Mapping[str, str], problems: list[str]) -> tuple[str, Model]:
    wanted = {key: given[key] for key in ("preset", "shock", *SETTINGS) if key in given}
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
