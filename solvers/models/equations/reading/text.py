"""A file after its macros, in which every position still knows where it was written."""

import bisect
import itertools
import re
from dataclasses import dataclass, replace

from growthlab.solvers.models.equations.contents import ModelFileError, Place

# A quote that follows a value is MATLAB's transpose.
LITERAL = r"""(?<![\w)\]}.'])'[^'\n]*'|"[^"\n]*"|\$[^$\n]*\$"""
_COMMENT = re.compile(rf"(?P<comment>(?://|%)[^\n]*|/\*.*?\*/)|(?P<open>/\*)|{LITERAL}", re.DOTALL)
_VISIBLE = re.compile(r"[^\n]")


class Text:
    """`code` is the lines joined, with spaces in place of the comments."""

    def __init__(self, lines: list[Place]) -> None:
        self._lines = lines
        self._starts = list(itertools.accumulate((len(x.text) + 1 for x in lines), initial=0))
        self.code = _COMMENT.sub(self._blanked, "\n".join(line.text for line in lines))

    def place(self, position: int) -> Place:
        row = min(bisect.bisect_right(self._starts, position), len(self._lines)) - 1
        return replace(self._lines[row], column=position - self._starts[row] + 1)

    def _blanked(self, match: re.Match[str]) -> str:
        if match["open"]:
            raise self.place(match.start()).error("This comment never ends.", "Close it with */.")
        return _VISIBLE.sub(" ", match[0]) if match["comment"] else match[0]


@dataclass(frozen=True)
class Span:
    """A stretch of the code. Offsets count from its start."""

    text: Text
    start: int
    end: int

    @property
    def code(self) -> str:
        return self.text.code[self.start : self.end]

    @property
    def place(self) -> Place:
        code = self.code
        return self.text.place(self.start + (len(code) - len(code.lstrip())) * bool(code.strip()))

    def part(self, start: int, end: int | None = None) -> "Span":
        return Span(self.text, self.start + start, self.end if end is None else self.start + end)

    def group(self, match: re.Match[str], name: int | str) -> "Span":
        return self.part(*match.span(name))

    def place_of(self, name: str) -> Place:
        match = re.search(rf"(?<![\w']){re.escape(name)}(?![\w'])", self.code)
        return self.text.place(self.start + match.start()) if match else self.place

    def error(self, cause: str, fix: str = "", offset: int | None = None) -> ModelFileError:
        place = self.place if offset is None else self.text.place(self.start + offset)
        return place.error(cause, fix)
