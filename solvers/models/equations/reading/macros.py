"""Dynare's macro processor: @#define, @#if, @#for, @#include and @{...}."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from growthlab.solvers.models.equations.contents import Place, Source
from growthlab.solvers.models.equations.reading.macro_values import (
    Function,
    MacroError,
    Macros,
    parsed,
    spelt,
)

MAX_LINES, MAX_CHARACTERS, MAX_DEPTH = 100_000, 4_000_000, 40
Finder = Callable[[str, list[str]], str | None]
"""An included file's text, given its name and the folders of @#includepath."""

_DIRECTIVE = re.compile(r"\s*@#\s*(\w*)(.*)", re.DOTALL)
_INTERPOLATION = re.compile(r'@\{((?:"[^"]*"|[^}"])*+)(\}?)')
_WITHOUT_COMMENT = re.compile(r'(?:"[^"]*"|(?!//).)*+')
_DEFINITION = re.compile(r"\s*([A-Za-z_]\w*)\s*(?:\(([\w\s,]*)\))?\s*(?:=(.*))?")
_CLOSERS = {"if": "endif", "ifdef": "endif", "ifndef": "endif", "for": "endfor"}
_OTHERS = ("define", "include", "includepath", "error", "echo", "echomacrovars", "line")


@dataclass
class _Item:
    """A line of text, or a directive with the lines that it governs and its further branches."""

    place: Place
    directive: str = ""
    argument: str = ""
    body: list["_Item"] = field(default_factory=list)
    branches: list["_Item"] = field(default_factory=list)


def expanded(source: Source, find: Finder) -> tuple[list[Place], list[str]]:
    """The lines that the macros leave, and doubts about the given macro variables."""
    run = _Expansion(find)
    for name, text in source.defines:
        with _at(Place("the defines", 1, 1, f"{name}={text}")):
            run.macros.defined[name] = run.macros.value(parsed(text))
    run.given = dict(run.macros.defined)
    run.through(_items(source.name, source.text, ""), 0)
    unused = [name for name in run.given if name not in run.macros.read]
    doubts = [
        f"The macro variable {name} was given, but the file never uses it." for name in unused
    ]
    return run.lines or [Place(source.name, 1, 1, "")], [*run.doubts, *doubts]


@contextmanager
def _at(place: Place) -> Iterator[None]:
    try:
        yield
    except MacroError as error:
        raise place.error(*error.args) from None


def _items(file: str, text: str, included_from: str) -> list[_Item]:
    root = _Item(Place(file, 1, 1, ""))
    opened, lines = [root], enumerate(text.split("\n"), start=1)
    for row, line in lines:
        place = Place(file, row, 1, line, "", included_from)
        body = (opened[-1].branches or [opened[-1]])[-1].body
        if "@#" not in line or not (match := _DIRECTIVE.match(line)):
            body.append(_Item(place))
            continue
        pieces = [_uncommented(match[2])]
        while pieces[-1].endswith("\\"):
            pieces[-1:] = pieces[-1].rstrip("\\"), _uncommented(next(lines, (0, ""))[1])
        place = replace(place, column=line.index("@") + 1)
        item = _Item(place, match[1].lower(), " ".join(pieces))
        expected = _CLOSERS.get(opened[-1].directive)
        if item.directive in (*_CLOSERS, *_OTHERS):
            body.append(item)
            opened += [item] * (item.directive in _CLOSERS)
        elif item.directive == expected:
            opened.pop()
        elif item.directive in ("else", "elseif") and expected == "endif":
            opened[-1].branches.append(item)
        elif item.directive in ("else", "elseif", "endif", "endfor"):
            fix = f"Line {opened[-1].place.line} needs @#{expected} first." if expected else ""
            raise place.error(f"@#{item.directive} has nothing to close or continue here.", fix)
        else:
            fix = "The usual ones are @#define, @#if, @#else, @#endif, @#for, @#endfor, @#include."
            raise place.error(f"@#{item.directive[:30]} is not a macro directive.", fix)
    if (last := opened[-1]) is not root:
        fix = f"Add @#{_CLOSERS[last.directive]}."
        raise last.place.error(f"This @#{last.directive} is never closed.", fix)
    return root.body


