"""A Markov chain as a table pasted or saved from a spreadsheet.

Each row holds a state's z and then its probabilities. The z values may head the columns instead,
or as well. Titles, headings, row labels and blank rows are skipped.
"""

import csv
import os
import re
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError, shortened
from growthlab.solvers.models.shocks import MarkovChain
from growthlab.solvers.text import MAX_FILE_BYTES, decoded, parse_number, read_bytes

_SHAPE = "Give a row per state: its z, then its probability of moving to each state."
_COMMENT = re.compile(r"\s*#(?!N/A|[A-Z/0]+[!?])")  # but not a spreadsheet's error, such as #REF!


def load_chain(path: str | os.PathLike[str]) -> MarkovChain:
    """Read a chain from a CSV or text file with a row per state: z, then its probabilities."""
    return parse_chain(chain_text(read_bytes(path)))


def chain_text(data: bytes) -> str:
    try:
        return decoded(data)
    except InputError:
        if len(data) > MAX_FILE_BYTES or b"\0" in data or data.startswith(b"PK"):
            raise
        return data.decode("latin-1")  # in any code page only the headings can come out wrong


def spell_chain(chain: MarkovChain) -> str:
    rows = zip(chain.values, chain.transition, strict=True)
    return "\n".join(" ".join(map(repr, (z, *row))) for z, row in rows)


def parse_chain(text: str) -> MarkovChain:
    if len(text) > MAX_FILE_BYTES:
        raise InputError(f"The chain is larger than the limit, {MAX_FILE_BYTES // 10**6} MB.")
    lines = [
        (n, line)
        for n, line in enumerate(text.lstrip("\ufeff").splitlines(), 1)
        if not _COMMENT.match(line)
    ]
    complaints = []
    for delimiter in "\t;|, ":
        try:
            if rows := _numeric_rows(lines, delimiter):
                return _chain(rows)
        except InputError as error:
            complaints.append(error)
    raise complaints[0] if complaints else InputError(f"The chain has no rows of numbers. {_SHAPE}")


def _numeric_rows(lines: list[tuple[int, str]], delimiter: str) -> dict[int, list[str]]:
    rows: dict[int, list[str]] = {}
    for line_number, line in lines:
        try:
            cells = next(csv.reader([line.strip()], delimiter=delimiter, skipinitialspace=True), [])
        except csv.Error:
            return {}
        cells = [cell.strip() for cell in cells]
        numeric = [place for place, cell in enumerate(cells) if parse_number(cell) is not None]
        filled = [place for place, cell in enumerate(cells) if cell]
        if not numeric or (not rows and 2 * len(numeric) <= len(filled) and len(numeric) < 2):
            continue
        body = cells[numeric[0] : filled[-1] + 1]
        for cell in body:
            if parse_number(cell) is None:
                if not rows and re.search(r"[^\W\d]", cell) and len(numeric) < len(body) - 1:
                    break  # a title that happens to hold numbers
                what = shortened(cell) if cell else "an empty cell"
                raise InputError(
                    f"Line {line_number} of the chain has {what} where a number belongs."
                )
        else:
            rows[line_number] = body
    return rows if any(len(row) > 1 for row in rows.values()) else {}


def _chain(by_line: dict[int, list[str]]) -> MarkovChain:
    first, *rest = rows = list(by_line.values())
    widths = {len(row) for row in rest}
    numbers: list[Any] = [[parse_number(cell) for cell in row] for row in rows]
    if len(first) == len(rows) + 1 and widths <= {len(first)}:
        values, cells = [row[0] for row in numbers], [row[1:] for row in rows]
    elif widths == {len(rest) + 1} and len(first) == len(rest):
        values, cells = [row[0] for row in numbers[1:]], [row[1:] for row in rest]
        counts = (list(range(len(rest))), list(range(1, len(rest) + 1)))
        if numbers[0] != values and numbers[0] not in counts:
            raise InputError("The chain's columns are headed by other states than its rows.")
    elif widths == {len(rest)} and len(first) == len(rest):
        values, cells = numbers[0], rest
    else:
        widest = max(map(len, rows))
        fault = f"The chain has {len(rows)} rows of {widest} numbers."
        if short := [n for n, row in by_line.items() if len(row) < widest]:
            count = len(by_line[short[0]])
            fault = f"Line {short[0]} of the chain has {count} numbers, but others have {widest}."
        raise InputError(f"{fault} {_SHAPE}")
    matrix = np.array([[parse_number(cell) for cell in row] for row in cells], dtype=float)
    return MarkovChain(values, _unrounded(matrix, cells).tolist())


def _unrounded(matrix: Array, cells: list[list[str]]) -> Array:
    """Rescale the rows that miss 1 by no more than their rounding explains, such as 3 x 0.333."""
    totals = matrix.sum(axis=1)
    for row, texts, total in zip(matrix, cells, totals, strict=True):
        places = max(len(re.findall(r"[.,](\d*)|$", text)[0]) + 2 * ("%" in text) for text in texts)
        slack = min(len(texts) * 0.5 * 10.0**-places, 0.021) if places >= 2 else 0
        if 1e-12 < abs(total - 1) <= slack + 1e-12:
            row /= total
    if np.abs(matrix.sum(axis=1) - 1).max() > 1e-9:
        if np.abs(matrix.sum(axis=0) - 1).max() < 0.01:
            raise InputError("The chain's columns sum to 1 but its rows do not. Transpose it.")
        if np.abs(totals - 100).max() < 1:
            raise InputError("The chain's rows sum to 100. Add % signs, or divide by 100.")
    return matrix
