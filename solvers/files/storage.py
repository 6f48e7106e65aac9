"""Safe writing of files, and the version under which results are cached."""

import hashlib
import os
import secrets
from functools import cache
from importlib.metadata import version
from pathlib import Path


def write_atomically(path: str | os.PathLike[str], data: str | bytes) -> None:
    """Readers see the old file or the whole new one, even after a crash."""
    target = Path(os.path.realpath(path))
    content = data.encode() if isinstance(data, str) else data
    if target.exists() and not target.is_file():  # a pipe or device must not be replaced
        target.write_bytes(content)
        return
    draft = target.with_name(f".{target.name}.{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


@cache
def code_version(folder: Path = Path(__file__).parent.parent) -> str:
    """The release, and a digest of the sources, so that an edited checkout is a new version."""
    digest = hashlib.sha256()
    for path in sorted(folder.rglob("*")):
        if path.suffix in (".py", ".csv"):
            digest.update(path.read_bytes())
    return f"{version('growthlab')}-{digest.hexdigest()[:12]}"
