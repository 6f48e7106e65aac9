"""Controls for Param parameters, as plain descriptions. Workers import this, so it has no Panel."""

import base64
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import param

from growthlab.components.state.assignment import assign

Action = Callable[[Any], object]


@dataclass(frozen=True)
class Control:
    """`kind` names a builder in form.js, and `action` receives what the visitor sent.

    If that may be slow to read, it first passes through `parse`, in a worker process.
    """

    key: str
    kind: str
    props: dict[str, Any] = field(default_factory=dict)
    action: Action | None = None
    children: Sequence["Control"] = ()
    parse: Callable[[Any], Any] | None = None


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


def heading(text: str, *buttons: Control | None) -> Control:
    return group(f"{text}-heading", "line", html(text, f"<h2>{text}</h2>"), *buttons)


def html(key: str, markup: str, css: str = "") -> Control:
    return Control(key, "html", {"value": markup, "css": css})


def button(key: str, label: str, help: str, press: Callable[[], object], **props: Any) -> Control:
    return Control(key, "button", {"label": label, "help": help, **props}, lambda _: press())


def menu(key: str, label: str, help: str, rows: list[Any], action: Action, **props: Any) -> Control:
    return Control(key, "menu", {"label": label, "help": help, "options": rows, **props}, action)


def upload(
    key: str, label: str, help: str, parse: Callable[[bytes], Any], action: Action
) -> Control:
    props = {"label": label, "help": help}
    return Control(key, "upload", props, action, parse=partial(_parse_upload, parse))


def _parse_upload(parse: Callable[[bytes], Any], sent: str) -> Any:
    return parse(base64.b64decode(sent))
