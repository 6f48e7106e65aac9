"""A sheet as one self-contained HTML page, with no script in it."""

import base64
import dataclasses
from html import escape

from growthlab.assets import read_asset
from growthlab.figures import markup
from growthlab.figures.export.pictures import picture, saved
from growthlab.figures.export.stamp import Stamp
from growthlab.figures.sheets import Sheet


def sheet_report(sheet: Sheet, title: str, stamp: Stamp) -> str:
    link = f'<p><a href="{escape(stamp.link)}">Open this view in GrowthLab</a></p>'
    about = markup.paragraph(stamp.setting(sheet)) + link * bool(stamp.link)
    return html_page(title, about + sheet_markup(sheet, title))


def sheet_markup(sheet: Sheet, description: str) -> str:
    image = ""
    if sheet.plots:
        data = base64.b64encode(saved(picture(sheet), "svg", 100)).decode()
        image = f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{data}">'
    text = markup.tables(sheet.tables) + markup.paragraph(sheet.caption, "muted")
    notes = [dataclasses.replace(note, fix=None) for note in sheet.notes]
    return markup.notes(notes) + image + text


def html_page(title: str, body: str) -> str:
    css = read_asset("theme.css") + read_asset("text.css") + read_asset("report.css")
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{css}</style></head>"
        f"<body><h1>{escape(title)}</h1>{body}</body></html>\n"
    )
