"""The Export menu: what the view on screen can be saved as."""

import dataclasses
import re
import unicodedata
from collections.abc import Callable
from functools import partial
from typing import Any

from growthlab.components.state.display import Display
from growthlab.figures.export import numbers
from growthlab.figures.export.stamp import Stamp
from growthlab.figures.sheets import Sheet, Table
from growthlab.papers.catalogue import EXHIBITS

File = tuple[str, Callable[[], str | bytes]]


def offers(sheet: Sheet, view: str, label: str, stamp: Stamp) -> tuple[list[Any], dict[str, File]]:
    """The menu's rows, and for each button the file's name and the function that makes it.

    The functions run in a worker process, so they must pickle.
    """
    parts: list[tuple[str, dict[str, Callable[[], str | bytes]]]] = []
    bare = Sheet(sheet.plots[:1], notes=sheet.notes, caption=sheet.caption, held=sheet.held)
    if len(sheet.plots) > 1:
        parts.append(("All plots", _pictures(sheet, label, stamp)))
    for plot in sheet.plots:
        data = partial(_plot_csv, plot, label, stamp, bare)
        parts.append(
            (
                plot.title,
                _pictures(dataclasses.replace(bare, plots=[plot]), label, stamp) | {"csv": data},
            )
        )
    for table in sheet.tables:
        parts.append(
            (
                table.title or "Table",
                _table_files(table, label, stamp, Sheet(notes=sheet.notes, caption=sheet.caption)),
            )
        )
    if parts:
        parts.append(("This view", {"html": partial(_report, sheet, label or view.title(), stamp)}))
    rows, files = [], dict[str, File]()
    for place, (title, makers) in enumerate(parts):
        stem = "-".join(
            re.findall(r"[a-z0-9]+", unicodedata.normalize("NFKD", f"{view} {title}").lower())
        )
        files |= {f"{place}.{kind}": (f"{stem}.{kind}", make) for kind, make in makers.items()}
        names = [[f"{place}.{kind}", "LaTeX" if kind == "tex" else kind.upper()] for kind in makers]
        rows.append([title, names])
    return rows, files


def subject(display: Display) -> str:
    """For the stamp of a view that does not use the sidebar's model."""
    if display.view != "papers":
        return f"Interpolation through {display.nodes} nodes"
    size = "full size" if display.full else "quick run"
    if (exhibit := EXHIBITS.get(display.exhibit)) is None:
        return f"Five texts, recomputed, {size}"
    return f"After {exhibit.text.name}, {exhibit.title}; recomputed, {size}"


def _pictures(sheet: Sheet, label: str, stamp: Stamp) -> dict[str, Callable[[], str | bytes]]:
    return {kind: partial(_picture, sheet, label, stamp, kind) for kind in ("png", "svg")}


def _picture(sheet: Sheet, label: str, stamp: Stamp, kind: str) -> bytes:
    from growthlab.figures.export import pictures  # loads Matplotlib

    return pictures.saved(pictures.picture(sheet, label, stamp), kind, link=stamp.link)


def _table_files(table: Table, *about: Any) -> dict[str, Callable[[], str | bytes]]:
    return {"csv": partial(_table_csv, table, *about), "tex": partial(_latex, table, *about)}


def _table_csv(table: Table, label: str, stamp: Stamp, sheet: Sheet) -> str:
    return numbers.as_csv(numbers.table_rows(table), label, stamp.about(sheet))


def _latex(table: Table, label: str, stamp: Stamp, sheet: Sheet) -> str:
    return numbers.as_latex(table, label, stamp.about(sheet))


def _plot_csv(plot: Any, label: str, stamp: Stamp, sheet: Sheet) -> str:
    return numbers.as_csv(numbers.plot_rows(plot), label, stamp.about(sheet))


def _report(sheet: Sheet, title: str, stamp: Stamp) -> str:
    from growthlab.figures.export.report import sheet_report  # loads Matplotlib

    return sheet_report(sheet, title, stamp)
