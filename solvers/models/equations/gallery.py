"""The example models that come with GrowthLab."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from growthlab.solvers.models.equations.model import EquationModel, model_of_source
from growthlab.solvers.models.equations.reading.sources import source_of_text
from growthlab.solvers.text import known_name

FOLDER = Path(__file__).with_name("examples")


@cache
def examples() -> tuple[str, ...]:
    """The names that `example` accepts."""
    return tuple(sorted(path.stem.replace("_", "-") for path in FOLDER.glob("*.mod")))


def example(name: str, defines: Mapping[str, Any] | None = None) -> EquationModel:
    """A model of the gallery. `defines` are its macro variables, such as {"N": 5} for countries."""
    file = known_name("example", name, examples()).replace("-", "_") + ".mod"
    text = (FOLDER / file).read_text(encoding="utf-8")
    return model_of_source(source_of_text(text, defines, file))
