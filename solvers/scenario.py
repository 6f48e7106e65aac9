"""A calibration with its methods, and the versioned TOML file that keeps it."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from growthlab.solvers.errors import InputError, shortened
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.models.presets import PRESETS, preset
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.models.settings import SETTINGS, changed, settings_in_use, typed_setting
from growthlab.solvers.storage import write_atomically
from growthlab.solvers.text import decoded, known_name, parse_value, read_bytes

FORMAT = 1
MAX_LABEL = 200
DEFAULT_PRESET = "cf-1"
_KEYS = ("format", "label", "preset", "model", "methods", "pinned", "display")


@dataclass(frozen=True)
class Scenario:
    """What the dashboard saves.

    Attributes
    ----------
    model, methods
        Pass them to `compare` or `sweep`.
    label
        The user's own name for it.
    preset
        Where the calibration started from.
    pinned
        The calibration that is drawn as a ghost, if any.
    display
        The dashboard's view and its controls, by their URL names.
    """

    model: Model
    methods: tuple[MethodChoice, ...] = ()
    label: str = ""
    preset: str = DEFAULT_PRESET
    pinned: Model | None = None
    display: Mapping[str, Any] = field(default_factory=dict)

    def save(self, path: str | os.PathLike[str]) -> None:
        write_atomically(path, scenario_text(self))


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Read a scenario file, as the dashboard saves it."""
    return parse_scenario(decoded(read_bytes(path)))


def scenario_text(scenario: Scenario) -> str:
    """Every setting in use is written out, so the file does not depend on the preset's values."""
    import tomli_w

    content: dict[str, Any] = {"format": FORMAT, "label": scenario.label}
    content["preset"] = base_preset(scenario.model, scenario.preset)
    content["methods"] = [str(MethodChoice.of(choice)) for choice in scenario.methods]
    content["model"] = settings_in_use(scenario.model)
    if scenario.pinned is not None:
        content["pinned"] = {"preset": base_preset(scenario.pinned)} | settings_in_use(
            scenario.pinned
        )
    content["display"] = dict(scenario.display)
    return tomli_w.dumps(content, multiline_strings=True)


def base_preset(model: Model, hint: str | None = None) -> str:
    """A preset from which settings lead to `model`."""
    if hint is not None and type(preset(hint)) is type(model):
        return hint
    return next((name for name, known in PRESETS.items() if known.model == model), DEFAULT_PRESET)


def parse_scenario(text: str) -> Scenario:
    content = _toml(text)
    _check_format(
        next((value for key, value in content.items() if key.lower() == "format"), FORMAT)
    )
    content = _keyed("scenario key", content, (*_KEYS, *SETTINGS))
    if not content:
        raise InputError("The scenario file is empty.")
    loose = {name: content[name] for name in SETTINGS if name in content}
    settings = _keyed("setting", _table(content, "model"), (*SETTINGS, "preset"))
    for name in loose.keys() & settings.keys():
        raise InputError(f"The scenario gives {name} twice.")
    name, model = model_of({"preset": content.get("preset", DEFAULT_PRESET)} | loose | settings)
    methods = content.get("methods", [])
    return Scenario(
        model,
        tuple(map(_method, methods if isinstance(methods, list) else [methods])),
        checked_label(content.get("label", "")),
        name,
        model_of(_table(content, "pinned"))[1] if "pinned" in content else None,
        _table(content, "display"),
    )


def model_of(entries: Mapping[str, Any]) -> tuple[str, Model]:
    """The preset and the model that some settings describe, given as values or as text."""
    given = _keyed("setting", entries, (*SETTINGS, "preset"))
    name = known_name("preset", given.pop("preset", DEFAULT_PRESET), PRESETS)
    return name, changed(preset(name), {key: typed_setting(key, x) for key, x in given.items()})


def checked_label(label: Any) -> str:
    if not isinstance(label, str) or len(label) > MAX_LABEL:
        raise InputError(f"The label must be text of at most {MAX_LABEL} characters.")
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]", " ", label)


def _check_format(version: Any) -> None:
    if parse_value("format", str(version), int) != FORMAT:
        raise InputError(
            f"This scenario has format {shortened(version)}, and this GrowthLab reads format "
            f"{FORMAT}. Upgrade GrowthLab."
        )


def _method(entry: Any) -> MethodChoice:
    if not isinstance(entry, dict):
        return MethodChoice.of(entry)
    options = {key.lower(): value for key, value in entry.items()}
    if not isinstance(name := options.pop("name", None), str):
        raise InputError("Each of a scenario's methods needs a name.")
    return MethodChoice.of(name).typed(options)


def _table(content: Mapping[str, Any], name: str) -> dict[str, Any]:
    if not isinstance(table := content.get(name, {}), dict):
        raise InputError(f"{name} must be a table: a line [{name}] with its settings below.")
    return table


def _keyed(kind: str, entries: Mapping[str, Any], known: tuple[str, ...]) -> dict[str, Any]:
    found = {}
    for key, value in entries.items():
        if (name := known_name(kind, key, known)) in found:
            raise InputError(f"The scenario gives {name} twice.")
        found[name] = value
    return found


def _toml(text: str) -> dict[str, Any]:
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            return tomllib.loads("\n".join(map(_mended, text.split("\n"))))
    except (ValueError, RecursionError) as error:
        raise InputError(f"The scenario is not valid TOML: {str(error)[:200]}.") from None


def _mended(line: str) -> str:
    """Quote what people type unquoted: Greek keys, decimal commas, bare words, capitals."""
    line = line.translate(str.maketrans("“”\u00a0", '"" '))
    key, equals, value = line.partition("=")
    if not equals or not re.fullmatch(r"\w[\w -]*", key := key.strip()):
        return line
    if value.strip()[:1] in ('"', "'", "[", "{"):
        return f'"{key}" = {value}'
    return f"\"{key}\" = '{value.partition('#')[0].strip().removesuffix(';')}'"
