"""Widgets for Param parameters, in the page's compact style."""

from typing import Any, ClassVar

import panel_material_ui as pmui
import param
from panel.custom import JSComponent

from growthlab.assets import read_asset
from growthlab.solvers.errors import InputError
from growthlab.solvers.text import parse_value


class NumberField(JSComponent):
    """A typed entry with an optional slider.

    The stock sliders silently drop text they cannot read, such as 0,95; this one reads it or says
    why not. `slider` is (start, end, step), and typed values may go beyond it.
    """

    value = param.Number(None, allow_None=True)
    label = param.String()
    help = param.String()
    placeholder = param.String()
    problem = param.String()
    slider = param.List(None, allow_None=True)

    _esm = read_asset("number_field.js")
    _stylesheets: ClassVar[list[str]] = [read_asset("number_field.css")]

    def __init__(self, parameter: Any, kind: type, **params: Any) -> None:
        owner, name = parameter.owner, parameter.name
        params = {"label": parameter.label, "help": parameter.doc, "margin": (3, 12), **params}
        if "width" not in params:
            params["sizing_mode"] = "stretch_width"
        super().__init__(value=getattr(owner, name), **params)
        self._kind, self._parameter = kind, parameter
        self.param.watch(lambda event: self._store(event.new), "value")
        owner.param.watch(lambda event: self.param.update(value=event.new, problem=""), name)

    def _handle_msg(self, text: Any) -> None:
        if self.placeholder and not str(text).strip():
            self._store(None)
            return
        try:
            self._store(parse_value(self.label, str(text), self._kind))
        except InputError as error:
            self.problem = str(error)

    def _store(self, value: float | None) -> None:
        try:
            setattr(self._parameter.owner, self._parameter.name, value)
        except ValueError:
            low, high = self._parameter.bounds
            self.problem = f"{self.label} must be a whole number from {low} to {high}."
        else:
            self.problem = ""


def select(parameter: Any, **params: Any) -> pmui.Select:
    if "width" not in params:
        params["sizing_mode"] = "stretch_width"
    return pmui.Select.from_param(parameter, **{"size": "small", "margin": (8, 10), **params})


def switch(parameter: Any, **params: Any) -> pmui.Switch:
    params = {"size": "small", "margin": (4, 12), "align": ("start", "center"), **params}
    return pmui.Switch.from_param(parameter, sx={"whiteSpace": "nowrap"}, **params)
