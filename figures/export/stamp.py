"""What every export says about where it came from."""

import textwrap
from dataclasses import dataclass

from growthlab.figures.sheets import Sheet, number
from growthlab.solvers.files.settings import SETTINGS, settings_in_use
from growthlab.solvers.models.equations.model import Recipe
from growthlab.solvers.models.protocol import Model

_PRINTED_LINK = 330  # characters; a longer one goes only into the picture's metadata
_PRINTED_VALUES, _PRINTED_WARNING = 24, 220
_SHOCKS = {"none": "no shock", "ar1": "AR(1) shock", "chain": "the user's own Markov chain"}
_SHOCKS |= {"two-state": "two-state shock", "discretized": "AR(1) shock as a Markov chain"}


@dataclass(frozen=True)
class Stamp:
    """`source` is the model, or words for what stands in its place."""

    source: Model | Recipe | str
    link: str = ""

    def setting(self, sheet: Sheet) -> str:
        words = self.source if isinstance(self.source, str) else _calibration(self.source)
        return f"{words}. Drawn at {sheet.held}." if sheet.held and sheet.plots else f"{words}."

    def about(self, sheet: Sheet) -> dict[str, str]:
        warnings = " ".join(f"{note.subject}: {note.text}" for note in sheet.notes)
        found = {"calibration": self.setting(sheet), "caption": sheet.caption}
        found |= {"warnings": warnings, "link": self.link}
        return {name: text for name, text in found.items() if text}

    def small_print(self, sheet: Sheet) -> list[str]:
        warnings = [
            textwrap.shorten(f"Warning, {x.subject}: {x.text}", _PRINTED_WARNING, placeholder=" …")
            for x in sheet.notes
        ]
        link = (
            self.link if len(self.link) <= _PRINTED_LINK else "The link is in this file's metadata."
        )
        return [sheet.caption, self.setting(sheet), *warnings, link]


def _calibration(model: Model | Recipe) -> str:
    if isinstance(model, Recipe):
        built, changed = model.model(), dict(model.changes)
        values = (
            {**changed, **built.parameters} if len(built.parameters) <= _PRINTED_VALUES else changed
        )
        parts = [f"{name} = {text.removesuffix('.0')}" for name, text in model.source.defines]
        parts += [f"{name} = {number(x, 6)}" for name, x in values.items()]
        parts += [f"size of {name} = {number(x)}" for name, x in built.shock_sd.items()]
        return f"{built.name}: {', '.join(parts)}"
    if not (settings := settings_in_use(model)):
        return "The chaotic model of Santos (1999)"
    parts = []
    for name, value in settings.items():
        if name == "shock":
            parts.append(_SHOCKS[value])
        elif name == "irreversible":
            parts += ["irreversible investment"] * value
        elif name in ("chain_states", "chain_method"):
            parts.append(f"{value} states" if name == "chain_states" else value.title())
        elif name != "chain":
            parts.append(f"{SETTINGS[name].label.split()[-1]} = {number(value, 6)}")
    return f"Growth model: {', '.join(parts)}"
