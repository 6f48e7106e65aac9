"""A model file inside a scenario: the table [file] of format 2."""

from collections.abc import Mapping
from typing import Any

from growthlab.solvers.errors import InputError, real_number, shortened, unknown_name
from growthlab.solvers.models.equations.contents import Source
from growthlab.solvers.models.equations.model import Recipe

_TEXTS, _NUMBERS = ("includes", "defines"), ("parameters", "shock_sd")
_KEYS = ("name", "text", *_TEXTS, *_NUMBERS)


def table_of(recipe: Recipe) -> dict[str, Any]:
    source = recipe.source
    parts = source.files, source.defines, recipe.changes, recipe.sizes
    tables = {key: dict(part) for key, part in zip(_KEYS[2:], parts, strict=True) if part}
    return {"name": source.name, "text": source.text, **tables}


def recipe_from(table: Any) -> Recipe:
    if not isinstance(table, dict) or not isinstance(table.get("text"), str):
        raise InputError("A scenario's [file] needs the model file's text.")
    for key in table.keys() - set(_KEYS):
        raise unknown_name("key under [file]", key, _KEYS)
    name = _text("name", table.get("name", "model.mod"))
    files, defines = (
        tuple((key, _text(key, x)) for key, x in _entries(table, kind).items()) for kind in _TEXTS
    )
    changes, sizes = (
        tuple(sorted((key, real_number(key, x)) for key, x in _entries(table, kind).items()))
        for kind in _NUMBERS
    )
    return Recipe(Source(name, table["text"], files, defines), changes, sizes)


def _entries(table: Mapping[str, Any], kind: str) -> dict[str, Any]:
    if not isinstance(entries := table.get(kind, {}), dict):
        raise InputError(f"{kind} must be a table: a line [file.{kind}] with its entries below.")
    return entries


def _text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"{shortened(name)} must be text in quotes, not {shortened(value)}.")
    return value
