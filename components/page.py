"""The page: sidebar, tabs, and the wiring from state to background work."""

from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from growthlab.assets import FOLDER
from growthlab.components import markup
from growthlab.components.courier import Courier
from growthlab.components.jobs import Lane
from growthlab.components.palette import Look
from growthlab.components.plots import Easel
from growthlab.components.sidebar import Sidebar
from growthlab.components.state import Lab
from growthlab.components.views.accuracy import AccuracyView
from growthlab.components.views.base import View
from growthlab.components.views.curves import PolicyView, PricesView
from growthlab.components.views.distribution import DistributionView
from growthlab.components.views.interpolation import InterpolationView
from growthlab.solvers.errors import InputError

VIEWS: dict[str, type[View]] = {
    view.title.lower(): view
    for view in (PolicyView, PricesView, AccuracyView, DistributionView, InterpolationView)
}
_FIRST_RESULT = 0.3  # seconds
_THEME = {
    "palette": {"primary": {"main": "#0b5c9c"}, "text": {"secondary": "#333"}},
    "typography": {
        "fontFamily": "Helvetica, Arial, sans-serif",
        "button": {"textTransform": "none"},
    },
}
_DARK_THEME = {**_THEME, "palette": {"primary": {"main": "#1f6fb0"}, "text": {"secondary": "#ddd"}}}


class Dashboard:
    """One visitor's page."""

    def __init__(self) -> None:
        self.courier = Courier()
        self.lab = lab = Lab()
        self.lane = Lane(self.courier.send, self._show_status, self._show_crash)
        self.easel = Easel()
        self.views: dict[str, View] = {}
        self._refresh_due = False
        self.stage = pn.Column(sizing_mode="stretch_both")
        self.progress = pmui.LinearProgress(
            value=-1, variant="indeterminate", width=120, align="center", margin=(0, 10)
        )
        self.status_text = markup.text_pane(css_classes=["lab-status"])
        self.status = pn.Row(
            self.progress, self.status_text, visible=False, sizing_mode="stretch_width"
        )
        self.tabs = pmui.TabMenu(
            items=[{"label": view.title} for view in VIEWS.values()],
            active=0,
            margin=(0, 10),
            sizing_mode="stretch_width",
            sx={
                "& .MuiTab-root": {
                    "color": "#ffffffd0",
                    "fontSize": "16px",
                    "minWidth": 0,
                    "px": 1.4,
                },
                "& .MuiTab-root.Mui-selected": {"color": "#fff", "fontWeight": 700},
                "& .MuiTabs-indicator": {"background": "#fff", "height": 3},
            },
        )
        self.page = pmui.Page(
            title="GrowthLab",
            favicon=str(FOLDER / "logo.svg"),
            header=[self.tabs],
            sidebar=[Sidebar(lab)],
            main=[pn.Column(self.stage, self.status, sizing_mode="stretch_both")],
            sidebar_width=320,
            busy_indicator=None,
            theme_config={"light": _THEME, "dark": _DARK_THEME},
        )
        # Some versions keep `busy` in step with a process-wide flag, which holds closed pages in
        # memory and makes every open page react to every other one.
        with param.edit_constant(self.page), pn.util.edit_readonly(self.page):
            self.page.busy = False
        self.page.param.watch(self._restyle, "dark_theme")
        self._restyle()
        self.tabs.param.watch(self._on_tab, "active")
        lab.param.watch(self._open_view, "view")
        lab.param.watch(self.refresh, ["changed", "shock_level"])
        self._open_view()
        # A quick first result travels with the page; a slow one follows it.
        self.courier.deliver()
        self.lane.wait(_FIRST_RESULT)
        self.courier.deliver()

    @property
    def view(self) -> View:
        return self.views[self.lab.view]

    def refresh(self, *events: Any) -> None:
        """Recompute the visible view, once, however many changes arrive together."""
        if not self._refresh_due:
            self._refresh_due = True
            self.courier.send(self._submit)

    def close(self, *context: Any) -> None:
        self.lane.close()

    def _submit(self) -> None:
        self._refresh_due = False
        try:
            self.lane.submit(self.view.prepare())
        except InputError as error:
            problem, view = str(error), self.view
            # Through the lane, so that an older job cannot publish over the message.
            self.lane.submit(
                lambda job: job.publish(lambda: view.show_problem("Check the calibration", problem))
            )

    def _restyle(self, *events: Any) -> None:
        # New widgets take their theme from this per-visitor setting, and impose it on the page.
        pn.config.theme = "dark" if self.page.dark_theme else "default"
        self.easel.restyle(Look(self.page.dark_theme))

    def _on_tab(self, event: Any) -> None:
        self.lab.view = list(VIEWS)[event.new]

    def _open_view(self, *events: Any) -> None:
        name = self.lab.view
        if name not in self.views:
            view = self.views[name] = VIEWS[name](self.lab, self.easel)
            # Views stay on the page, hidden: a detached widget would miss a change of theme.
            self.stage.append(view.layout)
            if names := view.setting_names():
                view.param.watch(self.refresh, names)
        self.tabs.active = list(VIEWS).index(name)
        for view in self.views.values():
            view.layout.visible = view is self.view
        self.refresh()

    def _show_status(self, text: str | None) -> None:
        self.status.visible = text is not None
        if text is not None:
            self.status_text.object = markup.paragraph(f"{text} …")

    def _show_crash(self, error: Exception) -> None:
        self.view.show_problem(
            "This view could not be computed", f"{error}. Try a milder calibration."
        )


def serve() -> None:
    """Build the page for the session that is being opened."""
    dashboard = Dashboard()
    pn.state.on_session_destroyed(dashboard.close)
    dashboard.page.servable(title="GrowthLab")
