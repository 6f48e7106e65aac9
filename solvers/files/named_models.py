"""A model by the name of a preset, an example or a file."""

from collections.abc import Mapping
from typing import Any

from growthlab.solvers.errors import InputError
from growthlab.solvers.models.equations.gallery import example, examples
from growthlab.solvers.models.equations.model import EquationModel, load_model
from growthlab.solvers.models.growth.presets import preset, presets
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.text import known_name


def is_model_file(name: str) -> bool:
    return name.lower().endswith((".mod", ".dyn"))


def model_named(name: str, defines: Mapping[str, Any] | None = None) -> Model | EquationModel:
    if is_model_file(name):
        return load_model(name, defines)
    if (name := known_name("preset or example", name, [*presets(), *examples()])) in examples():
        return example(name, defines)
    if defines:
        raise InputError(f"{name} is a preset, and has no macro variables.")
    return preset(name)
