"""A board whose figures are built off the event loop: each takes 0.1 to 0.3 s."""

import threading
from collections import Counter

from growthlab.components.page.plot_grid import PlotGrid
from growthlab.figures.sheets import Chart, Sheet

_building = threading.Lock()  # HoloViews keeps its options in one global store


class PreparedBoard(PlotGrid):
    def can_show(self, sheet: Sheet) -> bool:
        return not self._missing(sheet)

    def prepare(self, sheet: Sheet) -> None:
        """Safe on any thread, since a figure joins the document only when it is shown."""
        for kind in self._missing(sheet):
            with _building:
                plot = self._new(*kind[:2])
            self._pools[kind].append(plot)

    def _missing(self, sheet: Sheet) -> list[tuple[bool, bool, bool]]:
        wanted = Counter(
            (isinstance(plot, Chart), plot.linked, isinstance(plot, Chart) and bool(plot.x_ticks))
            for plot in sheet.plots
        )
        return [kind for kind, n in wanted.items() for _ in range(n - len(self._pools[kind]))]
