"""Text that is slow to compute, kept on disk. A corrupt or read-only cache only costs time."""

import contextlib
import gzip
import os
import zlib
from pathlib import Path

from platformdirs import user_cache_path

from growthlab.solvers.files.storage import write_atomically


def folder() -> Path:
    return Path(os.environ.get("GROWTHLAB_CACHE") or user_cache_path("growthlab"))


def read_text(key: str) -> str:
    """Empty if there is none. gzip's checksum catches damage."""
    try:
        return gzip.decompress((folder() / f"{key}.json.gz").read_bytes()).decode()
    except (OSError, EOFError, zlib.error, ValueError):
        return ""


def write_text(key: str, text: str) -> None:
    with contextlib.suppress(OSError):
        folder().mkdir(parents=True, exist_ok=True)
        write_atomically(folder() / f"{key}.json.gz", gzip.compress(text.encode(), 1))
