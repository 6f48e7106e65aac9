"""The sidebar's sliders for a model file."""

import math
from functools import partial
from typing import Any

from growthlab.components.controls.form import Control, group, html
from growthlab.components.state.lab import Lab
from growthlab.components.state.outline import Dial
from growthlab.figures import markup
from growthlab.solvers.errors import real_number
from growthlab.solvers.text import parse_value

_MANY = 10  # sliders, from which they can be searched


def file_controls(lab: Lab) -> list[Control]:
    if (outline := lab.outline) is None:
        return [html("unread", markup.paragraph("They appear once the file is read.", "muted"))]
    dials = [_dial(lab, "sizes", f"Size of {x}", x, dial) for x, dial in outline.shocks.items()]
    dials += [_dial(lab, "changes", x, x, dial) for x, dial in outline.parameters.items()]
    search = Control(
        "search", "search", {"label": "Find a parameter", "help": "By name or meaning."}
    )
    return [group("dials", "stack dials", *[search] * (len(dials) >= _MANY), *dials)]


def _dial(lab: Lab, kind: str, label: str, name: str, dial: Dial) -> Control:
    changed = dict(getattr(lab.file, kind))
    value = changed.get(name, dial.value)
    help = (
        "The shock's standard deviation." if kind == "sizes" else "What is derived from it follows."
    )
    props = {
        "label": label,
        "words": dial.words,
        "help": f"{dial.words.removesuffix('.')}. {help}" if dial.words else help,
        "value": value,
        "text": f"{value:.6g}",
        "placeholder": "",
        "slider": dial.slider,
        "css": "changed" * (name in changed),
    }
    return Control(f"{kind}-{name}", "number", props, partial(_set, lab, kind, label, name))


def _set(lab: Lab, kind: str, label: str, name: str, sent: Any) -> None:
    number = parse_value(label, sent, float) if isinstance(sent, str) else sent
    low = 0 if kind == "sizes" else -math.inf
    lab.change(**{kind: (name, real_number(label, number, low, math.inf, "[)"))})
