"""The grid of plots. All views draw on the same few figures, which are made when first needed."""

import gc
import os
import threading
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np
import panel as pn
from bokeh.models import Column

from growthlab.figures.palette import Look
from growthlab.figures.sheets import Chart, Sheet, Surface

RENDERING = threading.Lock()  # HoloViews keeps its options in one global store
if hasattr(os, "register_at_fork"):  # a child must not inherit it locked
    _release = RENDERING.release
    os.register_at_fork(before=RENDERING.acquire, after_in_parent=_release, after_in_child=_release)
_COLUMNS = 120  # divisible by every number of plots in a row
_GRID = f"""
:host {{
  display: grid !important; grid-template-columns: repeat({_COLUMNS}, minmax(0, 1fr));
  grid-auto-rows: minmax(0, 1fr); flex: 1 !important;
}}
@media (max-width: 700px) {{ :host > * {{ grid-column: 1 / -1 !important; }} }}
"""


class PlotGrid:
    def __init__(self, on_tap: Callable[[int, float | None], None]) -> None:
        """`on_tap` gets the plot's place and, within a surface, the shock level from 0 to 1."""
        self._on_tap = on_tap
        self._link: Any = None
        self._pools: dict[tuple[bool, ...], list[Any]] = defaultdict(list)
        self._shown: Sequence[Chart | Surface] = ()
        self.grid = Column(sizing_mode="stretch_both", stylesheets=[_GRID])
        self.pane = pn.pane.Bokeh(self.grid, sizing_mode="stretch_both", margin=0)

    def can_show(self, sheet: Sheet) -> bool:
        return not self._missing(sheet)

    def prepare(self, sheet: Sheet) -> None:
        """Make the missing figures. That is slow, and safe on any thread."""
        for flat, linked, ticked in self._missing(sheet):
            with RENDERING:
                self._link = self._link or _live_plots().Link()
                plot = _live_plots().LivePlot(flat, self._link if linked else None)
            plot.figure.on_event("tap", self._tapped)
            self._pools[flat, linked, ticked].append(plot)

    def show(self, sheet: Sheet, look: Look, highlight: str) -> None:
        spare = {kind: iter(pool) for kind, pool in self._pools.items()}
        surfaces = [plot for plot in sheet.plots if isinstance(plot, Surface)]
        styles = {c.style for plot in sheet.plots if isinstance(plot, Chart) for c in plot.curves}
        figures, self._shown = [], sheet.plots
        for content, span in zip(sheet.plots, _spans(sheet, len(surfaces)), strict=True):
            plot, title = next(spare[_kind(content)]), content.title
            figures.append(figure := plot.figure)
            figure.styles = {"grid-column": f"span {span}", "min-width": "0", "min-height": "0"}
            if isinstance(content, Surface):
                title = _surface_title(content, surfaces, look)
                figure.left[0].visible = content is surfaces[0]
                figure.right[0].visible = content is surfaces[-1]
            plot.offer_to_enlarge(len(sheet.plots) > 1)
            plot.show(content, title, look, highlight if highlight in styles else "")
        if figures != self.grid.children:
            self.grid.children = figures

    def _missing(self, sheet: Sheet) -> list[tuple[bool, bool, bool]]:
        wanted = Counter(map(_kind, sheet.plots))
        return [kind for kind, n in wanted.items() for _ in range(n - len(self._pools[kind]))]

    def _tapped(self, tap: Any) -> None:
        if tap.model not in self.grid.children:
            return
        plot, level = self._shown[place := self.grid.children.index(tap.model)], None
        if isinstance(plot, Surface) and plot.linked and (top := len(plot.z) - 1):
            inside = tap.y is not None and -0.5 <= tap.y <= top + 0.5
            level = float(np.clip(round(tap.y) / top, 0, 1)) if inside else None
        self._on_tap(place, level)


@cache
def load_figures() -> None:
    with RENDERING:
        _live_plots().empty_figure(True)
    gc.freeze()  # or every full collection would walk through all of HoloViews


def _live_plots() -> Any:
    """HoloViews is slow to import, and the first page need not wait for it."""
    return import_module("growthlab.components.page.live_plots")


def _kind(plot: Chart | Surface) -> tuple[bool, bool, bool]:
    return isinstance(plot, Chart), plot.linked, isinstance(plot, Chart) and bool(plot.x_ticks)


def _surface_title(surface: Surface, row: list[Surface], look: Look) -> str:
    """In a crowded row, a method's options go on a second line."""
    room = int(1400 / look.text_size / len(row))
    if len(row) == 1 or not any("(" in each.title for each in row):
        lines = [surface.title]
    else:
        name, bracket, options = surface.title.partition("(")
        lines = [name.strip(), bracket + options or " "]
    return "\n".join(line if len(line) <= room else f"{line[: room - 1]}…" for line in lines)


def _spans(sheet: Sheet, surfaces: int) -> list[int]:
    spans = [_COLUMNS // count for count in sheet.layout for _ in range(count)]
    if surfaces > 1:  # the first one also holds the shock's axis, and the last the colour bar
        spans[:surfaces] = [(_COLUMNS - 18) // surfaces] * surfaces
        spans[0] += 9
        spans[surfaces - 1] += _COLUMNS - sum(spans[:surfaces])
    return spans
