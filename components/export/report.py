"""Sheets and exhibits as one self-contained HTML page, with no script in it."""

import base64
from collections.abc import Mapping
from html import escape

from growthlab.assets import read_asset
from growthlab.components import markup
from growthlab.components.export.pictures import picture, saved
from growthlab.components.scorecard import checks, tally, verdict
from growthlab.papers.exhibit import Exhibit, Result
from growthlab.solvers.sheets import Sheet


def sheet_report(sheet: Sheet, title: str) -> str:
    return _page(title, _sheet(sheet, title))


def exhibits_report(results: Mapping[str, tuple[Exhibit, Result]], full: bool) -> str:
    rows = "".join(
        f'<tr><td class="words"><a href="#{name}">{name}</a></td><td class="words">'
        f'{verdict(result)}</td><td class="words">{escape(result.reason)}</td></tr>'
        for name, (_, result) in results.items()
    )
    headings = "".join(f'<th class="words">{name}</th>' for name in ("Exhibit", "Verdict", "Why"))
    body = markup.paragraph(tally([result for _, result in results.values()], full))
    body += f'<h2>Scorecard</h2><table class="scorecard"><tr>{headings}</tr>{rows}</table>'
    for name, (exhibit, result) in results.items():
        body += (
            f'<section id="{name}"><h2>{escape(exhibit.title)} {verdict(result)}</h2>'
            f"{markup.paragraph(exhibit.source, 'muted')}{markup.paragraph(exhibit.commentary)}"
            f"{_sheet(result.sheet, exhibit.title)}{checks(result)}</section>"
        )
    return _page("GrowthLab: the five texts, recomputed", body)


def _sheet(sheet: Sheet, description: str) -> str:
    image = ""
    if sheet.plots:
        data = base64.b64encode(saved(picture(sheet), "svg", 100)).decode()
        image = f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{data}">'
    text = markup.tables(sheet.tables) + markup.paragraph(sheet.caption, "muted")
    return markup.notes(sheet.notes) + image + text


def _page(title: str, body: str) -> str:
    css = read_asset("theme.css") + read_asset("text.css") + read_asset("report.css")
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{css}</style></head>"
        f"<body><h1>{escape(title)}</h1>{body}</body></html>\n"
    )
