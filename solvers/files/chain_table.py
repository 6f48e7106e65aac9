"""A Markov chain as a table, pasted or saved from a spreadsheet or a program.

Each row holds a state's z and then its probabilities. The z values may head the columns instead,
or as well. Titles, headings, labels, notes, and the numbers of rows and columns are skipped.
"""

import os
import re
from functools import lru_cache
from itertools import pairwise, zip_longest

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError, shortened
from growthlab.solvers.files.table_cells import Row, has_neighbours, table_rows, too_large
from growthlab.solvers.models.shocks import MAX_STATES, MarkovChain
from growthlab.solvers.models.transition_rows import sums_to_one
from growthlab.solvers.text import MAX_FILE_BYTES, decoded, parse_number, read_bytes

_SHAPE = "Give a row per state: its z, then its probability of moving to each state."
_Z_HEADING = re.compile(
    r"(log|ln)?[ _.(]*(z|productivity|tfp|shock)[ _.]?(t|values?|vals|grid)?\)?( ?[\\/(\[].*)?"
    r"|values?",
    re.IGNORECASE,
)
_ASIDE = re.compile(
    r"(row[ _.]?)?(sums?|totals?)|notes?|comments?|remarks?|(stationary|ergodic)\b.*", re.IGNORECASE
)


def load_chain(path: str | os.PathLike[str]) -> MarkovChain:
    """Read a chain from a CSV or text file with a row per state: z, then its probabilities."""
    return parse_chain.__wrapped__(chain_text(read_bytes(path)))


def chain_text(data: bytes) -> str:
    try:
        return decoded(data)
    except InputError:
        if len(data) > MAX_FILE_BYTES or b"\0" in data or data.startswith(b"PK"):
            raise
        # In any code page only the headings can come out wrong; \x85 would end a line.
        return data.decode("latin-1").replace("\x85", "?")


@lru_cache(maxsize=8)
def spell_chain(chain: MarkovChain) -> str:
    """Whole values keep their decimal point, which tells them from row numbers."""
    rows = zip(chain.values, chain.transition, strict=True)
    return "\n".join(" ".join(map(repr, (z, *row))) for z, row in rows)


@lru_cache(maxsize=8)  # the dashboard asks for its chain at every render
def parse_chain(text: str) -> MarkovChain:
    if len(text) > MAX_FILE_BYTES:
        raise InputError(f"The chain is larger than the limit, {MAX_FILE_BYTES // 10**6} MB.")
    every = table_rows(text)
    rows = _numeric_rows(every)
    top = _column_values(rows)
    body = rows[1:] if top else rows
    top = top or _column_vector(every[: every.index(body[0])], body)
    if len(body) > MAX_STATES or max(len(row.cells) for row in body) > 3 * MAX_STATES:
        raise too_large()
    headings = every[: every.index(body[0])][-2:]
    _check_label_order(headings, body)
    names = _column_names(headings, body)
    z_column = next((place for place, name in enumerate(names) if _Z_HEADING.fullmatch(name)), None)
    try:
        return _chain(body, _numeric_columns(body, names, z_column), top, z_column)
    except InputError as error:
        # Labels of several words shift a row's cells, and notes may hold numbers.
        runs = _aligned_runs(body)
        if not runs or z_column not in (None, 0):
            raise
        try:
            return _chain(runs, list(range(len(runs[0].cells))), top, None)
        except InputError:
            raise error from None


def _numbers(row: Row) -> list[float]:
    return [number for number in row.numbers if number is not None]


def _first_run(row: Row) -> slice:
    """Where the row's numbers first stand side by side."""
    pairs = enumerate(pairwise(row.numbers))
    start = next((place for place, pair in pairs if None not in pair), 0)
    return slice(start, [*row.numbers, None].index(None, start))


def _aligned_runs(body: list[Row]) -> list[Row]:
    """Each row's first run, less what stands over others' notes; nothing if rows are ragged."""
    runs = [_first_run(row) for row in body]
    width = min(run.stop - run.start for run in runs)
    noted = any(len(row.cells) > run.stop for row, run in zip(body, runs, strict=True))
    if not noted and any(run.stop - run.start > width for run in runs):
        return []
    return [
        Row(row.line, row.cells[run][:width], row.numbers[run][:width])
        for row, run in zip(body, runs, strict=True)
    ]


