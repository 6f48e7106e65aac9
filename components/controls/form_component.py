"""Draws the controls of one region of the page as native elements.

A widget apiece would make about eighty Bokeh models per page, and lay all of them out again
whenever one changed. A form is one model however many controls it holds.
"""

import base64
import json
import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from growthlab.assets import read_asset
from growthlab.components.controls.form import Action, Control
from growthlab.solvers.errors import InputError

_WITH_PROBLEMS = ("number", "text", "lines", "select", "switch", "upload")
# Calls the first function off the event loop, then the second with its result or its InputError.
Background = Callable[[Callable[[], Any], Action], None]


class Form(JSComponent):
    """An action that raises `InputError` has its message shown under its control.

    `home` is the page's address without its query, as the browser last gave it.
    """

    spec = param.String("[]")

    _esm = "\n".join(read_asset(f"{name}.js") for name in ("controls", "editor", "page", "form"))
    _stylesheets: ClassVar[list[str]] = [read_asset("form.css"), read_asset("text.css")]

    def __init__(
        self,
        before: Callable[[str], None],
        after: Callable[[int, str], None],
        background: Background,
        links: dict[str, Action],
    ) -> None:
        """`before` gets each action's key. `after` gets its number, and its problem if its control
        has no place for one. `links` are the actions that markup can send."""
        super().__init__(sizing_mode="stretch_width", margin=0)
        self._before, self._after, self._background, self._links = before, after, background, links
        self._controls: dict[str, Control] = {}
        self._problems: dict[str, tuple[Any, str]] = {}
        self._blamed: Mapping[str, str] = {}
        self.home = ""

    def display(self, controls: Iterable[Control], blamed: Mapping[str, str] = {}) -> None:
        """`blamed` marks controls whose values were taken, but give no result."""
        self._controls, self._blamed = {}, blamed
        self.spec = json.dumps([self._described(control) for control in controls])

    def keep(self, name: str, text: str) -> None:
        self._send_msg({"name": name, "keep": text})

    def download(self, name: str, data: str | bytes) -> None:
        content = data.encode() if isinstance(data, str) else data
        self._send_msg({"name": name, "data": base64.b64encode(content).decode()})

    def offer_text(self, name: str, text: str) -> None:
        """Copy the text, and show it."""
        self._send_msg({"name": name, "text": text})

    def _described(self, control: Control) -> dict[str, Any]:
        self._controls[control.key] = control
        spec = {"key": control.key, "kind": control.kind, **control.props}
        if control.kind == "group":
            spec["children"] = [self._described(child) for child in control.children]
        if control.key in self._blamed:
            spec["invalid"] = self._blamed[control.key]
        value, problem = self._problems.get(control.key, (None, ""))
        if problem and value == spec.get("value"):
            spec["problem"] = problem
        else:
            self._problems.pop(control.key, None)
        return spec

    def _handle_msg(self, data: Any) -> None:
        key, value, number, home = json.loads(data)
        if key == "ping":
            self._send_msg({})
            return
        self.home = home if re.fullmatch(r"https?://[!-~]{1,300}", home) else ""
        act = partial(self._act, key, int(number), control := self._controls.get(key))
        if control and control.parse:
            self._background(partial(control.parse, value), act)
        else:
            act(value)

    def _act(self, key: str, number: int, control: Control | None, value: Any) -> None:
        self._problems.clear()
        self._before(key)
        problem = ""
        try:
            if isinstance(value, InputError):
                raise value
            if action := self._links.get(key) or (control and control.action):
                action(value)
        except InputError as error:
            if control and control.kind in _WITH_PROBLEMS:
                self._problems[key] = control.props.get("value"), str(error)
            else:
                problem = str(error)
        finally:
            self._after(number, problem)
