"""Charts and tables as CSV, and tables as LaTeX. Text stays text in both."""

import csv
import dataclasses
import io
import math
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from growthlab.figures.export.latex_text import latex_text
from growthlab.figures.sheets import Chart, Flagged, Pair, Sheet, Surface, Table, Value, number

_LINE = 75  # characters that fit across a page


def inert(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    return (
        f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value) else value
    )


def as_csv(rows: Iterable[Sequence[Any]], label: str = "", about: Mapping[str, str] = {}) -> str:
    """A label becomes a first column, and `about` last ones that only the first row fills.

    Excel reads UTF-8 only after a byte-order mark.
    """
    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    for place, row in enumerate(rows):
        cells = [label if place else "scenario"] * bool(label) + list(row)
        cells += about if not place else about.values() if place == 1 else [""] * len(about)
        writer.writerow("" if isinstance(x, float) and math.isnan(x) else inert(x) for x in cells)
    text = output.getvalue()
    return text if text.isascii() else f"\ufeff{text}"


def plot_rows(plot: Chart | Surface) -> Iterator[list[Any]]:
    if isinstance(plot, Surface):
        yield [*plot.axes, plot.measure]
        for k, values in zip(plot.k.tolist(), plot.values.tolist(), strict=True):
            yield from ([k, z, value] for z, value in zip(plot.z.tolist(), values, strict=True))
        return
    texts = any(curve.texts for curve in plot.curves)
    yield ["series", plot.x_label, f"{plot.title} ({plot.y_label})", *["point"] * texts]
    for curve in plot.curves:
        if curve.kind not in ("area", "rug") and not (plot.x_log and curve.kind == "line"):
            name = (curve.label or plot.title) + ", pinned" * (curve.kind == "ghost")
            x = 10**curve.x if plot.x_log else curve.x
            for at, point in enumerate(zip(x.tolist(), curve.y.tolist(), strict=True)):
                text = curve.texts.get(
                    at, "" if curve.kind != "line" else " ".join(curve.texts.values())
                )
                yield [name, *point, *[text] * texts]


def table_rows(table: Table) -> list[list[Any]]:
    """A column of pairs becomes three: ours, published and difference."""
    paired = [
        any(isinstance(row[at], Pair) for row in table.rows) for at in range(len(table.columns))
    ]
    suffixes = {True: ["", " (published)", " (difference)"], False: [""]}
    heading = [
        name + end
        for name, pair in zip(table.columns, paired, strict=True)
        for end in suffixes[pair]
    ]
    body = [
        [
            x
            for value, pair in zip(row, paired, strict=True)
            for x in _spread(value)[: 3 if pair else 1]
        ]
        for row in table.rows
    ]
    return [heading, *body]


def sheet_rows(sheet: Sheet) -> Iterator[list[Any]]:
    """Everything on a sheet in one long table."""
    yield ["part", "series", "x", "ours", "published", "difference", "matches"]
    for plot in sheet.plots:
        for series, x, y, *_ in list(plot_rows(_told_apart(plot)))[1:]:
            place = [f"z = {x:.6g}", series] if isinstance(plot, Surface) else [series, x]
            yield [plot.title, *place, y, "", "", ""]
    for table in sheet.tables:
        for row in table.rows:
            name = ", ".join(
                x if isinstance(x, str) else f"{column} = {_spread(x)[0]:g}"
                for column, x in zip(table.columns[: table.keys], row, strict=False)
            )
            for column, value in list(zip(table.columns, row, strict=True))[table.keys :]:
                yield [table.title, name, column, *_spread(value), _matches(value)]


def _told_apart(plot: Chart | Surface) -> Chart | Surface:
    """Curves that share an entry in the legend are numbered."""
    if isinstance(plot, Surface):
        return plot
    labels = [curve.label for curve in plot.curves]
    curves = [
        dataclasses.replace(curve, label=f"{label} ({labels[: place + 1].count(label)})".strip())
        if labels.count(label := curve.label) > 1
        else curve
        for place, curve in enumerate(plot.curves)
    ]
    return dataclasses.replace(plot, curves=curves)


def as_latex(table: Table, label: str = "", about: Mapping[str, str] = {}) -> str:
    """A table that needs no package. Of `about`, the link is a comment and the rest a footnote."""
    heading, *body = table_rows(table)
    texts = [[x if isinstance(x, str) else number(x, table.digits) for x in row] for row in body]
    wide = sum(max(map(len, column)) + 2 for column in zip(heading, *texts, strict=True)) > _LINE
    cells = [
        [_stacked(x, at >= table.keys) if wide else latex_text(x) for at, x in enumerate(row)]
        for row in (heading, *texts)
    ]
    lines = [" & ".join(row) + r" \\" for row in cells]
    caption = ": ".join(filter(None, [label, table.title]))
    footnotes = [text for name, text in about.items() if name != "link"]
    columns = "l" * table.keys + "r" * (len(heading) - table.keys)
    return "\n".join(
        [
            *([f"% {about['link']}"] if about.get("link") else []),
            r"\begin{table}",
            r"\centering",
            *([rf"\caption{{{latex_text(caption)}}}"] if caption else []),
            *[r"\scriptsize\setlength{\tabcolsep}{3pt}"] * wide,
            rf"\begin{{tabular}}{{{columns}}}",
            r"\hline",
            lines[0],
            r"\hline",
            *lines[1:],
            r"\hline",
            r"\end{tabular}",
            *(rf"\par\smallskip{{\footnotesize {latex_text(x)}\par}}" for x in footnotes),
            "\\end{table}\n",
        ]
    )


def _stacked(text: str, narrow: bool) -> str:
    lines = textwrap.wrap(text, 11 if narrow else 26, break_long_words=False)
    if len(lines) < 2:
        return latex_text(text)
    return rf"\shortstack[{'r' if narrow else 'l'}]{{" + r"\\{}".join(map(latex_text, lines)) + "}"


def _matches(value: Value) -> str:
    return ("no" if value.misses else "yes") if isinstance(value, Pair) and value.rule else ""


def _spread(value: Value) -> list[Any]:
    if isinstance(value, Pair):
        return [float(value.ours), float(value.published), float(value.ours - value.published)]
    plain = value.value if isinstance(value, Flagged) else value
    return [plain if isinstance(plain, str) else float(plain), "", ""]
