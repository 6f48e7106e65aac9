"""Guided lessons. A step is a text, the link that sets its scene, and perhaps a question first."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from growthlab.assets import FOLDER
from growthlab.solvers.errors import InputError, unknown_name
from growthlab.solvers.files.scenario_toml import toml_content

_MODEL = re.compile(r"(^|&)(preset|example|model)=")
OWN = "own"
_MOST_STEPS, _MOST_CHARACTERS = 99, 200_000


@dataclass(frozen=True)
class Step:
    text: str
    query: str
    ask: str = ""


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[Step, ...]


@lru_cache(maxsize=32)
def parse_lesson(text: str) -> Lesson:
    if len(text) > _MOST_CHARACTERS:
        raise InputError(f"A lesson file may have at most {_MOST_CHARACTERS:,} characters.")
    try:
        content = toml_content(text)
    except InputError as error:
        raise InputError(str(error).replace("scenario", "lesson")) from None
    steps = content.pop("steps", None)
    if not isinstance(steps, list) or not 0 < len(steps) <= _MOST_STEPS:
        raise InputError(f"A lesson needs 1 to {_MOST_STEPS} steps, each under a line [[steps]].")
    title, shared = _texts(content, "The lesson", "title", "query")
    found = []
    for number, step in enumerate(steps, start=1):
        words, query, ask = _texts(step, f"Step {number}", "text", "query", "ask")
        parts = [_query(shared), _query(query)]
        parts = parts[all(map(_MODEL.search, parts)) :]  # what is shared is for the shared model
        found.append(
            Step(" ".join(words.split()), "&".join(filter(None, parts)), " ".join(ask.split()))
        )
    return Lesson(title, tuple(found))


def _texts(table: Any, owner: str, *keys: str) -> list[str]:
    """The first key is required."""
    if not isinstance(table, dict) or not all(isinstance(x, str) for x in table.values()):
        raise InputError(f"{owner} may hold only texts in quotes: {', '.join(keys)}.")
    for key in table.keys() - set(keys):
        raise InputError(f"{owner}: {unknown_name('key', key, keys)}")
    if not table.get(keys[0], "").strip():
        raise InputError(f'{owner} needs a line {keys[0]} = "…".')
    return [table.get(key, "") for key in keys]


def _query(link: str) -> str:
    """A whole link, as the browser shows it, will do."""
    link = link.strip()
    return link.partition("?")[2] if link.startswith(("http:", "https:", "/", "?")) else link


LESSONS = {
    path.stem.lstrip("0123456789-"): parse_lesson(path.read_text(encoding="utf-8"))
    for path in sorted((FOLDER / "lessons").glob("*.toml"))
}
