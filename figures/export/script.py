"""A Python script that reproduces a view's numbers. Labels enter it only as string literals."""

from collections.abc import Sequence

from growthlab.solvers.files.scenario import Scenario, base_preset
from growthlab.solvers.models.growth.neoclassical import is_neoclassical
from growthlab.solvers.models.protocol import Model

_SOLVE = """for name, options in methods:
    print(f"\\n{name} {options}")
    try:
        solution = gl.solve(model, name, **options)"""
_REPORT = """        for warning in solution.warnings:
            print("warning:", warning)
    except (gl.InputError, gl.SolveError) as error:
        print("no result:", error)"""


def each_solution(*lines: str) -> list[str]:
    """Lines that run with every method's `solution`."""
    return [_SOLVE, *(f"        {line}" for line in lines), _REPORT]


def python_script(scenario: Scenario, lines: Sequence[str]) -> str:
    methods = "".join(f"    ({c.name!r}, {c.options!r}),\n" for c in scenario.methods)
    parts = ["import numpy as np", "import pandas as pd", "", "import growthlab as gl", ""]
    if scenario.label:
        parts += [f"label = {scenario.label!r}", "print(label)"]
    parts += [f"model = {_model(scenario.model)}", f"methods = [\n{methods}]", "", *lines]
    return "\n".join(parts) + "\n"


def _model(model: Model) -> str:
    if not is_neoclassical(model):
        return f"gl.preset({base_preset(model)!r})"
    values = {name: repr(getattr(model, name)) for name in model.__dataclass_fields__}
    if model.shock is not None:
        values["shock"] = f"gl.{model.shock!r}"
    return "gl.GrowthModel(\n" + "".join(f"    {k}={v},\n" for k, v in values.items()) + ")"
