"""Command-line flags, derived from the declarations of settings and methods."""

import argparse
from typing import Any, NoReturn

from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.declaration import Method
from growthlab.solvers.methods.registry import METHODS
from growthlab.solvers.models.growth import GrowthModel
from growthlab.solvers.models.presets import preset, presets
from growthlab.solvers.models.settings import SETTINGS, changed
from growthlab.solvers.text import parse_value

DEFAULT_PRESET = "cf-1"
_OPTIONS = {option.name: option for method in METHODS.values() for option in method.options}


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a new flag shares its prefix.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"growthlab: {message}. See `{self.prog} --help`.\n")


def add_model(parser: argparse.ArgumentParser) -> None:
    names = ", ".join(presets())
    parser.add_argument("name", nargs="?", metavar="PRESET", help=f"{names} (default cf-1)")
    parser.add_argument("--preset", help="the same as PRESET")
    group = parser.add_argument_group("changes to the preset")
    for name, setting in SETTINGS.items():
        if setting.kind is bool:
            group.add_argument(
                _flag(name), action=argparse.BooleanOptionalAction, help=setting.help
            )
        else:
            group.add_argument(
                _flag(name), metavar="|".join(setting.choices) or "X", help=setting.help
            )


def model(given: argparse.Namespace) -> GrowthModel:
    if given.name and given.preset:
        raise InputError("Name the preset once, with or without --preset.")
    changes = {
        name: value if setting.kind is bool else parse_value(name, value, setting.kind)
        for name, setting in SETTINGS.items()
        if (value := getattr(given, name)) is not None
    }
    return changed(preset((given.name or given.preset or DEFAULT_PRESET).lower()), changes)


def add_method_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("method options")
    for name, option in _OPTIONS.items():
        users = [m.name for m in METHODS.values() if name in [each.name for each in m.options]]
        help = f"{option.label} ({', '.join(users)})".replace("%", "%%")
        group.add_argument(_flag(name), dest=f"option_{name}", metavar="X", help=help)


def method_options(given: argparse.Namespace, method: Method) -> dict[str, Any]:
    texts = {name: getattr(given, f"option_{name}") for name in _OPTIONS}
    return {
        name: method.option(name).parsed(text) for name, text in texts.items() if text is not None
    }


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
