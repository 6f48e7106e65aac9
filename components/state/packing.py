"""Texts made short and safe for a link."""

import base64
import json
import zlib
from functools import lru_cache
from typing import Any

from growthlab.solvers.errors import InputError
from growthlab.solvers.models.equations.contents import Source
from growthlab.solvers.text import MAX_FILE_BYTES

_DAMAGED = "The {} in this link is damaged. Was the link cut short?"


def packed(content: Any) -> str:
    data = json.dumps(content, ensure_ascii=False, separators=(",", ":")).encode()
    level = 9 if len(data) < 200_000 else 1  # what is that large will not fit anyway
    return base64.urlsafe_b64encode(zlib.compress(data, level)).decode().rstrip("=")


def unpacked(text: str, noun: str) -> Any:
    try:
        stream = zlib.decompressobj()
        data = stream.decompress(base64.urlsafe_b64decode(text + "=="), 2 * MAX_FILE_BYTES)
        if stream.eof:
            json.dumps(content := json.loads(data), ensure_ascii=False).encode()
            return content
    except (ValueError, zlib.error, RecursionError):
        pass
    raise InputError(_DAMAGED.format(noun))


@lru_cache(maxsize=32)
def packed_source(source: Source) -> str:
    return packed([source.name, source.text, *(text for pair in source.files for text in pair)])


def unpacked_source(text: str) -> Source:
    parts = unpacked(text, "model")
    if not (isinstance(parts, list) and parts and len(parts) % 2 == 0) or not all(
        isinstance(part, str) for part in parts
    ):
        raise InputError(_DAMAGED.format("model"))
    return Source(parts[0], parts[1], tuple(zip(parts[2::2], parts[3::2], strict=True)))