def _numeric_rows(every: list[Row]) -> list[Row]:
    """The rows of the table itself, without titles and footnotes that happen to hold numbers."""
    rows = [
        row
        for row in every
        if has_neighbours(row.numbers)
        or (row.numbers[0] is not None and 2 * len(_numbers(row)) > len(row.cells) > 1)
    ]
    if len(rows) > 2 * MAX_STATES:
        raise too_large()
    rows = [row for row in rows if not _ASIDE.fullmatch(row.cells[0])]
    for end, inner in ((0, 1), (-1, -2)):
        while len(rows) > 1 and _is_prose(rows[end], rows[inner], len(rows) - 1):
            del rows[end]
    if not rows:
        raise InputError(f"The chain has no rows of numbers. {_SHAPE}")
    return rows


def _is_prose(row: Row, neighbour: Row, states: int) -> bool:
    words = sum(map(bool, row.cells)) - len(_numbers(row))
    if row.numbers[0] is not None or words < 2 or len(row.cells) == len(neighbour.cells):
        return False
    run = _first_run(row)
    return run.stop - run.start < states + (row.numbers[-1] is None)


def _column_values(rows: list[Row]) -> Row | None:
    """The first row, if its numbers head the columns."""
    first, *rest = rows
    numbers = _numbers(first)
    if not rest:
        return None
    if len(numbers) == len(rest) or numbers in (_count(0, len(numbers)), _count(1, len(numbers))):
        return first
    # A table that is bordered by its z values may have any number in the corner.
    bordered = len(numbers) == len(rows) and numbers[1:] == [row.numbers[0] for row in rest]
    return first if bordered and not sums_to_one(np.array(numbers)) else None


def _column_vector(above: list[Row], body: list[Row]) -> Row | None:
    """The z values, if they are listed one to a line above a square matrix."""
    listed = [row for row in above if len(row.cells) == 1 and row.numbers[0] is not None]
    if not len(listed) == len(body) == len(_numbers(body[0])):
        return None
    cells, numbers = [row.cells[0] for row in listed], [row.numbers[0] for row in listed]
    return Row(listed[0].line, cells, numbers)


def _count(start: int, length: int) -> list[int]:
    return list(range(start, start + length))


def _column_names(headings: list[Row], body: list[Row]) -> list[str]:
    """The headings that stand over the cells of the body, as far as that is certain."""
    width = max(len(row.cells) for row in body)
    for heading in reversed(headings):
        names = heading.cells
        if len(names) == width - 1 and names[0] and _are_whole([row.cells[0] for row in body]):
            return ["", *names]  # R, and pandas' print, put nothing over the row numbers
        if len(names) >= width or (len(names) == 1 and _Z_HEADING.fullmatch(names[0])):
            return names
    return []


def _check_label_order(headings: list[Row], body: list[Row]) -> None:
    """pandas sorts the columns of a pivot by name, and perhaps not its rows."""
    for labels in zip(*(row.cells[:3] for row in body), strict=False):
        for heading in headings:
            over = [cell for cell in heading.cells if cell in labels]
            words = all(parse_number(cell) is None for cell in over)
            if words and sorted(over) == sorted(labels) and tuple(over) != labels:
                raise InputError(
                    f"The chain's columns run {shortened(over)}, but its rows "
                    f"{shortened(list(labels))}. Put both in one order."
                )


def _numeric_columns(body: list[Row], names: list[str], z_column: int | None) -> list[int]:
    """The columns that are meant to hold numbers. A cell of theirs that does not is an error."""
    missing = [cells.count(None) for cells in zip_longest(*(row.numbers for row in body))]
    asides = {place for place, name in enumerate(names) if _ASIDE.fullmatch(name)}
    columns = [
        place
        for place, count in enumerate(missing)
        if 2 * count <= len(body) and place not in asides
    ]
    if z_column is not None and z_column not in columns and z_column < len(body[0].cells):
        labels = {cell for row in body for cell in row.cells[z_column : z_column + 1]}
        if len(labels) == 1:  # all missing, whereas labels would differ
            columns = sorted([*columns, z_column])
    gaps = [place for place in columns if missing[place]]
    for row in body:
        for place in gaps:
            if place >= len(row.cells):
                raise InputError(
                    f"Line {row.line} of the chain has {len(_numbers(row))} numbers, but others "
                    f"have {len(columns)}: column {place + 1} is empty. {_SHAPE}"
                )
            if row.numbers[place] is None:
                what = shortened(row.cells[place]) if row.cells[place] else "an empty cell"
                raise InputError(
                    f"Line {row.line} of the chain has {what} in column {place + 1}, where a "
                    "number belongs."
                )
    return columns


