"""Small pieces of HTML. Every text that reaches the page is escaped here."""

import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

import panel as pn

from growthlab.assets import read_asset
from growthlab.components.palette import DASHES, GREY, ORANGE, Style

TEXT_CSS = read_asset("text.css")


def text_pane(html: str = "", **params: Any) -> pn.pane.HTML:
    params = {"sizing_mode": "stretch_width", "margin": (2, 10), **params}
    return pn.pane.HTML(html, stylesheets=[TEXT_CSS], disable_math=True, **params)


def swatch(style: Style) -> str:
    dashes = " ".join(map(str, DASHES[style.dash])) or "none"
    return (
        f'<svg width="34" height="12" aria-hidden="true"><path d="M0 6H34" stroke="{style.colour}" '
        f'stroke-width="3.5" stroke-dasharray="{dashes}"/></svg>'
    )


def _symbol(shape: str) -> str:
    return f'<svg width="18" height="16" aria-hidden="true">{shape}</svg>'


BAND = _symbol(f'<rect width="18" height="16" fill="{GREY}" fill-opacity="0.25"/>')
BINDING = _symbol(
    f'<path d="M0 8L8 0M2 16L18 0M12 16L18 10" stroke="{ORANGE}" stroke-width="1.5"/>'
)
UPRIGHT = _symbol(f'<path d="M9 0V16" stroke="{GREY}" stroke-width="2"/>')


def key(symbol: str, label: str, css: str = "") -> str:
    return f'<span class="{css}">{symbol}{escape(label)}</span>'


def legend(keys: Iterable[str]) -> str:
    return f'<div class="legend">{"".join(keys)}</div>'


def note(subject: str, text: str, error: bool = False) -> str:
    kind = 'class="note error" role="alert"' if error else 'class="note"'
    return f"<div {kind}><b>{escape(subject)}.</b> {escape(text)}</div>"


def paragraph(text: str, css: str = "") -> str:
    return f'<p class="{css}">{escape(text)}</p>'


def cell(text: str, css: str = "") -> str:
    return f'<td class="{css}">{escape(text)}</td>'


def heading(text: str, style: Style | None = None) -> str:
    return f"<th>{escape(text)}{f'<br>{swatch(style)}' if style else ''}</th>"


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """From the results of `heading` and `cell`."""
    body = "".join(f"<tr>{''.join(row)}</tr>" for row in rows)
    return f"<table><thead><tr>{''.join(headings)}</tr></thead><tbody>{body}</tbody></table>"


def number(value: float, digits: int = 4) -> str:
    if not math.isfinite(value):
        return "not defined"
    return f"{value:.{digits}g}".replace("-", "−")
