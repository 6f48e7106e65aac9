"""The controls for the calibration and the methods."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from growthlab.components import fields, markup
from growthlab.components.fields import NumberField
from growthlab.components.palette import styles
from growthlab.components.state import MAX_METHODS, Lab, Slot
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.declaration import Option
from growthlab.solvers.methods.registry import METHODS
from growthlab.solvers.models.presets import PRESETS
from growthlab.solvers.models.settings import SETTINGS, SHOCK_SETTINGS

_WIDE = {"sizing_mode": "stretch_width"}
_SHOCK_LABELS = {
    "None": "none",
    "Two states, ±σ": "two-state",
    "Gaussian AR(1)": "ar1",
    "AR(1) as a Markov chain": "discretized",
}


class Sidebar(pn.viewable.Viewer):
    def __init__(self, lab: Lab) -> None:
        super().__init__()
        self._layout = pn.Column(MethodControls(lab), CalibrationControls(lab), **_WIDE)

    def __panel__(self) -> pn.Column:
        return self._layout


class CalibrationControls(pn.viewable.Viewer):
    def __init__(self, lab: Lab) -> None:
        super().__init__()
        self.calibration = calibration = lab.calibration
        groups: dict[str, dict[str, str]] = {}
        for name, preset in PRESETS.items():
            groups.setdefault(preset.source, {})[f"{name}: {preset.label}"] = name
        presets = pmui.Select(
            label="Calibration",
            description=calibration.param.preset.doc,
            groups=groups,
            value=calibration.preset,
            size="small",
            margin=(12, 10, 6, 10),
            **_WIDE,
        )
        presets.link(calibration, value="preset", bidirectional=True)
        self.widgets = {name: self._widget(name) for name in SETTINGS}
        self._layout = pn.Column(presets, *self.widgets.values(), **_WIDE)
        calibration.param.watch(self._show_relevant, "shock")
        self._show_relevant()

    def __panel__(self) -> pn.Column:
        return self._layout

    def _widget(self, name: str) -> Any:
        setting, parameter = SETTINGS[name], self.calibration.param[name]
        if setting.slider is not None:
            return NumberField(parameter, setting.kind, slider=list(setting.slider))
        if setting.kind is bool:
            return fields.switch(parameter)
        labels = _SHOCK_LABELS if name == "shock" else {c.title(): c for c in setting.choices}
        return fields.select(parameter, options=labels)

    def _show_relevant(self, *events: Any) -> None:
        for name in set().union(*SHOCK_SETTINGS.values()):
            self.widgets[name].visible = name in SHOCK_SETTINGS[self.calibration.shock]


class MethodControls(pn.viewable.Viewer):
    def __init__(self, lab: Lab) -> None:
        super().__init__()
        self.lab = lab
        self._rows: dict[Slot, MethodRow] = {}
        self._list = pn.Column(**_WIDE)
        self._add = pmui.MenuButton(
            label="Add a method",
            items=[{"label": method.label, "method": name} for name, method in METHODS.items()],
            variant="outlined",
            size="small",
            margin=(4, 10),
        )
        self._add.on_click(lambda item: lab.add(item["method"]))
        self._layout = pn.Column(self._list, self._add, margin=(6, 0, 0, 0), **_WIDE)
        lab.param.watch(self._sync, "changed")
        self._sync()

    def __panel__(self) -> pn.Column:
        return self._layout

    def _sync(self, *events: Any) -> None:
        slots = self.lab.slots
        if list(self._rows) != slots:
            self._rows = {slot: self._rows.get(slot) or MethodRow(self.lab, slot) for slot in slots}
            self._list.objects = [row.layout for row in self._rows.values()]
            self._add.disabled = len(slots) >= MAX_METHODS
        for row, style in zip(
            self._rows.values(), styles(s.method.name for s in slots), strict=True
        ):
            row.title.object = markup.legend(
                [markup.key(markup.swatch(style), row.slot.method.label)]
            )
            row.explain_refusal()


class MethodRow:
    """A method's name and buttons. Its options are built when first opened."""

    def __init__(self, lab: Lab, slot: Slot) -> None:
        self.lab, self.slot = lab, slot
        label = slot.method.label
        self.title = markup.text_pane(align="center")
        self.refusal = markup.text_pane(visible=False)
        self.options = pn.Column(visible=False, **_WIDE)
        small = {"size": "small", "margin": 0, "align": "center"}
        tune = pmui.IconButton(
            icon="tune",
            description=f"Options of {label}",
            on_click=self._toggle,
            **small,
        )
        close = pmui.IconButton(
            icon="close",
            description=f"Remove {label}",
            on_click=lambda _: lab.remove(slot),
            **small,
        )
        self.layout = pn.Column(
            pn.Row(self.title, tune, close, **_WIDE), self.refusal, self.options, **_WIDE
        )

    def explain_refusal(self) -> None:
        try:
            reason = self.slot.method.refusal(self.lab.calibration.model())
        except InputError:
            reason = None
        self.refusal.param.update(
            object=markup.note("Does not apply", reason or ""), visible=bool(reason)
        )

    def _toggle(self, event: Any) -> None:
        if not len(self.options):
            method = self.slot.method
            idea = markup.text_pane(markup.paragraph(method.idea, "muted"))
            self.options.objects = [
                idea,
                *(self._widget(o) for o in method.options if not o.advanced),
            ]
            if advanced := [self._widget(option) for option in method.options if option.advanced]:
                self.options.append(
                    pmui.Accordion(
                        ("More options", pn.Column(*advanced, **_WIDE)),
                        title_variant="body1",
                        margin=(4, 10),
                        **_WIDE,
                    )
                )
        self.options.visible = not self.options.visible

    def _widget(self, option: Option) -> Any:
        parameter = self.slot.options.param[option.name]
        if option.choices:
            return fields.select(parameter)
        if option.kind is bool:
            return fields.switch(parameter)
        placeholder = "automatic" if option.default is None else ""
        return NumberField(parameter, option.kind, placeholder=placeholder)
