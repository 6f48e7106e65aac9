"""The example models that come with GrowthLab."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.models.equations.contents import Source
from growthlab.solvers.models.equations.model import EquationModel, model_of_source
from growthlab.solvers.models.equations.reading.sources import source_of_text
from growthlab.solvers.text import known_name

FOLDER = Path(__file__).with_name("examples")
_HORIZON = 5000  # terms of Burnside's sum, which his file states


@cache
def examples() -> tuple[str, ...]:
    """The names that `example` accepts."""
    return tuple(sorted(path.stem.replace("_", "-") for path in FOLDER.glob("*.mod")))


def example(name: str, defines: Mapping[str, Any] | None = None) -> EquationModel:
    """A model of the gallery. `defines` are its macro variables, such as {"N": 5} for countries."""
    return model_of_source(example_source(name, defines))


def example_source(name: str, defines: Mapping[str, Any] | None = None) -> Source:
    file = known_name("example", name, examples()).replace("-", "_") + ".mod"
    return source_of_text((FOLDER / file).read_text(encoding="utf-8"), defines, file)


@cache
def example_titles() -> dict[str, str]:
    """Each file's first line."""
    return {x: example_source(x).text.partition("\n")[0].lstrip("/ ") for x in examples()}


def example_behind(source: Source) -> str | None:
    """The example that this is, whatever its macro variables."""
    return _by_text().get((source.name, source.text, source.files))


@cache
def _by_text() -> dict[tuple[Any, ...], str]:
    return {(x.name, x.text, x.files): name for name in examples() for x in [example_source(name)]}


def exact_values(model: EquationModel, now: Mapping[str, Array]) -> dict[str, Array]:
    """The variables that are known in closed form, given today's exogenous ones."""
    if example_behind(model.recipe.source) != "burnside":
        return {}
    beta, theta, rho, mean = (model.parameters[x] for x in ("beta", "theta", "rho", "xbar"))
    ahead = np.arange(1, _HORIZON)[:, None]
    decay = rho * (1 - rho**ahead) / (1 - rho)
    spread = ahead - 2 * decay + rho**2 * (1 - rho ** (2 * ahead)) / (1 - rho**2)
    logs = ahead * (np.log(beta) + theta * mean) + theta * decay * (now["x"] - mean)
    terms = np.exp(logs + (theta * model.shock_sd["e"] / (1 - rho)) ** 2 / 2 * spread)
    return {"v": terms.sum(axis=0)} if (terms[-1] < 1e-12 * terms[0]).all() else {}
