"""A pinned calibration's results, joined to the current ones."""

import dataclasses

import numpy as np

from growthlab.figures.sheets import Chart, Note, Sheet, extent


def with_pinned(sheet: Sheet, ghost: Sheet) -> Sheet:
    """The ghost's curves join the charts of the same quantity; its tables follow the others."""

    def quantity(chart: Chart) -> tuple[str, str]:
        return chart.title.split(" at ")[0], chart.x_label

    twins = {quantity(plot): plot for plot in ghost.plots if isinstance(plot, Chart)}
    plots, linked = list(sheet.plots), []
    for place, plot in enumerate(plots):
        if isinstance(plot, Chart) and (twin := twins.get(quantity(plot))):
            faint = [
                dataclasses.replace(c, kind="ghost", texts={})
                for c in twin.curves
                if c.kind == "line"
            ]
            x, y = (
                extent([np.array([a, b])], padding=0)
                for a, b in zip(plot.frame, twin.frame, strict=True)
            )
            plots[place] = dataclasses.replace(
                plot, curves=[*faint, *plot.curves], x_range=x, y_range=y
            )
            linked += [x] * plot.linked
    plots = [
        dataclasses.replace(p, x_range=linked[0])
        if linked and isinstance(p, Chart) and p.linked
        else p
        for p in plots
    ]
    tables = [dataclasses.replace(t, title=f"Pinned: {t.title.lower()}") for t in ghost.tables]
    notes = [Note(f"{n.subject}, pinned", n.text, n.error) for n in ghost.notes]
    return dataclasses.replace(
        sheet, plots=plots, tables=[*sheet.tables, *tables], notes=[*sheet.notes, *notes]
    )
