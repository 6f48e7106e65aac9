"""A calibration with its methods, and the versioned TOML file that keeps it."""

import dataclasses
import os
import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from growthlab.solvers.errors import InputError, shortened
from growthlab.solvers.files.scenario_file_model import recipe_from, table_of
from growthlab.solvers.files.scenario_toml import toml_content
from growthlab.solvers.files.settings import SETTINGS, changed, settings_in_use, typed_setting
from growthlab.solvers.files.storage import write_atomically
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.models.equations.model import EquationModel, Recipe
from growthlab.solvers.models.growth.presets import PRESETS, preset
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.text import bare_name, decoded, known_name, parse_value, read_bytes

FORMAT = 2  # which added [file]; a scenario without one is still written as format 1
MAX_LABEL = 200
DEFAULT_PRESET = "cf-1"
_KEYS = ("format", "label", "preset", "model", "methods", "pinned", "display", "file")
# The dashboard's controls, which the library must know without importing the dashboard.
DISPLAY_KEYS = (
    *("view", "dark", "projector", "sidebar", "highlight", "sort", "lesson", "step"),
    *("shock_level", "difference", "three_d", "series", "paths", "periods", "length", "seed"),
    *("impulse", "test", "replications", "parameter", "start", "end", "values", "statistic"),
    *("solver", "frame", "function", "nodes", "exhibit", "full"),
    *("picture", "k0", "percent", "horizon", "smoothing", "enlarged", "asking"),
    *("variables", "axis", "second_axis", "impulse_to", "vary", "moment"),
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
    pinned: Any = None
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
    model, pinned = (
        x.model() if isinstance(x, Recipe) else x for x in (scenario.model, scenario.pinned)
    )
    return dataclasses.replace(scenario, model=model, pinned=pinned)


def scenario_text(scenario: Scenario) -> str:
    """Every setting in use is written out, so the file does not depend on the preset's values."""
    import tomli_w

    model, pinned = (
        x.recipe if isinstance(x, EquationModel) else x for x in (scenario.model, scenario.pinned)
    )
    with_file = isinstance(model, Recipe) or isinstance(pinned, Recipe)
    content: dict[str, Any] = {"format": 2 if with_file else 1, "label": scenario.label}
    if not isinstance(model, Recipe):
        content["preset"] = base_preset(model, scenario.preset)
    content["methods"] = [str(MethodChoice.of(choice)) for choice in scenario.methods]
    content |= _tables(model)
    if isinstance(pinned, Recipe):
        content["pinned"] = _tables(pinned)
    elif pinned is not None:
        content["pinned"] = {"preset": base_preset(pinned)} | settings_in_use(pinned)
    content["display"] = dict(scenario.display)
    text = tomli_w.dumps(content, multiline_strings=True)
    if with_file:
        try:
            toml_content(decoded(text.encode()))
        except InputError:
            raise InputError("This model file is too large for a scenario.") from None
    return text


def _tables(model: Model | Recipe) -> dict[str, Any]:
    return (
        {"file": table_of(model)}
        if isinstance(model, Recipe)
        else {"model": settings_in_use(model)}
    )


def base_preset(model: Model, hint: str | None = None) -> str:
    """A preset from which settings lead to `model`."""
    if hint is not None and type(preset(hint)) is type(model):
        return hint
    return next((name for name, known in PRESETS.items() if known.model == model), DEFAULT_PRESET)


def parse_scenario(text: str) -> Scenario:
    """A model file stays a `Recipe`. Unknown keys under `[display]` are kept, to be reported."""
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
    if "file" in content and (settings or loose or named):
        raise InputError("The scenario has both a [file] and a preset's settings. Keep one.")
    display = _table(content, "display")
    _check_distinct(display)
    methods = content.get("methods", [])
    if len(methods := methods if isinstance(methods, list) else [methods]) > _MAX_METHODS:
        raise InputError(f"A scenario can have at most {_MAX_METHODS} methods.")
    return Scenario(
        recipe_from(content["file"]) if "file" in content else model,
        tuple(map(_method, methods)),
        checked_label(content.get("label", "")),
        name,
        _pinned(_table(content, "pinned")) if "pinned" in content else None,
        display,
    )


def _pinned(table: dict[str, Any]) -> Model | Recipe:
    if table.keys() == {"file"}:
        return recipe_from(table["file"])
    return model_of(_keyed("setting", table, (*SETTINGS, "preset"), "pinned"))[1]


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
    if parse_value("format", str(version), int) not in range(1, FORMAT + 1):
        raise InputError(
            f"This scenario has format {shortened(version)}, and this GrowthLab reads up to "
            f"format {FORMAT}. Upgrade GrowthLab."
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
