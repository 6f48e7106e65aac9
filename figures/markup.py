"""Small pieces of HTML. Every text that reaches the page or the report is escaped here."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from html import escape

from growthlab.figures.palette import GREY, ORANGE, style_of
from growthlab.figures.sheets import (
    PENDING,
    Chart,
    Fix,
    Flagged,
    Note,
    Pair,
    Sheet,
    Table,
    Value,
    number,
)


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


def legend(sheet: Sheet, highlight: str = "", chips: Sequence[Note] = ()) -> str:
    """One legend for all the sheet's charts. Pressing a curve's entry sends its style key.

    Each of `chips` stands beside the entry that it is about, or else at the end.
    """
    entries, backdrop = {}, {}
    for chart in (plot for plot in sheet.plots if isinstance(plot, Chart)):
        for curve in chart.curves:
            if curve.kind == "ghost":
                backdrop["pinned calibration"] = swatch("reference", 7, 0.3)
            elif curve.kind in ("area", "rug"):
                backdrop[curve.label] = _HILL if curve.kind == "area" else _RUG
            elif curve.label:
                width, opacity = (10, 0.55) if curve.kind == "exact" else (3.5, 1)
                entries[curve.label, curve.style] = (
                    f'<button data-send="highlight" value="{escape(curve.style)}" '
                    f'aria-pressed="{str(curve.style == highlight).lower()}" '
                    f'title="Highlight this curve in every plot">'
                    f"{swatch(curve.style, width, opacity, curve.kind == 'thin')}"
                    f"{escape(curve.label)}</button>"
                )
        if chart.marks.steady is not None:
            backdrop["steady state"] = _UPRIGHT
        if chart.marks.band:
            backdrop["95% of the time"] = _BAND
        if chart.marks.binding:
            backdrop[chart.marks.binding_label] = _BINDING
    labels, owned = {label for label, _ in entries}, defaultdict(list)
    for note in chips:
        owned[next((x for x in labels if f"{note.subject},".startswith(f"{x},")), "")].append(note)
    parts = [f"<span>{x}{_chip(owned.pop(label, []))}</span>" for (label, _), x in entries.items()]
    parts += [f'<span class="muted">{mark}{escape(x)}</span>' for x, mark in backdrop.items()]
    for subject in dict.fromkeys(note.subject for note in owned[""]):
        parts.append(_chip([note for note in owned[""] if note.subject == subject], subject))
    return f'<div class="legend">{"".join(parts)}</div>' if parts else ""


def _chip(items: Sequence[Note], text: str = "") -> str:
    if not items:
        return ""
    return (
        f'<details class="chip"><summary aria-label="Warning: {escape(items[0].subject)}" '
        f'title="Read the warning">⚠ {escape(text) or "why?"}</summary>'
        f"<div>{notes(items)}</div></details>"
    )


def notes(items: Iterable[Note]) -> str:
    """Notes with the same text are shown once, under all their subjects."""
    grouped: dict[tuple[str, bool], list[Note]] = {}
    for note in items:
        grouped.setdefault((note.text, note.error), []).append(note)
    kinds = {True: 'class="note error" role="alert"', False: 'class="note"'}
    return "".join(
        f"<div {kinds[error]}><b>{escape('; '.join(dict.fromkeys(x.subject for x in same)))}.</b> "
        f"{_text(text)}{_button(same[0].fix)}</div>"
        for (text, error), same in grouped.items()
    )


def _text(text: str) -> str:
    """The further lines of a model file's error point at a column."""
    first, _, rest = text.partition("\n")
    return escape(first) + f"<pre>{escape(rest)}</pre>" * bool(rest)


def _button(fix: Fix | None) -> str:
    if fix is None:
        return ""
    return f' <button data-send="fix" value="{escape(fix.query)}">{escape(fix.label)}</button>'


def paragraph(text: str, css: str = "") -> str:
    return f'<p class="{css}">{escape(text)}</p>' if text else ""


def tables(items: Sequence[Table], sorted_by: str | None = None, highlight: str = "") -> str:
    """With `sorted_by`, even an empty one, the headings are buttons that send their text."""
    pairs = [x for table in items for row in table.rows for x in row if isinstance(x, Pair)]
    key = "In each cell: ours, and below it the published figure."
    key += " A red cell with ✗ does not match." * any(pair.misses for pair in pairs)
    drawn = "".join(_table(table, sorted_by, highlight) for table in items)
    return paragraph(key * bool(pairs), "muted") + drawn


def _table(table: Table, sorted_by: str | None, highlight: str) -> str:
    headings, worded = [], []
    for place, name in enumerate(table.columns):
        text, order = escape(name), ""
        if sorted_by is not None:
            direction = {name: "ascending", f"-{name}": "descending"}.get(sorted_by)
            order = f' aria-sort="{direction}"' if direction else ""
            text = f'<button data-send="sort" value="{text}">{text}</button>'
        words = place < table.keys or all(_is_words(row[place]) for row in table.rows)
        worded.append(words)
        headings.append(f'<th scope="col" class="{"words" * words}"{order}>{text}</th>')
    rows = []
    for place, row in enumerate(table.rows):
        cells, opening = (
            [_cell(x, table, at < table.keys, worded[at]) for at, x in enumerate(row)],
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


def _is_words(value: Value) -> bool:
    return isinstance(value, str) and value != PENDING


def _cell(value: Value, table: Table, key: bool, among_words: bool) -> str:
    if isinstance(value, str) and len(value) < 16 and not among_words:
        return f"<td>{escape(value)}</td>"
    if isinstance(value, str):
        return f'<td class="words{" short" * (len(value) < 16)}">{escape(value)}</td>'
    if isinstance(value, Flagged):
        return f'<td class="far">{number(value.value, table.digits)}</td>'
    if not isinstance(value, Pair):
        return f'<td class="{"words" * key}">{_fixed(value, table.decimals, table.digits)}</td>'
    # Ours has the print's decimals, so that the two line up, unless that would hide its size.
    coarse = value.decimals in range(4) and abs(value.ours) < 10 ** (1 - (value.decimals or 0))
    ours = _fixed(value.ours, None if coarse else value.decimals, 2 if coarse else table.digits)
    theirs = (
        "none"
        if math.isnan(value.published)
        else _fixed(value.published, value.decimals, table.digits)
    )
    ends = " to ".join(number(end, max(table.digits, 3)) for end in (value.low, value.high))
    rule = f' title="A match is {value.rule}: {ends}"' * bool(value.rule)
    return (
        f'<td class="{"miss" * value.misses}"{rule}><b>{"✗ " * value.misses}{ours}</b>'
        f"<small>{theirs}</small></td>"
    )


def _fixed(value: float, decimals: int | None, digits: int) -> str:
    if decimals is None or not abs(value) < 1e6:
        return number(value, digits)
    return f"{value:z,.{decimals}f}".replace("-", "−")
