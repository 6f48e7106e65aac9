"""Controls for Param parameters, drawn as native elements by one component per region.

A widget apiece would make about eighty Bokeh models per page, and lay all of them out again
whenever one changed. A form is one model however many controls it holds.
"""

import base64
import json
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from growthlab.assets import read_asset
from growthlab.solvers.errors import InputError, real_number, shortened, whole_number
from growthlab.solvers.text import known_name, parse_value

Action = Callable[[Any], object]


@dataclass(frozen=True)
class Control:
    """`kind` names a builder in form.js, and `action` receives what the visitor sent."""

    key: str
    kind: str
    props: dict[str, Any] = field(default_factory=dict)
    action: Action | None = None
    children: Sequence["Control"] = ()


class Form(JSComponent):
    """An action that raises `InputError` has its message shown under its control."""

    spec = param.String("[]")

    _esm = read_asset("form.js")
    _stylesheets: ClassVar[list[str]] = [read_asset("form.css"), read_asset("text.css")]

    def __init__(self, after: Callable[[], None], links: dict[str, Action] | None = None) -> None:
        """`after` runs after every action. `links` are the actions that markup can send."""
        super().__init__(sizing_mode="stretch_width", margin=0)
        self._after, self._links = after, links or {}
        self._controls: dict[str, Control] = {}
        self._problems: dict[str, tuple[Any, str]] = {}

    def display(self, controls: Iterable[Control]) -> None:
        self._controls = {}
        self.spec = json.dumps([self._described(control) for control in controls])

    def download(self, name: str, data: str | bytes) -> None:
        content = data.encode() if isinstance(data, str) else data
        self._send_msg({"name": name, "data": base64.b64encode(content).decode()})

    def offer_text(self, name: str, text: str | None) -> None:
        """Copy the text, or with None the page's address, and show it."""
        self._send_msg({"name": name, "text": text})

    def _described(self, control: Control) -> dict[str, Any]:
        self._controls[control.key] = control
        spec = {"key": control.key, "kind": control.kind, **control.props}
        if control.kind == "group":
            spec["children"] = [self._described(child) for child in control.children]
        value, problem = self._problems.get(control.key, (None, ""))
        if problem and value == spec.get("value"):
            spec["problem"] = problem
        else:
            self._problems.pop(control.key, None)
        return spec

    def _handle_msg(self, data: Any) -> None:
        key, value = json.loads(data)
        control = self._controls.get(key)
        self._problems.clear()
        try:
            if action := self._links.get(key) or (control and control.action):
                action(value)
        except InputError as error:
            self._problems[key] = control and control.props.get("value"), str(error)
        self._after()


def assign(parameter: Any, value: Any) -> None:
    """Set a parameter from a control, a URL or a file. Raises `InputError` with the cause."""
    setattr(parameter.owner, parameter.name, checked(parameter, value))


def checked(parameter: Any, value: Any) -> Any:
    name = parameter.label
    if isinstance(parameter, param.Selector):
        return known_name(name.lower(), value, parameter.objects)
    if isinstance(parameter, param.String):
        if not isinstance(value, str):
            raise InputError(f"{name} must be text, not {shortened(value)}.")
        return value
    if isinstance(parameter, param.Boolean):
        return parse_value(name, str(value), bool)
    if parameter.allow_None and str(value).strip().lower() in ("", "auto", "automatic"):
        return None
    whole = isinstance(parameter, param.Integer)
    number = parse_value(name, value, int if whole else float) if isinstance(value, str) else value
    if whole:
        return whole_number(name, number, *(parameter.bounds or (-(10**15), 10**15)))
    low, high = parameter.bounds or (-math.inf, math.inf)
    return real_number(name, number, low, high, "[]")


def control_for(parameter: Any, key: str = "", **props: Any) -> Control:
    """The control that suits a parameter, with its label, help, bounds and value."""
    value = getattr(parameter.owner, parameter.name)
    described = {"label": parameter.label, "help": parameter.doc, "value": value}
    if isinstance(parameter, param.Selector):
        kind = "select"
        options = [[name, text] for text, name in parameter.get_range().items()]
        described |= {"options": options, "name": parameter.label}
    elif isinstance(parameter, param.Number):
        kind = "number"
        described["text"] = (
            "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
        )
        described["placeholder"] = "auto" if parameter.allow_None else ""
        described["slider"] = parameter.softbounds and [*parameter.softbounds, parameter.step]
    else:
        kind = "switch" if isinstance(parameter, param.Boolean) else props.pop("kind", "text")
    return Control(key or parameter.name, kind, described | props, lambda x: assign(parameter, x))


def group(key: str, css: str, *children: Control | None) -> Control:
    return Control(key, "group", {"css": css}, children=[child for child in children if child])


def html(key: str, markup: str, css: str = "") -> Control:
    return Control(key, "html", {"value": markup, "css": css})


def button(key: str, label: str, help: str, press: Callable[[], object], **props: Any) -> Control:
    return Control(key, "button", {"label": label, "help": help, **props}, lambda _: press())


def menu(key: str, label: str, help: str, rows: list[Any], action: Action, **props: Any) -> Control:
    return Control(key, "menu", {"label": label, "help": help, "options": rows, **props}, action)


def upload(key: str, label: str, help: str, read: Callable[[bytes], object]) -> Control:
    return Control(
        key, "upload", {"label": label, "help": help}, lambda x: read(base64.b64decode(x))
    )
