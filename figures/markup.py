"""Small pieces of HTML. Every text that reaches the page or the report is escaped here."""

import math
from collections.abc import Iterable, Sequence
from html import escape

from growthlab.figures.palette import GREY, ORANGE, style_of
from growthlab.figures.sheets import Chart, Flagged, Note, Pair, Sheet, Table, Value, number


def swatch(key: str, width: float = 3.5, opacity: float = 1, thin: bool = False) -> str:
    style = style_of(key)
    dashes, width = ("none", 1.5) if thin else (" ".join(map(str, style.dash)) or "none", width)
    return (
        f'<svg width="34" height="12" aria-hidden="true"><path d="M0 6H34" stroke="{style.colour}" '
        f'stroke-width="{width}" stroke-dasharray="{dashes}" opacity="{opacity}"/></svg>'
    )


def _symbol(shape: str) -> str:
    return f'<svg width="18" height="16" aria-hidden="true">{shape}</svg>'


_BAND = _symbol(f'<rect width="18" height="16" fill="{GREY}" fill-opacity="0.25"/>')
_HILL = _symbol(f'<path d="M0 16Q9 -10 18 16" fill="{GREY}" fill-opacity="0.45"/>')
_RUG = _symbol(f'<path d="M3 7V16M9 7V16M15 7V16" stroke="{GREY}" stroke-width="2"/>')
_BINDING = _symbol(
    f'<path d="M0 8L8 0M2 16L18 0M12 16L18 10" stroke="{ORANGE}" stroke-width="1.5"/>'
)
_UPRIGHT = _symbol(f'<path d="M9 0V16" stroke="{GREY}" stroke-width="2"/>')


def legend(sheet: Sheet, highlight: str = "") -> str:
    """One legend for all the sheet's charts. Pressing a curve's entry sends its style key."""
    charts = [plot for plot in sheet.plots if isinstance(plot, Chart)]
    entries, backdrop = {}, {}
    for chart in charts:
        for curve in chart.curves:
            if curve.kind == "ghost":
                backdrop["pinned calibration"] = swatch("reference", 7, 0.3)
            elif curve.kind in ("area", "rug"):
                backdrop[curve.label] = _HILL if curve.kind == "area" else _RUG
            elif curve.label:
                entries[curve.label, curve.style] = (
                    f'<button data-send="highlight" value="{escape(curve.style)}" '
                    f'aria-pressed="{str(curve.style == highlight).lower()}" '
                    f'title="Highlight this curve in every plot">'
                    f"{swatch(curve.style, thin=curve.kind == 'thin')}"
                    f"{escape(curve.label)}</button>"
                )
        if chart.marks.steady is not None:
            backdrop["steady state"] = _UPRIGHT
        if chart.marks.band:
            backdrop["95% of the time"] = _BAND
        if chart.marks.binding:
            backdrop["i ≥ 0 binds"] = _BINDING
    rest = (f'<span class="muted">{mark}{escape(name)}</span>' for name, mark in backdrop.items())
    return f'<div class="legend">{"".join([*entries.values(), *rest])}</div>' if charts else ""


def notes(items: Iterable[Note]) -> str:
    """Notes with the same text are shown once, under all their subjects."""
    grouped: dict[tuple[str, bool], list[str]] = {}
    for note in items:
        grouped.setdefault((note.text, note.error), []).append(note.subject)
    kinds = {True: 'class="note error" role="alert"', False: 'class="note"'}
    return "".join(
        f"<div {kinds[error]}><b>{escape('; '.join(subjects))}.</b> {escape(text)}</div>"
        for (text, error), subjects in grouped.items()
    )


def paragraph(text: str, css: str = "") -> str:
    return f'<p class="{css}">{escape(text)}</p>' if text else ""


def tables(items: Sequence[Table], sorted_by: str | None = None, highlight: str = "") -> str:
    """With `sorted_by`, even an empty one, the headings are buttons that send their text."""
    paired = any(isinstance(x, Pair) for table in items for row in table.rows for x in row)
    key = paragraph(
        "In each cell: ours, and below it the published figure and the difference Δ.", "muted"
    )
    return key * paired + "".join(_table(table, sorted_by, highlight) for table in items)


def _table(table: Table, sorted_by: str | None, highlight: str) -> str:
    headings = []
    for place, name in enumerate(table.columns):
        text, order = escape(name), ""
        if sorted_by is not None:
            direction = {name: "ascending", f"-{name}": "descending"}.get(sorted_by)
            order = f' aria-sort="{direction}"' if direction else ""
            text = f'<button data-send="sort" value="{text}">{text}</button>'
        words = place < table.keys or all(isinstance(row[place], str) for row in table.rows)
        headings.append(f'<th scope="col" class="{"words" * words}"{order}>{text}</th>')
    rows = []
    for place, row in enumerate(table.rows):
        cells, opening = (
            [_cell(x, table.digits, at < table.keys) for at, x in enumerate(row)],
            "<tr>",
        )
        if table.styles:
            style = table.styles[place]
            action = f'data-send="highlight" value="{escape(style)}"'
            opening = f'<tr {action} class="{"chosen" * (style == highlight)}">'
            cells[0] = (
                f'<td class="words"><button {action} title="Highlight this method in every plot">'
                f"{swatch(style)}{escape(str(row[0]))}</button></td>"
            )
        rows.append(f"{opening}{''.join(cells)}</tr>")
    caption = f"<caption>{escape(table.title)}</caption>" if table.title else ""
    return (
        f'<div class="scroll"><table>{caption}<thead><tr>{"".join(headings)}</tr></thead>'
        f"<tbody>{''.join(rows)}</tbody></table></div>"
    )


def _cell(value: Value, digits: int, key: bool) -> str:
    if isinstance(value, str):
        return f'<td class="words{" short" * (len(value) < 16)}">{escape(value)}</td>'
    if isinstance(value, Flagged):
        return f'<td class="far">{number(value.value, digits)}</td>'
    if not isinstance(value, Pair):
        return f'<td class="{"words" * key}">{number(value, digits)}</td>'
    theirs = "none" if math.isnan(value.published) else number(value.published, digits)
    if math.isfinite(gap := value.ours - value.published):
        theirs += f" · Δ {number(gap, 2)}"
    return f"<td><b>{number(value.ours, digits)}</b><small>{theirs}</small></td>"
