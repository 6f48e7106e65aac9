"""Draws the controls of one region of the page as native elements.

A widget apiece would make about eighty Bokeh models per page, and lay all of them out again
whenever one changed. A form is one model however many controls it holds.
"""

import base64
import json
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from growthlab.assets import read_asset
from growthlab.components.controls.form import Action, Control
from growthlab.solvers.errors import InputError

# Calls the first function off the event loop, then the second with its result or its InputError.
Background = Callable[[Callable[[], Any], Action], None]


class Form(JSComponent):
    """An action that raises `InputError` has its message shown under its control."""

    spec = param.String("[]")

    _esm = read_asset("form.js")
    _stylesheets: ClassVar[list[str]] = [read_asset("form.css"), read_asset("text.css")]

    def __init__(
        self, after: Callable[[], None], background: Background, links: dict[str, Action]
    ) -> None:
        """`after` runs after every action. `links` are the actions that markup can send."""
        super().__init__(sizing_mode="stretch_width", margin=0)
        self._after, self._background, self._links = after, background, links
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
        if control and control.parse:
            self._background(partial(control.parse, value), partial(self._act, key, control))
        else:
            self._act(key, control, value)

    def _act(self, key: str, control: Control | None, value: Any) -> None:
        self._problems.clear()
        try:
            if isinstance(value, InputError):
                raise value
            if action := self._links.get(key) or (control and control.action):
                action(value)
        except InputError as error:
            self._problems[key] = control and control.props.get("value"), str(error)
        self._after()
