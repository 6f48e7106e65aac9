"""The sidebar's list of methods, with their options."""

from functools import partial
from html import escape

from growthlab.components.controls.form import (
    Control,
    button,
    control_for,
    group,
    heading,
    html,
    menu,
)
from growthlab.components.state.lab import MAX_METHODS, Lab, Slot
from growthlab.components.views.base import Trace, traces_of
from growthlab.components.views.wording import in_words
from growthlab.figures import markup
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.declaration import Method, Option
from growthlab.solvers.methods.registry import FAMILIES, METHODS
from growthlab.solvers.models.protocol import Model


def method_controls(lab: Lab, model: Model | None) -> list[Control]:
    """`model` is that of the calibration, if it is valid and in use."""

    def refusal(method: Method) -> str:
        if lab.file:
            return lab.outline.refusals.get(method.name, "") if lab.outline else ""
        return (model and method.refusal(model)) or ""

    listed = {method.name for family in FAMILIES.values() for method in family}
    others = [method for name, method in METHODS.items() if name not in listed]
    rows: list[object] = []
    for family, methods in [*FAMILIES.items(), *[("Others", others)] * bool(others)]:
        rows += [[family, []], *(["", [_entry(method, refusal(method))]] for method in methods)]
    help, full = (
        "Add a method. One may appear twice, with different options.",
        len(lab.slots) >= MAX_METHODS,
    )
    traces = traces_of([slot.typed for slot in lab.slots])
    return [
        heading(
            "Methods", menu("add", "Add a method", help, rows, lab.add, disabled=full, css="wide")
        ),
        *(
            _method(lab, slot, x, refusal(slot.method))
            for slot, x in zip(lab.slots, traces, strict=True)
        ),
    ]


def _entry(method: Method, refusal: str) -> list[object]:
    words = f"Does not apply here. {in_words(refusal)}" if refusal else method.idea
    sentences = words.split(". ")[: 2 if refusal else 1]
    return [method.name, method.label, ". ".join(sentences).removesuffix(".") + ".", bool(refusal)]


def _method(lab: Lab, slot: Slot, trace: Trace, refusal: str) -> Control:
    method, key = slot.method, slot.key

    def toggle(name: str) -> None:
        setattr(slot, name, not getattr(slot, name))

    swatch = markup.swatch(trace.style)
    twice = sum(other.method is method for other in lab.slots) > 1
    name = escape(trace.label if twice else method.label) + " <small>does not apply</small>" * bool(
        refusal
    )
    line = group(
        f"{key}-line",
        "line refused" if refusal else "line",
        html(
            f"{key}-title",
            f'<div class="legend"><span>{swatch}<span>{name}</span></span></div>',
        ),
        button(
            f"{key}-open",
            "▴" if slot.shows_options else "▾",
            method.idea,
            partial(toggle, "shows_options"),
            name=f"Options of {method.label}",
        ),
        button(
            f"{key}-remove",
            "✕",
            "Remove this method.",
            partial(lab.remove, slot),
            name=f"Remove {method.label}",
        ),
    )
    if not slot.shows_options:
        return group(key, "", line)
    on_files = method.on_equations.options if method.on_equations else ()
    known = [
        option
        for option in method.options
        if (option.name in on_files if lab.file else not option.files_only)
        or option.name in trace.choice.options
    ]
    shown = sorted(
        (x for x in known if slot.shows_advanced or not x.advanced), key=lambda x: x.advanced
    )
    options = [html(f"{key}-idea", markup.paragraph(method.idea, "muted small"))]
    options += [_option(lab, slot, option) for option in shown]
    if any(option.advanced for option in known):
        label = "Fewer options" if slot.shows_advanced else "More options"
        more = "Tolerances, domain and other details."
        options.append(button(f"{key}-more", label, more, partial(toggle, "shows_advanced")))
    return group(key, "", line, group(f"{key}-options", "options stack", *options))


def _option(lab: Lab, slot: Slot, option: Option) -> Control:
    label = option.label.removesuffix(" in capital") if lab.file else option.label
    try:
        option.checked(getattr(slot.options, option.name))
        invalid = ""
    except InputError as error:
        invalid = in_words(str(error))
    return control_for(
        slot.options.param[option.name], f"{slot.key}-{option.name}", label=label, invalid=invalid
    )
