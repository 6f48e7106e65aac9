"""The cells of a table, however a spreadsheet, a language or its console wrote them."""

import csv
import math
import re
from contextlib import suppress
from itertools import islice, pairwise
from typing import NamedTuple

from growthlab.solvers.errors import InputError
from growthlab.solvers.models.shocks import MAX_STATES
from growthlab.solvers.text import parse_number

# Room for the largest chain with its labels and notes, even if a console wrapped its rows.
_MAX_CELLS = 60_000
_MAX_LINES = 45_000  # indented JSON has a line per number
_MAX_ROWS = 10_000
_DELIMITERS = "\t;|&, "
_DIGIT = re.compile(r"\d")
_COMMENT = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?]|#+[,;\t])|%|//)")  # but not #REF! or ####
_BRACKETS = re.compile(r"[\[(]([^\[\]()]*)[\])]")
_R_INDEX = re.compile(r"\[(?:\d+,|,\d+)\]|^ *\[\d+\](?= )")
_COLUMNS = re.compile(r"\s*Columns? (\d+)( (through|and) \d+)?:?\s*")
_SCALE = re.compile(r"\s*(1\.0+e[+-]\d+ +\*\s*$|Common scale factor)")
# An operator before or after a bracket of numbers, or a function other than a constructor.
_ARITHMETIC = re.compile(
    r"(?:(?:[*/^]|[\w)] ?[-+]|= ?-) ?|\b(?:log\w*|exp|sqrt|inv)\( ?)\[[\s\[]*[-+.\d]"
    r"|[\d.]\s?\]+\)?'? ?(?:\.?[*/^+-]|\.T\b)"
)
_ELLIPSES = {"...", "…", "⋮", "⋱"}

Line = tuple[int, str]


class Row(NamedTuple):
    line: int
    cells: list[str]
    numbers: list[float | None]  # None for a cell of text, and throughout a comment


def too_large() -> InputError:
    return InputError(f"The chain is too large: the limit is {MAX_STATES} states.")


def has_neighbours(numbers: list[float | None]) -> bool:
    """Whether two numbers stand side by side, as they seldom do in a title."""
    return any(None not in pair for pair in pairwise(numbers))


def table_rows(text: str) -> list[Row]:
    """The rows that are not blank. The work is bounded, whatever the text."""
    lines = _lines(text)
    lines = _bracketed(lines) or lines
    if len(lines) > _MAX_ROWS:
        raise too_large()
    lines = _without_r_indices(_joined_blocks(_joined_columns(lines)))
    delimiter = _delimiter([line for _, line in lines if not _COMMENT.match(line)])
    split, room = [], _MAX_CELLS
    for number, line in lines:
        comment = _COMMENT.match(line)
        cells = _cells(line[comment.end() :][:200] if comment else line, delimiter)
        split.append((number, cells, comment))
        if (room := room - len(cells)) < 0:
            raise too_large()
    rows = [
        Row(number, cells, [None] * len(cells) if comment else _numbers(cells))
        for number, cells, comment in split
    ]
    for row in rows:
        if _is_abridged(row):
            raise InputError(
                f"Line {row.line} of the chain leaves numbers out, as a console does with a large "
                "table. Save the chain to a file instead of printing it."
            )
    return rows


def _numbers(cells: list[str]) -> list[float | None]:
    with suppress(ValueError):  # most rows hold plain numbers and nothing else
        if math.isfinite(sum(numbers := list(map(float, cells)))):
            return [*numbers]
    distinct = {cell: parse_number(cell) for cell in set(cells)}
    return [distinct[cell] for cell in cells]


def _is_abridged(row: Row) -> bool:
    if _ELLIPSES.isdisjoint(row.cells):
        return False
    return _ELLIPSES.issuperset(row.cells) or any(
        cell in _ELLIPSES and None not in row.numbers[place - 1 : place + 2 : 2]
        for place, cell in enumerate(row.cells[1:-1], 1)
    )


def _lines(text: str) -> list[Line]:
    every = enumerate(text.lstrip("\ufeff").splitlines(), 1)
    filled = (line for line in every if line[1] and line[1].strip(_DELIMITERS))
    lines = list(islice(filled, _MAX_LINES + 1))
    if len(lines) > _MAX_LINES:
        raise too_large()
    for number, line in lines:
        if _SCALE.match(line):
            raise InputError(
                f"Line {number} of the chain scales the numbers below it. Save them with "
                "writematrix, or print them with mat2str."
            )
    return lines


