"""The guided lessons in assets/lessons. A step is a text and the URL query that sets the scene."""

import tomllib
from dataclasses import dataclass

from growthlab.assets import FOLDER


@dataclass(frozen=True)
class Step:
    text: str
    query: str


@dataclass(frozen=True)
class Lesson:
    title: str
    steps: tuple[Step, ...]


def _read() -> dict[str, Lesson]:
    lessons = {}
    for path in sorted((FOLDER / "lessons").glob("*.toml")):
        content = tomllib.loads(path.read_text(encoding="utf-8"))
        steps = (
            Step(
                " ".join(step["text"].split()),
                "&".join(filter(None, [content.get("query"), step["query"]])),
            )
            for step in content["steps"]
        )
        lessons[path.stem.lstrip("0123456789-")] = Lesson(content["title"], tuple(steps))
    return lessons


LESSONS = _read()
