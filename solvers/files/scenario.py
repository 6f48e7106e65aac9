"""A calibration with its methods, and the versioned TOML file that keeps it."""

import os
import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from growthlab.solvers.errors import InputError, shortened
from growthlab.solvers.files.scenario_toml import toml_content
from growthlab.solvers.files.settings import SETTINGS, changed, settings_in_use, typed_setting
from growthlab.solvers.files.storage import write_atomically
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.models.growth.presets import PRESETS, preset
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.text import bare_name, decoded, known_name, parse_value, read_bytes

FORMAT = 1
MAX_LABEL = 200
DEFAULT_PRESET = "cf-1"
_KEYS = ("format", "label", "preset", "model", "methods", "pinned", "display")
# The dashboard's controls, which the library must know without importing the dashboard.
DISPLAY_KEYS = (
    *("view", "dark", "projector", "sidebar", "highlight", "sort", "lesson", "step"),
    *("shock_level", "difference", "three_d", "series", "paths", "periods", "length", "seed"),
    *("impulse", "test", "replications", "parameter", "start", "end", "values", "statistic"),
    *("solver", "frame", "function", "nodes", "exhibit", "full"),
)
_MAX_METHODS = 500
_MAX_METHOD_LENGTH = 1000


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

    model: Any  # of the growth family, or an `EquationModel`
    methods: tuple[MethodChoice, ...] = ()
    label: str = ""
    preset: str = DEFAULT_PRESET
    pinned: Model | None = None
    display: Mapping[str, Any] = field(default_factory=dict)

    def save(self, path: str | os.PathLike[str]) -> None:
        write_atomically(path, scenario_text(self))


def load_scenario(path: str | os.PathLike[str]) -> Scenario:
    """Read a scenario file, as the dashboard saves it.

    A key under `[display]` that nothing uses gives a warning; anywhere else it is an error.
    """
    scenario = parse_scenario(decoded(read_bytes(path)))
    for key in scenario.display:
        try:
            _known("display setting", key, DISPLAY_KEYS, "display")
        except InputError as error:
            warnings.warn(f"Left out of the scenario: {error}", stacklevel=2)
    return scenario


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
    """Unknown keys under `[display]` are kept, for the caller to report."""
    content = toml_content(text)
    _check_format(
        next((value for key, value in content.items() if key.lower() == "format"), FORMAT)
    )
    content = _keyed("scenario key", content, (*_KEYS, *SETTINGS))
    if not content:
        raise InputError("The scenario file is empty.")
    loose = {name: content[name] for name in SETTINGS if name in content}
    settings = _keyed("setting", _table(content, "model"), (*SETTINGS, "preset"), "model")
    for name in loose.keys() & settings.keys():
        raise InputError(f"The scenario gives {name} twice.")
    named = [each["preset"] for each in (content, settings) if "preset" in each]
    if len({known_name("preset", each, PRESETS) for each in named}) > 1:
        raise InputError("The scenario gives preset twice.")
    name, model = model_of({"preset": content.get("preset", DEFAULT_PRESET)} | loose | settings)
    pinned = _keyed("setting", _table(content, "pinned"), (*SETTINGS, "preset"), "pinned")
    display = _table(content, "display")
    _check_distinct(display)
    methods = content.get("methods", [])
    if len(methods := methods if isinstance(methods, list) else [methods]) > _MAX_METHODS:
        raise InputError(f"A scenario can have at most {_MAX_METHODS} methods.")
    return Scenario(
        model,
        tuple(map(_method, methods)),
        checked_label(content.get("label", "")),
        name,
        model_of(pinned)[1] if "pinned" in content else None,
        display,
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
    if isinstance(entry, str):
        if len(entry) > _MAX_METHOD_LENGTH:
            raise InputError(f"A method is far too long: {shortened(entry[:100])}.")
        _check_distinct(re.findall(r"[:,;]([^:,;=]*)=", entry))
    if not isinstance(entry, dict):
        return MethodChoice.of(entry)
    _check_distinct(entry)
    options = {key.lower(): value for key, value in entry.items()}
    if not isinstance(name := options.pop("name", None), str):
        raise InputError("Each of a scenario's methods needs a name.")
    return MethodChoice.of(name).typed(options)


def _table(content: Mapping[str, Any], name: str) -> dict[str, Any]:
    if not isinstance(table := content.get(name, {}), dict):
        raise InputError(f"{name} must be a table: a line [{name}] with its settings below.")
    return table


def _check_distinct(keys: Iterable[str]) -> None:
    seen = set()
    for key in keys:
        if (name := bare_name(key[:100])) in seen:
            raise InputError(f"The scenario gives {shortened(key.strip())} twice.")
        seen.add(name)


def _known(kind: str, key: str, known: tuple[str, ...], table: str | None) -> str:
    """As `known_name`, but a key that belongs in another table is told where."""
    try:
        return known_name(kind, key, known)
    except InputError as error:
        if table is None:
            raise
        homes = {
            "above the first line in [brackets]": (*_KEYS, "method"),
            "under [model]": tuple(SETTINGS),
            "under [display]": DISPLAY_KEYS,
        }
        for home, names in homes.items():
            if bare_name(key[:100]) in map(bare_name, names):
                raise InputError(
                    f"{shortened(key)} has no effect under [{table}]. Move it {home}."
                ) from None
        raise InputError(f"Under [{table}]: {error}") from None


def _keyed(
    kind: str, entries: Mapping[str, Any], known: tuple[str, ...], table: str | None = None
) -> dict[str, Any]:
    found = {}
    for key, value in entries.items():
        if (name := _known(kind, key, known, table)) in found:
            raise InputError(f"The scenario gives {name} twice.")
        found[name] = value
    return found
