"""The controls, legend, notes and text above and below a view's plots."""

import dataclasses
from collections.abc import Sequence

from growthlab.components.controls.form import Control, button, group, html
from growthlab.components.state.display import Display
from growthlab.components.state.lab import Lab
from growthlab.components.views.base import Shown, View
from growthlab.components.views.wording import glossary
from growthlab.figures import markup
from growthlab.figures.sheets import Chart, Landmarks, Note, Sheet, Surface

_IN_3D = "Height and colour are the error's size: −4 is one part in ten thousand. Drag to rotate."
_OTHERS = "The legend picks another method."
_SORTING = "Press a heading to sort, or a method to highlight it."
_TAPS = "Tap a surface to cut it there, or its title to enlarge it."


def surface_in_3d(view: View, sheet: Sheet, display: Display) -> Surface | None:
    surfaces = view.surfaces_3d(sheet)
    if not (display.three_d and surfaces):
        return None
    return next((s for s in surfaces if s.style == display.highlight), surfaces[0])


def enlarged(sheet: Sheet, display: Display) -> Sheet:
    if not 0 < display.enlarged <= len(sheet.plots):
        return sheet
    return dataclasses.replace(sheet, plots=[sheet.plots[display.enlarged - 1]], rows=(), tables=())


def above(
    lab: Lab,
    view: View,
    shown: Shown,
    sheet: Sheet,
    alerts: Sequence[Note],
    surface_3d: Surface | None,
) -> list[Control | None]:
    display, notes = lab.display, [*alerts, *(() if view.is_editor else sheet.notes)]
    chips = [note for note in notes if not (note.error or note.urgent)]
    keyed = sheet if surface_3d is None else _methods_only(sheet) if surface_3d.linked else Sheet()
    highlight = surface_3d.style if surface_3d else display.highlight
    legend = html("legend", markup.legend(keyed, highlight, chips))
    controls = view.controls(lab, shown)
    if display.enlarged and len(sheet.plots) == 1:
        help = "Or click the plot again, or press Escape."
        controls.append(
            button("all-plots", "Show all plots", help, lambda: setattr(display, "enlarged", 0))
        )
    return [
        html("headline", markup.paragraph(sheet.headline), "headline")
        if sheet.headline and not display.lesson
        else None,
        group("controls", "row", *controls, None if shown.heading else legend),
        html("heading", shown.heading),
        dataclasses.replace(legend, key="later-legend") if shown.heading else None,
        html("notes", markup.notes(note for note in notes if note not in chips), "notes"),
    ]


def below(
    display: Display, view: View, shown: Shown, sheet: Sheet, surface_3d: Surface | None
) -> Control:
    tables = markup.tables(sheet.tables, display.sort if view.sortable else None, display.highlight)
    charts = [plot for plot in sheet.plots if isinstance(plot, Chart)]
    names = [curve.label for chart in charts for curve in chart.curves]
    names += [
        str(x) for table in sheet.tables for x in (*table.columns, *(r[0] for r in table.rows))
    ]
    cuts = any(
        isinstance(plot, Surface) and plot.linked and len(plot.z) > 1 for plot in sheet.plots
    )
    words = [sheet.caption, _TAPS * cuts, _SORTING * view.sortable]
    words = [_IN_3D, _OTHERS * surface_3d.linked] if surface_3d else words
    caption = markup.paragraph(" ".join(filter(None, [*words, glossary(names)])), "muted caption")
    parts = (caption, tables) if len(sheet.plots) > 1 and view.uses_model else (tables, caption)
    return html("below", "".join(parts) + shown.footer, "tight" * view.tables_beside)


def _methods_only(sheet: Sheet) -> Sheet:
    """A legend of these has nothing that only the flat view shows."""
    charts = [
        dataclasses.replace(
            plot, curves=[c for c in plot.curves if c.kind == "line"], marks=Landmarks()
        )
        for plot in sheet.plots
        if isinstance(plot, Chart)
    ]
    return Sheet(charts)