def _uncommented(text: str) -> str:
    match = _WITHOUT_COMMENT.match(text)
    return match[0].strip() if match else ""


class _Expansion:
    def __init__(self, find: Finder) -> None:
        self.macros, self._find = Macros(), find
        self.given: dict[str, object] = {}
        self.lines: list[Place] = []
        self.doubts: dict[str, None] = {}
        self._folders: list[str] = []
        self._characters = 0

    def through(self, items: list[_Item], depth: int) -> None:
        for item in items:
            try:
                self.macros.spend()
                if depth > MAX_DEPTH:
                    fix = "Does a file include itself?"
                    raise MacroError(f"Macros are nested more than {MAX_DEPTH} deep.", fix)
                if item.directive:
                    self._obey(item, depth + 1)
                else:
                    self._write(item.place)
            except MacroError as error:
                raise item.place.error(*error.args) from None

    def _obey(self, item: _Item, depth: int) -> None:
        macros, argument = self.macros, item.argument
        if item.directive == "define":
            self._define(item)
        elif item.directive == "for":
            loop = parsed(f"[0 for {argument}]").children
            for turn in macros.bindings(loop[1], {}):
                macros.defined |= turn
                if all(map(macros.holds, loop[2:])):
                    self.through(item.body, depth)
        elif item.directive in _CLOSERS:
            if taken := next(filter(self._is_taken, [item, *item.branches]), None):
                self.through(taken.body, depth)
        elif item.directive == "includepath":
            self._folders.append(spelt(macros.value(parsed(argument))))
        elif item.directive == "include":
            name = spelt(macros.value(parsed(argument)))
            if (text := self._find(name, self._folders)) is None:
                fix = "Keep it beside the model file; in the dashboard, upload the two together."
                raise MacroError(f"The included file {name[:80]!r} was not found.", fix)
            macros.spend(text.count("\n") + len(text) // 100)
            self.through(_items(name, text, f" (included from {item.place})"), depth)
        elif item.directive == "error":
            raise MacroError(f"The file stops here: {spelt(macros.value(parsed(argument)))[:300]}")

    def _is_taken(self, branch: _Item) -> bool:
        with _at(branch.place):
            if branch.directive in ("ifdef", "ifndef"):
                self.macros.read.add(name := branch.argument.strip("() "))
                return (name in self.macros.defined) == (branch.directive == "ifdef")
            return branch.directive == "else" or self.macros.holds(parsed(branch.argument))

    def _define(self, item: _Item) -> None:
        if not (match := _DEFINITION.fullmatch(item.argument)):
            raise MacroError("A definition reads @#define name = value.")
        name, arguments, body = match[1], match[2], parsed(match[3] or "true")
        if arguments is not None:
            self.macros.defined[name] = Function(tuple(re.findall(r"\w+", arguments)), body)
            return
        self.macros.defined[name] = value = self.macros.value(body)
        if self.given.get(name, value) != value:
            doubt = (
                f"{item.place} sets the macro variable {name} to {spelt(value)[:40]}, which "
                f"overrides the given value, as in Dynare. Put it inside @#ifndef {name}."
            )
            self.doubts[doubt] = None

    def _write(self, place: Place) -> None:
        def value(match: re.Match[str]) -> str:
            try:
                if not match[2]:
                    raise MacroError("This @{ is never closed.", "Add }.")
                text = spelt(self.macros.value(parsed(match[1])))
            except MacroError as error:
                if re.search("%|//", place.text[: match.start()]):
                    return match[0]  # a comment may speak of macros
                raise replace(place, column=match.start() + 1).error(*error.args) from None
            self._count(len(text))
            return text

        self._count(len(place.text))
        if "@{" in place.text:
            place = replace(place, text=_INTERPOLATION.sub(value, place.text), written=place.text)
        self.lines.append(place)

    def _count(self, characters: int) -> None:
        self._characters += characters
        if self._characters > MAX_CHARACTERS or len(self.lines) >= MAX_LINES:
            raise MacroError(
                f"With its macros the file exceeds the limit of {MAX_LINES:,} lines or "
                f"{MAX_CHARACTERS:,} characters."
            )
