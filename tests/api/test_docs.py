"""The documentation's examples run, and its lists are whole."""

import json
import re

import pytest
from support import ROOT

import growthlab as gl
from growthlab.components.state.display import Display
from growthlab.components.state.lab import Lab
from growthlab.components.state.lessons import parse_lesson
from growthlab.components.state.link import FILE_KEYS, load_query
from growthlab.solvers.files.scenario import parse_scenario
from growthlab.solvers.files.settings import SETTINGS
from growthlab.solvers.methods.registry import METHODS


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", read(page), re.DOTALL)


@pytest.mark.parametrize(
    "page", ["README.md", "docs/library.md", "docs/model-files.md", "docs/architecture.md"]
)
def test_the_python_examples_run(page):
    try:
        exec("\n".join(blocks(page, "python")), names := {})
    finally:
        METHODS.pop("thumb", None)
    assert names["solution"].converged


def test_the_notebook_was_executed_and_still_runs():
    cells = [c for c in json.loads(read("docs/example.ipynb"))["cells"] if c["cell_type"] == "code"]
    assert all(cell["outputs"] for cell in cells)
    exec("\n".join("".join(cell["source"]) for cell in cells), names := {})
    assert names["solution"].converged


def test_the_scenario_example_loads():
    (example,) = blocks("docs/files.md", "toml")
    assert parse_scenario(example).model.gamma == 2.5


def test_the_lesson_example_loads():
    (example,) = blocks("docs/lecturers.md", "toml")
    assert [load_query(Lab(), step.query) for step in parse_lesson(example).steps] == [[], []]


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("library", gl.__all__),
        ("lecturers", [*SETTINGS, *FILE_KEYS, *Display.names()]),
        ("methods", gl.methods()),
    ],
)
def test_a_page_names_everything(page, names):
    text = read(f"docs/{page}.md")
    whole = r"(?<![\w-]){}(?![\w-])"  # so that no name is found inside a hyphenated one
    assert [name for name in names if not re.search(whole.format(re.escape(name)), text)] == []
