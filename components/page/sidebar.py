"""The controls for the model, its calibration and the scenario file."""

import dataclasses
from collections.abc import Callable

from growthlab.components.controls.form import (
    Control,
    button,
    control_for,
    group,
    heading,
    html,
    upload,
)
from growthlab.components.page.actions import Actions
from growthlab.components.page.file_controls import file_controls
from growthlab.components.page.header import model_menu
from growthlab.components.page.method_controls import method_controls
from growthlab.components.state.lab import Lab, ParsedChain
from growthlab.figures import markup
from growthlab.solvers.errors import InputError
from growthlab.solvers.files.chain_table import chain_text, parse_chain, spell_chain
from growthlab.solvers.files.scenario import Scenario, checked_label, parse_scenario
from growthlab.solvers.files.settings import relevant_settings, slider_range
from growthlab.solvers.models.equations.gallery import example_behind, example_titles
from growthlab.solvers.models.growth.presets import PRESETS, preset
from growthlab.solvers.text import decoded

_SHOCKS = [
    ["none", "None"],
    ["two-state", "Two states, ±σ"],
    ["ar1", "Gaussian AR(1)"],
    ["discretized", "AR(1) as a Markov chain"],
    ["chain", "Your own Markov chain"],
]


def sidebar(actions: Actions, pins: bool, save: Callable[[], None]) -> Control:
    """`pins` is whether the view on screen can show a pinned calibration."""
    lab = actions.lab
    try:
        model = None if lab.file else lab.calibration.model()
    except InputError:
        model = None
    changed = (
        bool(lab.file.changes or lab.file.sizes)
        if lab.file
        else model != preset(lab.calibration.preset)
    )

    def pin() -> None:
        lab.pinned = lab.model() if lab.pinned is None else None

    ghost = "Keep this calibration as a faint ghost in the plots, to compare before and after."
    reset = button(
        "reset", "Reset", "Go back to the model's own values.", actions.reset, disabled=not changed
    )
    pinning = button("pin", "Pin" if lab.pinned is None else "Unpin", ghost, pin)
    edit = "Open this model as a Dynare file, in the editor."
    editable = lab.file or (model and lab.calibration.adjustable)
    name = control_for(lab.param.label)
    return group(
        "sidebar",
        "side stack",
        heading(
            "Model",
            button(
                "edit", "Edit the equations", edit, actions.edit_equations, disabled=not editable
            ),
            model_menu(actions, "bring", "Yours"),
        ),
        _model_choice(actions, changed),
        *method_controls(lab, model),
        heading("Calibration", reset, pinning if pins else None),
        *(file_controls(lab) if lab.file else _calibration(lab)),
        heading("Scenario", button("save", "Save", "Download all settings as a TOML file.", save)),
        Control(name.key, name.kind, name.props, lambda x: setattr(lab, "label", checked_label(x))),
        upload(
            "load",
            "Load a scenario",
            "Open a scenario file that was saved earlier.",
            _scenario_file,
            actions.open,
        ),
    )


def _model_choice(actions: Actions, changed: bool) -> Control:
    """An edited model has an entry of its own, so that choosing the original restores it."""
    lab = actions.lab
    options = [[name, _preset_title(name), known.source] for name, known in PRESETS.items()]
    options += [
        [name, title, "Model files of the gallery"] for name, title in example_titles().items()
    ]
    value = example_behind(lab.file.source) if lab.file else lab.calibration.preset
    if value is None or changed:
        title = (
            next((text for name, text, _ in options if name == value), None) or lab.file.source.name
        )
        options, value = [["", f"Edited: {title}" if value else title], *options], ""
    props = {"label": "", "name": "Preset", "options": options, "value": value}
    props["help"] = "A published calibration of the growth model, or a model file of the gallery."
    return Control("preset", "select", props, actions.choose_model)


def _preset_title(name: str) -> str:
    known = PRESETS[name]
    authors = known.source.partition(" (")[0]
    short = (
        f"{authors.partition(',')[0]} et al." if "," in authors else authors.replace(" and ", "-")
    )
    return f"{short}: {known.label}"


def _calibration(lab: Lab) -> list[Control]:
    calibration, controls = lab.calibration, []
    if not calibration.adjustable:
        return [html("fixed", markup.paragraph("This model has no free parameters.", "muted"))]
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
