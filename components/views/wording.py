"""The library's messages in the page's own words, and the buttons that act on them."""

import dataclasses
import re
from collections.abc import Iterable, Sequence
from functools import cache
from urllib.parse import urlencode

from growthlab.figures.sheets import Fix, Note
from growthlab.solvers.files.settings import SETTINGS
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.registry import METHODS
from growthlab.solvers.methods.shared.shock_size import smaller_shocks
from growthlab.solvers.models.equations.model import EquationModel, Recipe
from growthlab.solvers.models.protocol import Model

_GLOSSARY = {
    "PEA": "the parameterised expectations algorithm",
    "FEM": "the finite-element method",
    "Reference": "GrowthLab's most accurate global solution",
}
_FOR_PROGRAMS = re.compile(
    r" If they are percentages, use replace\(.*?--shock-sd \S+( --shock-sd \S+)*"
)
_STAND_INS = ("pea-collocation", "reference", "vfi", "perturbation")


@cache
def _labels() -> dict[str, str]:
    options = {o.name: o.label for method in METHODS.values() for o in method.options}
    settings = {name: setting.label for name, setting in SETTINGS.items()}
    quoted = {name: f"“{label}”" for name, label in (options | settings).items() if "_" in name}
    plain = ("reference", "perturbation")
    return quoted | {name: method.label for name, method in METHODS.items() if name not in plain}


def in_words(text: str) -> str:
    if "\n" in text:  # it quotes a model file
        return text
    text = _FOR_PROGRAMS.sub(" They may be meant as percentages.", text)
    text = re.sub(
        r"(?<![\w'.-])[a-z]+(?:[_-][a-z]+)*(?![\w'-]|\.\w)",
        lambda x: _labels().get(x[0], x[0]),
        text,
    )
    return re.sub(r"^(reference|perturbation) ", lambda x: x[0].title(), text)


def glossary(labels: Iterable[str]) -> str:
    words = set(re.findall(r"\w+", " ".join(labels)))
    return " ".join(f"{term} is {meaning}." for term, meaning in _GLOSSARY.items() if term in words)


def for_the_page(note: Note, model: object) -> Note:
    fix = note.fix
    if isinstance(model, Recipe) and "The shocks are huge" in note.text:
        sizes = [
            ("shock_sd", f"{name}={size}") for name, size in smaller_shocks(model.model()).items()
        ]
        fix = Fix("Divide the shocks by 100", urlencode(sizes)) if sizes else fix
    return dataclasses.replace(note, text=in_words(note.text), fix=fix)


def methods_fix(label: str, choices: Iterable[MethodChoice]) -> Fix:
    return Fix(
        label, urlencode([("method", str(choice)) for choice in choices] or [("method", "")])
    )


def refusal(
    model: Model | EquationModel, chosen: Sequence[MethodChoice], place: int, label: str, error: str
) -> Note:
    """Why the method at `place` gave no result, and the likeliest way on."""
    choice = chosen[place]
    reason = choice.method.reason_against(model)
    if not reason and choice.changed and choice != MethodChoice.of("perturbation:order=1"):
        plain = [*chosen[:place], MethodChoice(choice.name), *chosen[place + 1 :]]
        return Note(label, error, True, methods_fix("Use its default options", plain))
    kept = [x for x in chosen if x != choice and not x.method.reason_against(model)]
    named = [word for word in re.findall(r"[\w-]+", reason or "") if word in METHODS]
    unused = (x for x in (*named, *_STAND_INS) if x not in {each.name for each in chosen})
    other = next((x for x in unused if not METHODS[x].reason_against(model)), None)
    if other is None or (choice.name == "reference" and not reason):
        fix = methods_fix("Remove it", kept)
    else:
        fix = methods_fix(f"Use {METHODS[other].label} instead", [*kept, MethodChoice(other)])
    return Note(label, f"Does not apply here. {reason}" if reason else error, True, fix)
