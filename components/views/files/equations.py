"""The editor of a model file, beside what was read from it."""

import contextlib
import dataclasses
from collections.abc import Callable, Iterator
from functools import partial
from html import escape
from typing import Any

from growthlab.components.controls.form import Control, group
from growthlab.components.state.lab import Lab
from growthlab.components.views.base import Request, Shown, View
from growthlab.components.views.files.typesetting import equation_tex, local_tex
from growthlab.components.views.model import typeset
from growthlab.figures import markup
from growthlab.figures.sheets import Note, Sheet, Table
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.models.equations.coordinates import described
from growthlab.solvers.models.equations.model import EquationModel, Recipe
from growthlab.solvers.models.equations.writing import formula_text
from growthlab.solvers.text import MAX_FILE_BYTES

_MOST_TYPESET = 60  # later equations stay plain text
_HINT = "Paste a Dynare model file here, or drop one anywhere on the page."


class EquationsView(View):
    summary = "The model file, its equations as they were read, and its steady state."
    is_editor = True

    def below(self, lab: Lab, text: Control, shown: Shown) -> Control:
        source, place = lab.file.source, shown.place
        fault = next((note for note in shown.sheet.notes if note.error), None)
        props = {
            "files": [[source.name, source.text], *source.files],
            "placeholder": _HINT,
            "fault": fault and fault.text,
            "place": place and [place.file, place.line],
            "help": "The model is solved again as you type, with the file's own values.",
        }
        return group(
            "workbench", "workbench", Control("editor", "editor", props, partial(_edit, lab)), text
        )

    def results(self, request: Request) -> Iterator[Shown]:
        assert isinstance(request.calibration, Recipe)
        if not request.calibration.source.text.strip():
            yield Shown(
                Sheet(), footer=markup.paragraph("Its equations will appear here.", "muted")
            )
            return
        model, script = (
            request.model,
            ["print(model.steady_state)", "print(*model.warnings, sep='\\n')"],
        )
        notes, rest = [], ""
        try:
            rows = [[described(model, name), x] for name, x in model.steady_state.items()]
            rest = markup.tables(
                [
                    Table(
                        "Steady state" + ", after endval" * (model.last_levels == "endval"),
                        ["Variable", "Value"],
                        rows,
                        digits=6,
                    )
                ]
            )
            model.linear  # noqa: B018 (it raises if there is no saddle path)
        except (InputError, SolveError) as error:
            notes = [Note("No solution", str(error), True)]
        warnings = [*model.warnings, *(model.rest.doubts if rest else ())]
        skipped = "".join(markup.paragraph(text, "note") for text in warnings)
        skipped = (
            f"<h3>Skipped or assumed</h3>{skipped}"
            if skipped
            else markup.paragraph("Nothing in the file was skipped.", "muted")
        )
        kinds = {"variable": model.variables, "state": model.states, "shock": model.shocks}
        counts = ", ".join(
            f"{len(names)} {noun}{'s' * (len(names) != 1)}" for noun, names in kinds.items()
        )
        counts += "".join(
            f", with {escape(x)} = {escape(y)}" for x, y in model.recipe.source.defines
        )
        lines: list[str] = []
        for line in _lines(model):
            lines.append(line)
            footer = f'<h3>{counts}</h3>{skipped}<div class="formulas">{"".join(lines)}</div>{rest}'
            if len(lines) % 8 == 1:
                request.report("Typesetting")
                yield Shown(Sheet(notes=notes), script, footer=footer)
        yield Shown(Sheet(notes=notes), script, footer=footer)


def _lines(model: EquationModel) -> Iterator[str]:
    contents, items = model.system.contents, list[tuple[str, Callable[[], str], str]]()
    for name, formula in contents.locals.items():
        items.append(
            ("Shorthand", partial(local_tex, contents, name), f"{name} = {formula_text(formula)}")
        )
    for each in contents.equations:
        tags = [f"{key}: {each.tags[key]}" for key in ("bind", "relax") if key in each.tags]
        label = ", ".join(filter(None, [each.tags.get("name"), *tags, f"line {each.place.line}"]))
        plain = f"{formula_text(each.left)} = {formula_text(each.right)}"
        items.append((label, partial(equation_tex, contents, each), plain))
    for number, (label, tex, plain) in enumerate(items):
        body = f"<code>{escape(plain[:2000])}</code>"
        if number < _MOST_TYPESET:
            with contextlib.suppress(ValueError, RecursionError):
                body = (
                    f'<span role="img" aria-label="{escape(plain[:2000])}">{typeset(tex())}</span>'
                )
        yield f'<div><small class="muted">{escape(label)}</small>{body}</div>'


def _edit(lab: Lab, sent: Any) -> None:
    """Sliders return to the file's values, or an edit of one of those would do nothing."""
    (name, text), source = map(str, sent), lab.file.source
    if len(text) > MAX_FILE_BYTES:
        raise InputError(f"The text is larger than the limit, {MAX_FILE_BYTES // 10**6} MB.")
    text = text.encode(errors="replace").decode()
    if name == source.name:
        edited = dataclasses.replace(source, text=text)
    else:
        edited = dataclasses.replace(
            source, files=tuple((x, text if x == name else old) for x, old in source.files)
        )
    if not source.text.strip():
        lab.open_file(edited)
    lab.file = Recipe(edited)
