"""The controls for the methods, the calibration and the scenario file."""

import dataclasses
from collections.abc import Callable
from functools import partial
from html import escape

from growthlab.components.controls.form import (
    Control,
    button,
    control_for,
    group,
    html,
    menu,
    upload,
)
from growthlab.components.state.lab import MAX_METHODS, Lab, ParsedChain, Slot
from growthlab.figures import markup
from growthlab.figures.palette import style_keys
from growthlab.figures.sheets import Note
from growthlab.solvers.errors import InputError
from growthlab.solvers.files.chain_table import chain_text, parse_chain, spell_chain
from growthlab.solvers.files.scenario import Scenario, checked_label, parse_scenario
from growthlab.solvers.files.settings import relevant_settings, slider_range
from growthlab.solvers.methods.registry import METHODS
from growthlab.solvers.models.growth.presets import PRESETS, preset
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.text import decoded

_SHOCKS = [
    ["none", "None"],
    ["two-state", "Two states, ±σ"],
    ["ar1", "Gaussian AR(1)"],
    ["discretized", "AR(1) as a Markov chain"],
    ["chain", "Your own Markov chain"],
]
_PRESETS = [[name, f"{name}: {known.label}", known.source] for name, known in PRESETS.items()]
_METHODS = [["", [[name, method.label]]] for name, method in METHODS.items()]


def sidebar(lab: Lab, save: Callable[[], None], load: Callable[[Scenario], None]) -> Control:
    try:
        model = lab.calibration.model()
    except InputError:
        model = None
    add = "Add a method. One may appear twice, with different options."
    full = len(lab.slots) >= MAX_METHODS
    styles = style_keys(slot.method.name for slot in lab.slots)
    name = control_for(lab.param.label)
    return group(
        "sidebar",
        "side stack",
        _heading("Methods", menu("add", "Add a method", add, _METHODS, lab.add, disabled=full)),
        *(_method(lab, slot, style, model) for slot, style in zip(lab.slots, styles, strict=True)),
        *_calibration(lab, model),
        _heading("Scenario", button("save", "Save", "Download all settings as a TOML file.", save)),
        Control(name.key, name.kind, name.props, lambda x: setattr(lab, "label", checked_label(x))),
        upload(
            "load",
            "Load a scenario",
            "Open a scenario file that was saved earlier.",
            _scenario_file,
            load,
        ),
    )


def _heading(text: str, *buttons: Control | None) -> Control:
    return group(f"{text}-heading", "line", html(text, f"<h2>{text}</h2>"), *buttons)


def _calibration(lab: Lab, model: Model | None) -> list[Control]:
    calibration = lab.calibration

    def pin() -> None:
        lab.pinned = model if lab.pinned is None else None

    ghost = "Keep this calibration as a faint ghost in the plots, to compare before and after."
    reset = "Go back to the preset's own values."
    controls = [
        _heading(
            "Calibration",
            button(
                "reset",
                "Reset",
                reset,
                calibration.restore_preset,
                disabled=model == preset(calibration.preset),
            ),
            button("pin", "Pin" if lab.pinned is None else "Unpin", ghost, pin),
        ),
        control_for(calibration.param.preset, options=_PRESETS, label=""),
    ]
    if not calibration.adjustable:
        return [
            *controls,
            html("fixed", markup.paragraph("This model has no free parameters.", "muted")),
        ]
    special: dict[str, dict] = {"shock": {"options": _SHOCKS}, "chain": {"kind": "lines"}}
    special["sigma"] = {"slider": slider_range("sigma", calibration.shock)}
    for name in relevant_settings(calibration.shock):
        control = control_for(calibration.param[name], **special.get(name, {}))
        if name == "chain":
            control = dataclasses.replace(control, action=calibration.take_chain, parse=_chain_box)
        controls.append(control)
    if calibration.shock == "chain":
        help = "Read it from a CSV file."
        controls.append(
            upload("chain-file", "Upload a chain", help, _chain_file, calibration.take_chain)
        )
    return controls


def _chain_box(text: object) -> ParsedChain:
    return ParsedChain.of(str(text))


def _chain_file(data: bytes) -> ParsedChain:
    chain = parse_chain(chain_text(data))
    return ParsedChain(spell_chain(chain), chain)


def _scenario_file(data: bytes) -> Scenario:
    return parse_scenario(decoded(data))


def _method(lab: Lab, slot: Slot, style: str, model: Model | None) -> Control:
    method, key = slot.method, slot.key

    def toggle(name: str) -> None:
        setattr(slot, name, not getattr(slot, name))

    title = f'<div class="legend"><span>{markup.swatch(style)}{escape(method.label)}</span></div>'
    line = group(
        f"{key}-line",
        "line",
        html(f"{key}-title", title),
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
    reason = model and method.refusal(model)
    refusal = (
        html(f"{key}-refusal", markup.notes([Note("Does not apply", reason)])) if reason else None
    )
    if not slot.shows_options:
        return group(key, "", line, refusal)
    shown = [option for option in method.options if not option.advanced]
    shown += [option for option in method.options if option.advanced and slot.shows_advanced]
    options = [control_for(slot.options.param[o.name], f"{key}-{o.name}") for o in shown]
    if not options:
        options = [html(f"{key}-none", markup.paragraph("This method has no options.", "muted"))]
    if any(option.advanced for option in method.options):
        label = "Fewer options" if slot.shows_advanced else "More options"
        more = "Tolerances, domain and other details."
        options.append(button(f"{key}-more", label, more, partial(toggle, "shows_advanced")))
    return group(key, "", line, refusal, group(f"{key}-options", "options stack", *options))
