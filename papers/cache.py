"""Computed exhibits on disk, as JSON. A corrupt or read-only cache only costs time."""

import contextlib
import dataclasses
import gzip
import json
import os
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from platformdirs import user_cache_path

from growthlab.figures import sheets
from growthlab.papers.checks import Check
from growthlab.papers.exhibit import Result, Setting
from growthlab.solvers.files.storage import write_atomically

_KINDS: dict[str, Any] = {
    kind.__name__: kind
    for kind in (Result, Check, Setting, *vars(sheets).values())
    if isinstance(kind, type) and dataclasses.is_dataclass(kind)
}


def folder() -> Path:
    return Path(os.environ.get("GROWTHLAB_CACHE") or user_cache_path("growthlab"))


def load(key: str) -> Result | None:
    try:  # gzip's checksum catches damage that would still parse
        text = gzip.decompress((folder() / f"{key}.json.gz").read_bytes())
        result = json.loads(text, object_hook=_decoded)
    except (OSError, EOFError, zlib.error, ValueError, KeyError, TypeError):
        return None
    return result if isinstance(result, Result) else None


def save(key: str, result: Result) -> None:
    data = gzip.compress(json.dumps(_encoded(result)).encode(), 1)
    with contextlib.suppress(OSError):
        folder().mkdir(parents=True, exist_ok=True)
        write_atomically(folder() / f"{key}.json.gz", data)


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
