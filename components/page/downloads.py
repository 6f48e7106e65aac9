"""The Export menu: what the view on screen can be saved as."""

import re
import unicodedata
from collections.abc import Callable
from functools import partial
from typing import Any

from growthlab.figures.export import numbers
from growthlab.figures.sheets import Sheet, Table

File = tuple[str, Callable[[], str | bytes]]


def offers(sheet: Sheet, view: str, label: str) -> tuple[list[Any], dict[str, File]]:
    """The menu's rows, and for each button the file's name and the function that makes it.

    The functions run in a worker process, so they must pickle.
    """
    parts: list[tuple[str, dict[str, Callable[[], str | bytes]]]] = []
    if len(sheet.plots) > 1:
        parts.append(("All plots", _pictures(sheet, label)))
    for plot in sheet.plots:
        data = partial(_plot_csv, plot, label)
        parts.append((plot.title, _pictures(Sheet([plot]), label) | {"csv": data}))
    for table in sheet.tables:
        parts.append((table.title or "Table", _table_files(table, label)))
    if parts:
        parts.append(("This view", {"html": partial(_report, sheet, label or view.title())}))
    rows, files = [], dict[str, File]()
    for place, (title, makers) in enumerate(parts):
        stem = "-".join(
            re.findall(r"[a-z0-9]+", unicodedata.normalize("NFKD", f"{view} {title}").lower())
        )
        files |= {f"{place}.{kind}": (f"{stem}.{kind}", make) for kind, make in makers.items()}
        names = [[f"{place}.{kind}", "LaTeX" if kind == "tex" else kind.upper()] for kind in makers]
        rows.append([title, names])
    return rows, files


def _pictures(sheet: Sheet, label: str) -> dict[str, Callable[[], str | bytes]]:
    return {kind: partial(_picture, sheet, label, kind) for kind in ("png", "svg")}


def _picture(sheet: Sheet, label: str, kind: str) -> bytes:
    from growthlab.figures.export.pictures import (
        picture,  # loads Matplotlib
        saved,  # loads Matplotlib
    )

    return saved(picture(sheet, label), kind)


def _table_files(table: Table, label: str) -> dict[str, Callable[[], str | bytes]]:
    return {
        "csv": partial(_table_csv, table, label),
        "tex": partial(numbers.as_latex, table, label),
    }


def _table_csv(table: Table, label: str) -> str:
    return numbers.as_csv(numbers.table_rows(table), label)


def _plot_csv(plot: Any, label: str) -> str:
    return numbers.as_csv(numbers.plot_rows(plot), label)


def _report(sheet: Sheet, title: str) -> str:
    from growthlab.figures.export.report import sheet_report  # loads Matplotlib

    return sheet_report(sheet, title)
