"""Computed exhibits in the cache, as JSON."""

import dataclasses
import json
from typing import Any

import numpy as np

from growthlab.figures import sheets
from growthlab.papers.checks import Check
from growthlab.papers.exhibit import Result, Setting
from growthlab.solvers.files.cache import read_text, write_text

_KINDS: dict[str, Any] = {
    kind.__name__: kind
    for kind in (Result, Check, Setting, *vars(sheets).values())
    if isinstance(kind, type) and dataclasses.is_dataclass(kind)
}


def load(key: str) -> Result | None:
    try:
        result = json.loads(read_text(key), object_hook=_decoded)
    except (ValueError, KeyError, TypeError):
        return None
    return result if isinstance(result, Result) else None


def save(key: str, result: Result) -> None:
    write_text(key, json.dumps(_encoded(result)))


def _encoded(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return {"array": value.tolist()}
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, list):
        return [_encoded(item) for item in value]
    if isinstance(value, tuple):
        return {"tuple": _encoded(list(value))}
    if isinstance(value, dict):
        return {"pairs": _encoded(list(value.items()))}
    if not dataclasses.is_dataclass(value):
        return value
    fields = {each.name: _encoded(getattr(value, each.name)) for each in dataclasses.fields(value)}
    return {"type": type(value).__name__, **fields}


def _decoded(entry: dict[str, Any]) -> Any:
    if "array" in entry:
        return np.array(entry["array"], dtype=float)
    if "tuple" in entry:
        return tuple(entry["tuple"])
    if "pairs" in entry:
        return dict(entry["pairs"])
    return _KINDS[entry.pop("type")](**entry)