def _chain(
    body: list[Row], columns: list[int], top: Row | None, z_column: int | None
) -> MarkovChain:
    states = len(body)

    def cells(place: int) -> list[str]:
        return [row.cells[place] for row in body]

    if named := z_column is not None and z_column in columns and len(columns) > states:
        others = [place for place in columns if place != z_column]
        while len(others) > states and _are_whole(cells(others[0])):
            del others[0]
        columns = [z_column, *others]
    else:
        while len(columns) > states + 1 and _are_whole(cells(columns[0])):
            columns = columns[1:]
    if len(columns) not in (states, states + 1):
        raise InputError(f"The chain has {states} rows of {len(columns)} numbers. {_SHAPE}")
    table = np.array([[row.numbers[place] for place in columns] for row in body], dtype=float)
    matrix, heads = table[:, -states:], _heading_values(top, states)
    if len(columns) > states and (named or not _are_positions(cells(columns[0]))):
        if heads is not None:
            _check_same_states(table[:, 0], heads)
        return MarkovChain(table[:, 0].tolist(), matrix.tolist())
    if heads is not None and top is not None:
        if sums_to_one(heads) and not _Z_HEADING.fullmatch(top.cells[0]):
            raise InputError(
                f"Line {top.line} of the chain sums to 1, so it may hold z values or "
                "probabilities. If they are z values, start the line with z."
            )
        return MarkovChain(heads.tolist(), matrix.tolist())
    if len(columns) > states or top is not None:
        raise InputError(
            f"The chain has no z values: its {'rows' if len(columns) > states else 'columns'} are "
            f"only numbered. {_SHAPE} If those numbers are the z values, write them with a decimal "
            "point, or head their column with z."
        )
    if all(map(sums_to_one, matrix)) or all(map(sums_to_one, matrix.T)):
        raise InputError(f"The chain has no z values, only a transition matrix. {_SHAPE}")
    raise InputError(f"The chain has {states} rows of {states} numbers. {_SHAPE}")


def _heading_values(top: Row | None, states: int) -> Array | None:
    """The z values over the columns; None if the columns are only numbered."""
    if top is None:
        return None
    cells = [cell for cell, x in zip(top.cells, top.numbers, strict=True) if x is not None]
    if _are_positions(cells):
        return None
    if len(cells) not in (states, states + 1):
        raise InputError(
            f"Line {top.line} of the chain has {len(cells)} numbers, for {states} states. {_SHAPE}"
        )
    return np.array(_numbers(top)[-states:])


def _check_same_states(values: Array, heads: Array) -> None:
    """Headings may be printed with fewer digits, but each must be nearest to its own row."""
    if heads.tolist() in (_count(0, len(heads)), _count(1, len(heads))):
        return
    with np.errstate(over="ignore"):
        gap = np.diff(np.sort(values)).min(initial=np.inf)
        if (np.abs(heads - values) > min(0.005, gap / 10)).any():
            raise InputError("The chain's columns are headed by other states than its rows.")


def _are_whole(cells: list[str]) -> bool:
    """Whether the cells can be row numbers: distinct, and written with digits alone."""
    whole = all(cell.isdecimal() and len(cell) < 10 for cell in cells)
    return whole and len(set(cells)) == len(cells) > 1


def _are_positions(cells: list[str]) -> bool:
    """Whether the cells count from 0 or 1, in any order."""
    counts = (_count(0, len(cells)), _count(1, len(cells)))
    return _are_whole(cells) and sorted(map(int, cells)) in counts