def _bracketed(lines: list[Line]) -> list[Line]:
    """The rows of arrays in Python's, MATLAB's or Julia's notation, if that is what the text is."""
    lines = [(number, line) for number, line in lines if not _COMMENT.match(line)]
    text = "\n".join(line for _, line in lines)
    if not (brackets := text.count("[") + text.count("(")):
        return []
    if brackets > _MAX_CELLS:
        raise too_large()
    if not _R_INDEX.search(text[:10_000]) and (found := _ARITHMETIC.search(text)):
        line = lines[text.count("\n", 0, found.start())][0]
        raise InputError(
            f"Line {line} of the chain does arithmetic on an array, which is not evaluated. "
            "Compute the numbers first, and save or paste those."
        )
    text = re.sub(r"np\.(?:float|int)\d\d\(([^()]*)\)", r"\1", text)
    groups = [group for group in _BRACKETS.finditer(text) if _DIGIT.search(group[1])]
    inside = "".join(group[1] for group in groups)
    if 4 * _digits(inside) <= 3 * _digits(text) or _R_INDEX.search(text[:10_000]):
        return []
    if len(groups) + inside.count(";") > _MAX_ROWS:
        raise too_large()
    nested = re.search(r"[\[(]\s*\[[^\[\]]*\]\s*,?\s*\[|\),\s*\(", text)
    rows: list[Line] = []
    place = position = 0
    for group in groups:
        place, position = place + text.count("\n", position, group.start()), group.start()
        parts, offset = [], 0
        # Python wraps a long row anywhere; MATLAB ends one at a line's end unless it has dots.
        for part in re.split(r"(;)" if nested else r"(;|\n(?<!\.\.\.\n)(?<!,\n))", group[1]):
            row = " ".join(part.replace("...\n", " ").replace(",", " ").split(maxsplit=_MAX_CELLS))
            if row not in ("", ";"):
                parts.append((lines[place + offset + part.startswith("\n")][0], row))
            offset += part.count("\n")
        if parts and not any(" " in row for _, row in parts):  # a column vector
            parts = [(parts[0][0], " ".join(row for _, row in parts))]
        rows += parts
    return rows


def _digits(text: str) -> int:
    data = text.encode(errors="ignore")
    return len(data) - len(data.translate(None, b"0123456789"))


def _joined_columns(lines: list[Line]) -> list[Line]:
    """Undo MATLAB's and Octave's wrapping under "Columns 1 through 8"."""
    joined: list[Line] = []
    height = 0  # of the first block, whose rows the later blocks continue
    waiting: list[int] = []
    pieces: dict[int, list[str]] = {}
    for number, line in lines:
        if heading := _COLUMNS.fullmatch(line):
            if heading[1] == "1":
                height = 0
            waiting = list(range(len(joined) - 1, len(joined) - 1 - height, -1))
        elif waiting:
            pieces.setdefault(waiting.pop(), []).append(line)
        else:
            joined.append((number, line))
            height += 1
    return [
        (number, " ".join([line, *pieces.get(place, ())]))
        for place, (number, line) in enumerate(joined)
    ]


def _joined_blocks(lines: list[Line]) -> list[Line]:
    """Undo R's and pandas' wrapping, in which each block has headings and repeats the labels."""
    labels = [(line.split(maxsplit=1) or [""])[0] for _, line in lines]
    # The last label recurs a block higher up, unless a heading on the way happens to equal it.
    for height in [up for up, label in enumerate(labels[::-1]) if label == labels[-1]][1:3]:
        starts = range(len(lines) % height, len(lines), height)
        if min(height - 1, len(starts)) > 1 and all(
            lines[start][1].startswith(" ")
            and labels[start + 1 : start + height] == labels[1 - height :]
            for start in starts
        ):
            blocks = [lines[start : start + height] for start in starts]
            for block in blocks[1:]:
                block[1:] = [(n, line.lstrip().partition(" ")[2]) for n, line in block[1:]]
            return lines[: starts[0]] + _side_by_side(blocks)
    return lines


def _side_by_side(blocks: list[list[Line]]) -> list[Line]:
    return [
        (parts[0][0], " ".join(line.rstrip("\\ ") for _, line in parts))
        for parts in zip(*blocks, strict=True)
    ]


def _without_r_indices(lines: list[Line]) -> list[Line]:
    return [
        (number, _R_INDEX.sub(" ", line, MAX_STATES + 3) if line.lstrip()[:1] == "[" else line)
        for number, line in lines
    ]


def _delimiter(lines: list[str]) -> str:
    """The one that finds the most numbers in a sample of the lines, if some are side by side."""
    lines = [line[:300] for line in lines if _DIGIT.search(line, 0, 300)]
    sample = lines[:: len(lines) // 20 + 1]

    def numbers(delimiter: str) -> int:
        rows = (_numbers(_cells(line, delimiter)) for line in sample)
        return sum(len(row) - row.count(None) for row in rows if has_neighbours(row))

    return max(_DELIMITERS, key=numbers)


def _cells(line: str, delimiter: str) -> list[str]:
    line = line.rstrip(f"{delimiter}\\;, \t")
    if delimiter == " ":
        words = line.split(maxsplit=_MAX_CELLS)
        if '"' not in line and "'" not in line:
            return words or [""]
        line = " ".join(words)
    cells = line.split(delimiter, _MAX_CELLS)
    if '"' in line and len(cells) <= _MAX_CELLS:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            raise too_large() from None
    return [cell.strip().strip("'") for cell in cells]
