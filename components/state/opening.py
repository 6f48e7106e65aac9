"""Files that a visitor drops on the page: a model and its includes, a scenario or a lesson."""

import base64
import dataclasses
import re
from dataclasses import dataclass
from typing import Any

from growthlab.components.state.lessons import parse_lesson
from growthlab.solvers.errors import InputError, shortened
from growthlab.solvers.files.scenario import Scenario, parse_scenario
from growthlab.solvers.models.equations.contents import Source
from growthlab.solvers.models.equations.model import Recipe
from growthlab.solvers.models.equations.reading.sources import MAX_INCLUDES, model_text
from growthlab.solvers.text import MAX_FILE_BYTES, decoded

_MODEL = re.compile(r"\.(mod|dyn)(\.txt)?$", re.IGNORECASE)


@dataclass(frozen=True)
class ModelFiles:
    """With `completes`, they are what the current model had been missing."""

    source: Source
    readable: bool
    completes: bool = False


@dataclass(frozen=True)
class LessonText:
    text: str


def read_files(current: Source | None, sent: Any) -> ModelFiles | Scenario | LessonText:
    """`sent` has each file's name and base64. This runs in a worker."""
    files = {str(name)[:200]: base64.b64decode(data) for name, data in sent}
    if not 0 < len(files) <= MAX_INCLUDES or sum(map(len, files.values())) > MAX_FILE_BYTES:
        raise InputError(
            f"Open up to {MAX_INCLUDES} files, of {MAX_FILE_BYTES // 10**6} MB in all."
        )
    if len(files) == 1 and next(iter(files)).lower().endswith((".toml", ".toml.txt")):
        text = decoded(*files.values())
        if not re.search(r"^\s*\[\[\s*steps?\s*\]\]", text, re.MULTILINE):
            return parse_scenario(text)
        parse_lesson(text)
        return LessonText(text)
    texts = {name: _text(name, data) for name, data in files.items()}
    if current and all(
        _is_needed(name, current.name, current.text, *dict(current.files).values())
        for name in texts
    ):
        source = dataclasses.replace(current, files=tuple((dict(current.files) | texts).items()))
        return ModelFiles(source, _is_readable(source), completes=True)
    main = _main_file(texts)
    source = Source(main, texts.pop(main), tuple(texts.items()))
    return ModelFiles(source, _is_readable(source))


def _text(name: str, data: bytes) -> str:
    try:
        return model_text(data)
    except InputError:
        raise InputError(
            f"{shortened(name)} is not a text file. Open a Dynare .mod file."
        ) from None


def _is_needed(name: str, main: str, *texts: str) -> bool:
    included = re.compile(rf"@#\s*include\b.*[\"'/\\]{re.escape(name)}[\"']")
    return name == _MODEL.sub("", main) + "_steadystate.m" or any(map(included.search, texts))


def _main_file(texts: dict[str, str]) -> str:
    free = [name for name in texts if not _is_needed(name, "", *texts.values())]
    names = [name for name in free if _MODEL.search(name)] or free
    if len(names) > 1:  # an include's name may be computed, but then it solves nothing
        solving = r"\b(stoch_simul|simul|perfect_foresight_solver|occbin_solver)\b"
        names = [name for name in names if re.search(solving, texts[name])] or names
    if len(names) != 1:
        listed = ", ".join(map(shortened, (names or list(texts))[:6]))
        raise InputError(f"Which of {listed} is the model? Open one, with the files it includes.")
    return names[0]


def _is_readable(source: Source) -> bool:
    try:
        Recipe(source).model()
    except InputError:
        return False
    return True
