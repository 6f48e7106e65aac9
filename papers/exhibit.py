"""What an exhibit is: a recipe over the solvers, and what it returns."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Any, TypeVar

from growthlab.figures.sheets import Sheet
from growthlab.papers.checks import Check
from growthlab.solvers.batch.sweep import Inline, Progress

T = TypeVar("T")
SOURCES = {
    "cf": "Christiano and Fisher (2000)",
    "afr": "Aruoba, Fernández-Villaverde and Rubio-Ramírez (2003)",
    "judd": "Judd (1991)",
    "santos": "Santos (1999)",
    "notes": "Lecture notes 9",
}


@dataclass(frozen=True)
class Run:
    """How to compute an exhibit: at the paper's size or quickly, where, and whom to tell."""

    full: bool = False
    executor: Executor = field(default_factory=Inline)
    report: Callable[[str], None] = lambda text: None

    def size(self, quick: T, full: T) -> T:
        return full if self.full else quick

    def each(self, items: Sequence[T], noun: str) -> Iterator[T]:
        for place, item in enumerate(items, start=1):
            self.report(f"{noun} {place} of {len(items)}")
            yield item

    def counter(self, stage: str) -> Progress:
        return lambda done, total: self.report(f"{stage}, solve {done} of {total}")


@dataclass(frozen=True)
class Result:
    """`setting` says how it was computed, and what a quick run leaves out."""

    sheet: Sheet
    checks: Sequence[Check]
    setting: str = "The quick and the full setting are the same."
    seconds: float = 0.0

    @property
    def verdict(self) -> str:
        if not all(check.holds for check in self.checks):
            return "differs"
        return "reproduced" if any(check.numeric for check in self.checks) else "qualitative"

    @property
    def reason(self) -> str:
        """Why it differs, or else what was checked."""
        failed = [check for check in self.checks if not check.holds]
        if not failed:
            return " ".join(check.claim for check in self.checks)
        return " ".join(dict.fromkeys(c.why or f"Not so here: {c.claim}" for c in failed))


@dataclass(frozen=True)
class Setup:
    """What "Open in the lab" loads."""

    preset: str
    methods: Sequence[str]
    view: str = "policy"
    changes: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Exhibit:
    id: str
    subject: str
    commentary: str
    recipe: Callable[[Run], Result]
    setup: Setup

    @property
    def source(self) -> str:
        return SOURCES[self.id.split("-")[0]]

    @property
    def title(self) -> str:
        _, kind, number = self.id.split("-")
        return f"{kind.title()} {number}: {self.subject}"
