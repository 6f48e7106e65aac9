"""Command-line flags, derived from the declarations of settings and methods."""

import argparse
import dataclasses
import difflib
import logging
import os
import re
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any, NoReturn

from growthlab.solvers.batch.sweep import MAX_WORKERS, executor_for
from growthlab.solvers.errors import InputError
from growthlab.solvers.files.chain_table import chain_text
from growthlab.solvers.files.named_models import is_model_file, model_named
from growthlab.solvers.files.scenario import DEFAULT_PRESET, Scenario, load_scenario
from growthlab.solvers.files.settings import SETTINGS, with_texts
from growthlab.solvers.methods.declaration import Method
from growthlab.solvers.methods.registry import METHODS
from growthlab.solvers.models.equations.gallery import examples
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.growth.presets import presets
from growthlab.solvers.text import known_name, read_bytes

_OPTIONS = {option.name: option for method in METHODS.values() for option in method.options}


_OTHER_FLAGS = (
    "method",
    "methods",
    "preset",
    "scenario",
    "seeds",
    "workers",
    "scheduler",
    "out",
    "set",
    "shock_sd",
    "define",
)


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a new flag shares its prefix.
        super().__init__(allow_abbrev=False, **settings)
        self._negative_number_matcher = re.compile(r"-[.,]?\d")  # so that -0,5 is a value

    def error(self, message: str) -> NoReturn:
        flags = [_flag(name) for name in (*SETTINGS, *_OPTIONS, *_OTHER_FLAGS)]
        if message.startswith("unrecognized arguments: --"):
            close = difflib.get_close_matches(message.split()[2].lower(), flags, n=1)
            message += "".join(f" (did you mean {flag}?)" for flag in close)
        self.exit(2, f"growthlab: {' '.join(message.split())}. See `{self.prog} --help`.\n")


def add_model(parser: argparse.ArgumentParser, many: bool = False) -> None:
    help = f"a .mod file, a scenario file, an example ({', '.join(examples())}) or a preset "
    help += f"({', '.join(presets())}; default {DEFAULT_PRESET})"
    parser.add_argument("sources", nargs="*" if many else "?", metavar="MODEL", help=help)
    parser.add_argument("--preset", help="the same as MODEL")
    parser.add_argument("--scenario", metavar="FILE", help="a file saved by the dashboard")
    for flag, example, help in (
        ("--set", "beta=0.98", "change a parameter"),
        ("--shock-sd", "e=0.01", "change a shock's standard deviation"),
        ("--define", "N=3", "set a macro variable of a model file"),
    ):
        parser.add_argument(
            flag, action="append", default=[], metavar="NAME=VALUE", help=f"{help}, as in {example}"
        )
    group = parser.add_argument_group("changes to a preset")
    for name, setting in SETTINGS.items():
        if setting.kind is bool:
            group.add_argument(
                _flag(name), action=argparse.BooleanOptionalAction, help=setting.help
            )
        else:
            group.add_argument(
                _flag(name),
                metavar="|".join(setting.choices) or ("FILE" if name == "chain" else "X"),
                help=setting.help,
            )


def scenarios(given: argparse.Namespace) -> list[Scenario]:
    """The presets and files that were named, each with the changes that the flags make."""
    sources = [given.sources] if isinstance(given.sources, str) else given.sources or []
    defines = _pairs("--define", given.define)
    found = [_scenario(source, defines) for source in [*sources, *filter(None, [given.preset])]]
    found += [load_scenario(given.scenario)] if given.scenario else []
    texts = {
        name: chain_text(read_bytes(value)) if name == "chain" else str(value)
        for name in SETTINGS
        if (value := getattr(given, name)) is not None
    }
    texts, sizes = texts | _pairs("--set", given.set), _pairs("--shock-sd", given.shock_sd)
    return [
        dataclasses.replace(each, model=with_texts(each.model, texts, sizes))
        for each in found or [_scenario(DEFAULT_PRESET, defines)]
    ]


def _pairs(flag: str, texts: list[str]) -> dict[str, str]:
    for text in texts:
        if "=" not in text:
            raise InputError(f"{flag} takes NAME=VALUE, not {text!r}.")
    return {name.strip(): value for name, value in (text.split("=", 1) for text in texts)}


def scenario(given: argparse.Namespace) -> Scenario:
    first, *more = scenarios(given)
    if more:
        raise InputError("Name one model or one scenario file, not several.")
    return first


def _scenario(source: str, defines: dict[str, str]) -> Scenario:
    if not is_model_file(source) and (source.lower().endswith(".toml") or os.sep in source):
        return load_scenario(source)
    if isinstance(model := model_named(source, defines), EquationModel):
        return Scenario(model, label=model.label)
    return Scenario(model, preset=known_name("preset", source, presets()))


def add_workers(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="processes (default: all cores)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


@contextmanager
def executor(given: argparse.Namespace) -> Iterator[Executor]:
    if given.scheduler is None:
        with executor_for(None, given.workers, MAX_WORKERS) as local:
            yield local
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'growthlab[dask]'.") from None
    # A lost scheduler is reported once, in plain words, rather than by these tracebacks.
    for name in ("distributed", "distributed.client", "tornado", "tornado.application"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = Client(given.scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {given.scheduler}: {error}") from None
    with client:
        yield client.get_executor(pure=False)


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
