"""Model files on disk, with what they include, in whichever encoding they were saved."""

import dataclasses
import numbers
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from growthlab.solvers.errors import InputError, shortened
from growthlab.solvers.models.equations.contents import Contents, Source
from growthlab.solvers.models.equations.reading.reader import read, steady_state_file
from growthlab.solvers.text import MAX_FILE_BYTES, decoded, read_bytes

MAX_INCLUDES = 100


def read_file(path: str | os.PathLike[str], defines: Mapping[str, Any] | None) -> Contents:
    """The source in the result holds every file that was read."""
    if not isinstance(path, str | os.PathLike) or "\n" in str(path) or "\0" in str(path):
        raise InputError(f"Expected a file's path, not {shortened(path)}. parse_model takes text.")
    home, files = Path(path).parent, dict[str, str]()

    def find(name: str, folders: list[str]) -> str | None:
        for folder in ["", *folders] if name not in files and len(files) < MAX_INCLUDES else []:
            if os.path.isfile(found := home / folder / name.replace("\\", "/")):
                files[name] = model_text(read_bytes(found))
                break
        return files.get(name)

    source = Source(Path(path).name, model_text(read_bytes(path)), (), _spelt_defines(defines))
    find(steady_state_file(source), [])
    contents = read(dataclasses.replace(source, files=tuple(files.items())), find)
    contents.source = dataclasses.replace(source, files=tuple(files.items()))
    return contents


def source_of_text(text: str, defines: Mapping[str, Any] | None, name: str = "model.mod") -> Source:
    if not isinstance(text, str):
        raise InputError(
            f"Expected a model's text, not {shortened(text)}. load_model takes a path."
        )
    return Source(name, model_text(text.encode(errors="replace")), (), _spelt_defines(defines))


def model_text(data: bytes) -> str:
    try:
        return decoded(data)
    except InputError:
        if len(data) > MAX_FILE_BYTES or b"\0" in data:
            raise
        # Formulas are ASCII, so in another code page only comments and labels can come out wrong.
        return decoded(data.decode("cp1252", errors="replace").encode())


def _spelt_defines(defines: Mapping[str, Any] | None) -> tuple[tuple[str, str], ...]:
    if not isinstance(defines, Mapping | None):
        raise InputError(
            f"defines maps names to values, as in {{'N': 3}}, not {shortened(defines)}."
        )
    return tuple((str(name), _macro_text(value)) for name, value in (defines or {}).items())


def _macro_text(value: Any) -> str:
    """Text that looks like a macro expression is one, as on Dynare's command line."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, str):
        return value if re.match(r'\s*([-+.\d\[("]|true$|false$)', value) else f'"{value}"'
    if isinstance(value, list | tuple | range):
        return f"[{', '.join(map(_macro_text, value))}]"
    raise InputError(f"A macro variable is a number, text or list, not {shortened(value)}.")
