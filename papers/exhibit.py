"""What an exhibit is: a recipe over the solvers, and what it returns."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, TypeVar

from growthlab.figures.sheets import Pair, Sheet
from growthlab.papers.checks import UNKNOWN, Check
from growthlab.papers.texts import TEXTS, Text
from growthlab.solvers.batch.sweep import Inline, Progress

T = TypeVar("T")
VERDICTS = {
    "reproduced": "Every published number matches, with settings that the text states.",
    "reproduced with inferred settings": "They match, but some setting is inferred or fitted.",
    "the paper errs": "A computation shows a misprint or a bug in the text; the rest matches.",
    "qualitative": "There are no numbers to compare, and the text's findings hold.",
    "partly checked": "All holds in a quick run, which leaves out rows or samples.",
    "differs": "At least one number or finding does not come out.",
}
REPRODUCED, INFERRED, ERRS, QUALITATIVE, PARTLY, DIFFERS = VERDICTS


@dataclass(frozen=True)
class Run:
    """How to compute an exhibit: at the paper's size or quickly, where, and whom to tell."""

    full: bool = False
    executor: Executor = field(default_factory=Inline)
    report: Callable[[str], None] = lambda text: None
    seed: int = 0

    def size(self, quick: T, full: T) -> T:
        return full if self.full else quick

    def each(self, items: Sequence[T], noun: str) -> Iterator[T]:
        for place, item in enumerate(items, start=1):
            self.report(f"{noun} {place} of {len(items)}")
            yield item

    def counter(self, stage: str) -> Progress:
        return lambda done, total: self.report(f"{stage}, solve {done} of {total}")


@dataclass(frozen=True)
class Setting:
    """The text states it, or suggests it, or it was fitted so that the print comes out."""

    basis: Literal["stated", "inferred", "fitted"]
    text: str


stated, inferred, fitted = (partial(Setting, basis) for basis in ("stated", "inferred", "fitted"))


@dataclass(frozen=True)
class Result:
    """`scope` says how large the run was. A `partial` one leaves published numbers out, or has
    too few samples to hold them to the full run's tolerance."""

    sheet: Sheet
    checks: Sequence[Check]
    scope: str = ""
    settings: Sequence[Setting] = ()
    partial: bool = False
    seconds: float = 0.0

    @property
    def cells(self) -> list[Pair]:
        return [cell for check in self.checks for cell in check.cells]

    @property
    def matched(self) -> int:
        return sum(not cell.misses for cell in self.cells)

    @property
    def verdict(self) -> str:
        if not all(check.holds for check in self.checks):
            return DIFFERS
        if self.partial:
            return PARTLY
        if any(check.erratum for check in self.checks):
            return ERRS
        if not self.cells:
            return QUALITATIVE
        return REPRODUCED if all(each.basis == "stated" for each in self.settings) else INFERRED

    @property
    def reasons(self) -> list[str]:
        """Why it differs, a cause at a time, and where the text errs; or else what was checked."""
        claims: dict[str, list[str]] = {}
        for check in (check for check in self.checks if not check.holds):
            said = "Not so here: " * (not check.cells) + check.claim
            claims.setdefault(check.why or UNKNOWN, []).append(said)
        found = [" ".join([*said, why]) for why, said in claims.items()]
        found += [f"{x.erratum} {x.claim}" for x in self.checks if x.erratum and x.holds]
        return found or [" ".join(check.claim for check in self.checks)]

    @property
    def reason(self) -> str:
        return " ".join(self.reasons)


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
    def text(self) -> Text:
        return TEXTS[self.id.split("-")[0]]

    @property
    def name(self) -> str:
        _, kind, number = self.id.split("-")
        return f"{kind.title()} {number}"

    @property
    def title(self) -> str:
        return f"{self.name}: {self.subject}"
