"""A Python script that reproduces a view's numbers. Labels enter it only as string literals."""

import dataclasses
import json
from collections.abc import Sequence

from growthlab.solvers.files.scenario import Scenario, base_preset
from growthlab.solvers.models.equations.gallery import example_behind
from growthlab.solvers.models.equations.model import Recipe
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
    model = scenario.model
    parts.append(_file_model(model) if isinstance(model, Recipe) else f"model = {_model(model)}")
    parts += [f"methods = [\n{methods}]", "", *lines]
    return "\n".join(parts) + "\n"


def _file_model(recipe: Recipe) -> str:
    """The script holds the text, so that it runs anywhere."""
    source, name = recipe.source, example_behind(recipe.source)
    defines = f", {dict(source.defines)!r}" * bool(source.defines)
    changes = [f"**{dict(recipe.changes)!r}"] * bool(recipe.changes)
    changes[:0] = [f"shock_sd={dict(recipe.sizes)!r}"] * bool(recipe.sizes)
    changed = f".replace({', '.join(changes)})" * bool(changes)
    if name:
        return f"model = gl.example({name!r}{defines}){changed}"
    includes = "".join(f"    {file!r}: {_literal(text)},\n" for file, text in source.files)
    includes = f", includes={{\n{includes}}}" * bool(includes)
    return (
        f"text = {_literal(source.text)}\nmodel = gl.parse_model(text{defines}{includes}){changed}"
    )


def _literal(text: str) -> str:
    lines = (json.dumps(line, ensure_ascii=False)[1:-1] for line in text.split("\n"))
    return '"""\\\n' + "\n".join(lines) + '"""'


def _model(model: Model) -> str:
    if not is_neoclassical(model):
        return f"gl.preset({base_preset(model)!r})"
    values = {field.name: repr(getattr(model, field.name)) for field in dataclasses.fields(model)}
    if model.shock is not None:
        values["shock"] = f"gl.{model.shock!r}"
    return "gl.GrowthModel(\n" + "".join(f"    {k}={v},\n" for k, v in values.items()) + ")"
